import { maxNorm } from "../../linalg/mod.ts";
import { type Proposal, radiusRule, type TrustRegionStep } from "../../optimize/mod.ts";
import type { ConstraintValues } from "../constraints.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { penaltyModel } from "../penalty_model.ts";
import { lagrangianGradient, proposalOf } from "../subproblem.ts";
import { LEAST_DECREASE } from "./cheap_constraints.ts";
import { ManagedScheme, type State, type Verdict } from "./managed_scheme.ts";

/** The published d and v: how far inside to aim at first, and then as a share of the radius. */
const FIRST_MARGIN = 1, MARGIN = 0.1;

const costlyOf = ({ output }: Design) => output.subarray(1);

/** Whether the costly constraints hold exactly, and the cheap ones to the tolerance. */
function isInside({ run }: Fidelities, design: Design): boolean {
  return costlyOf(design).every((value) => value <= 0) && run.isFeasible(design);
}

/** Lowers Σ max(c + d, 0)² over the costly constraints, and quits at the first feasible point. */
export class FeasibilityPhase extends ManagedScheme {
  readonly resize = radiusRule({ growUpTo: 2 });

  /** The lowest sample that meets every constraint. */
  get found(): Design | undefined {
    const inside = this.fidelities.samples.filter((design) => isInside(this.fidelities, design));
    return inside.sort((a, b) => a.value - b.value)[0];
  }

  override prepare(state: State): Promise<Verdict> {
    return this.found ? Promise.resolve({ status: "converged" }) : super.prepare(state);
  }

  protected async examine({ center }: State): Promise<Verdict> {
    const { constraints } = center, aim = this.#aim(center), count = costlyOf(center).length;
    const weights = { objective: 0, constraints: aim.values.map((_, k) => Number(k < count)) };
    const model = penaltyModel(this.model, aim, weights);
    const solution = await this.solve({ model, constraints, firstConstraint: count });
    this.proposal = solution && proposalOf(this.region, solution.step, -solution.change[0]);
    return undefined;
  }

  merit(design: Design): number {
    return costlyOf(design).reduce(
      (sum, value) => sum + Math.max(value + FIRST_MARGIN, 0) ** 2 / 2,
      0,
    );
  }

  #aim({ constraints }: Design): ConstraintValues {
    return { ...constraints, values: constraints.values.map((value) => value + FIRST_MARGIN) };
  }
}

/** The scheme for costly inequalities, whose every iterate is feasible (March, 2012, algorithm 3.2). */
export class FeasibleScheme extends ManagedScheme {
  protected async examine({ center, radius }: State): Promise<Verdict> {
    const count = costlyOf(center).length;
    // The model must stay under max(c, −v·radius), which the centre always does.
    const values = center.constraints.values.map((value, k) =>
      k < count ? Math.min(0, value + MARGIN * radius) : value
    );
    const solution = await this.solve({ constraints: { ...center.constraints, values } });
    if (!solution) return undefined;
    const optimality = this.slopeOf(lagrangianGradient(solution));
    const interior = maxNorm(solution.step) < 1;
    if (radius <= this.tolerance && interior && optimality <= this.tolerance) {
      return { status: "converged", point: center, optimality };
    }
    this.proposal = proposalOf(this.region, solution.step, -solution.change[0]);
    return undefined;
  }

  accept({ actual, trial }: { readonly actual: number; readonly trial: Design }): boolean {
    return actual > 0 && isInside(this.fidelities, trial);
  }

  resize({ accepted, actual, radius }: TrustRegionStep<Design, Proposal>): number {
    return accepted && actual >= LEAST_DECREASE * radius ? 2 * radius : radius / 2;
  }
}
