import { dot, vectorNorm } from "../../linalg/mod.ts";
import { radiusRule, type StepQuality } from "../../optimize/mod.ts";
import { constraintsAfter, type ConstraintValues, violations } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import { penaltyModel } from "../penalty_model.ts";
import { lagrangianGradient, type ModelStep, proposalOf } from "../subproblem.ts";
import { ManagedScheme, type State, type Verdict } from "./managed_scheme.ts";

/** The published a: a decrease below this share of the radius counts as none. */
export const LEAST_DECREASE = 1e-4;

const rule = radiusRule({ growUpTo: 2 });

/** The scheme for cheap constraints, with a growing quadratic penalty (March, 2012, algorithm 3.1). */
export class PenaltyScheme extends ManagedScheme {
  #weight = 1;

  protected async examine({ center, radius, iteration }: State): Promise<Verdict> {
    const { constraints } = center;
    this.#weight = Math.max(Math.exp(Math.min(iteration, 500) / 10), radius ** -1.1);
    const constrained = await this.#isNearlyFeasible(constraints)
      ? await this.solve({ constraints })
      : undefined;
    if (constrained?.feasible && this.isResolved && this.fidelities.run.isFeasible(center)) {
      const optimality = this.slopeOf(lagrangianGradient(constrained));
      if (optimality <= this.tolerance) return { status: "converged", point: center, optimality };
    }
    const solution = constrained?.feasible ? constrained : await this.#penalizedStep(constraints);
    const change = solution && await this.model.change(solution.step);
    if (!change) return undefined;
    const predicted = this.#penalty(constraints) -
      this.#penalty(constraintsAfter(constraints, change)) - change[0];
    // A step that the penalty is still too low to favour is not worth a call.
    if (predicted > 0) this.proposal = proposalOf(this.region, solution.step, predicted);
    return undefined;
  }

  merit({ value, constraints }: Design): number {
    return value + this.#penalty(constraints);
  }

  resize(step: StepQuality): number {
    const enough = (this.proposal?.predicted ?? 0) >= LEAST_DECREASE * step.radius;
    return rule(enough ? step : { ...step, ratio: 0 });
  }

  #penalty(constraints: ConstraintValues): number {
    const missed = violations(constraints);
    return this.#weight * dot(missed, missed) / 2;
  }

  /** Whether the violation is slight, or each constraint's linearization is met within the radius. */
  async #isNearlyFeasible(constraints: ConstraintValues): Promise<boolean> {
    const missed = violations(constraints);
    if (vectorNorm(missed) <= this.tolerance) return true;
    const rows = await this.model.jacobian(this.region.origin);
    return rows !== undefined &&
      missed.every((violation, k) => violation <= vectorNorm(rows[k + 1]));
  }

  #penalizedStep(constraints: ConstraintValues): Promise<ModelStep | undefined> {
    const weights = { objective: 1, constraints: constraints.values.map(() => this.#weight) };
    return this.solve({ model: penaltyModel(this.model, constraints, weights) });
  }
}
