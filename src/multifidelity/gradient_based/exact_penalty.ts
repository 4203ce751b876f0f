import { vectorNorm } from "../../linalg/mod.ts";
import { constraintsAfter } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import type { ModelStep } from "../subproblem.ts";
import { type ElasticProblem, elasticStep, infeasibility } from "./elastic_step.ts";
import { type Plan, planOf, type Setting, type Strategy } from "./strategy.ts";

/** The merit function f + μ‖violations‖₂, whose minima are the solutions once μ exceeds ‖λ‖₂. */
export class ExactPenalty {
  #price = 0;

  constructor(private readonly setting: Pick<Setting, "units" | "objectiveUnit">) {}

  /** The plan for a step, at a price that makes its progress towards feasibility count. */
  plan({ region, constraints }: ElasticProblem, { step, change, multipliers }: ModelStep): Plan {
    const { units, objectiveUnit } = this.setting;
    const restored = infeasibility(constraints, units) -
      infeasibility(constraintsAfter(constraints, change), units);
    const needed = 1.5 * Math.max(
      vectorNorm(multipliers.map((multiplier, k) => multiplier * units[k])),
      restored > 1e-3 * infeasibility(constraints, units) ? change[0] / restored : 0,
      1e-6 * objectiveUnit,
    );
    // A price that was once needed far from the solution would slow the steps near it.
    const price = this.#price = Math.max(needed, (this.#price + needed) / 2);
    const merit = (design: Design) =>
      design.value + price * infeasibility(design.constraints, units);
    return planOf(region, step, { predicted: price * restored - change[0], merit });
  }
}

/** March's (2012) scheme: the constrained subproblem, judged by an exact penalty. */
export function exactPenaltyStrategy(setting: Setting): Strategy {
  const penalty = new ExactPenalty(setting);
  return {
    async plan(view) {
      const problem = await view.subproblem(), solution = await elasticStep(problem);
      return solution && { ...penalty.plan(problem, solution), final: true };
    },
  };
}
