import type { TrustRegionStep } from "../../optimize/mod.ts";
import { constraintsAfter } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import { solveSubproblem } from "../subproblem.ts";
import { type ElasticProblem, infeasibility, loosenedFor, normalStep } from "./elastic_step.ts";
import { ExactPenalty } from "./exact_penalty.ts";
import { resizeByRobinson } from "./lagrangian_strategies.ts";
import { type Plan, planOf, type Setting, type Strategy, type View } from "./strategy.ts";

/**
 * Alexandrov's MAESTRO: steps that lower the violation alternate with steps that lower the objective
 * and keep the violation, each kind in a region of its own. The models are corrected after both.
 */
export class MaestroStrategy implements Strategy {
  readonly #penalty: ExactPenalty;
  #restoring: boolean;
  /** The radius of the kind of step whose turn it is not. */
  #otherRadius: number;
  /** The centre at which a kind of step last had nothing to offer. */
  #stuckAt: Design | undefined;

  constructor(private readonly setting: Setting) {
    this.#penalty = new ExactPenalty(setting);
    this.#otherRadius = setting.firstRadius;
    this.#restoring = this.#needsRestoring(setting.start);
  }

  async plan(view: View): Promise<Plan | undefined> {
    const problem = await view.subproblem();
    return await (this.#restoring ? this.#restore(problem) : this.#descend(problem));
  }

  resize(step: TrustRegionStep<Design, Plan>): number {
    const radius = resizeByRobinson(step), other = this.#otherRadius;
    const center = step.accepted ? step.trial! : step.center;
    if (!this.#restoring && !this.#needsRestoring(center)) return radius;
    this.#restoring = !this.#restoring;
    this.#otherRadius = radius;
    return other;
  }

  recover(center: Design): boolean {
    if (this.#stuckAt === center || center.violation === 0) return false;
    this.#stuckAt = center;
    this.#restoring = !this.#restoring;
    return true;
  }

  #needsRestoring({ violation }: Design): boolean {
    return violation > 0.1 * this.setting.fidelities.run.constraintTolerance;
  }

  async #restore(problem: ElasticProblem): Promise<Plan | undefined> {
    const { region, constraints, units } = problem, found = await normalStep(problem);
    if (!found) return undefined;
    const after = constraintsAfter(constraints, found.change);
    return planOf(region, found.step, {
      predicted: infeasibility(constraints, units) - infeasibility(after, units),
      merit: (design) => infeasibility(design.constraints, units),
    });
  }

  async #descend(problem: ElasticProblem): Promise<Plan | undefined> {
    const unchanged = new Float64Array(problem.constraints.values.length + 1);
    const constraints = loosenedFor(problem.constraints, unchanged);
    const found = await solveSubproblem({ ...problem, constraints });
    return found && { ...this.#penalty.plan(problem, found), final: true };
  }
}
