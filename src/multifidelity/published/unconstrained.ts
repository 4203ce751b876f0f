import { maxNorm } from "../../linalg/mod.ts";
import { radiusRule } from "../../optimize/mod.ts";
import { stepsToSamples } from "../calibration/affine_points.ts";
import { RBF_POISEDNESS } from "../calibration/rbf_calibration.ts";
import { type ModelStep, proposalOf } from "../subproblem.ts";
import { ManagedScheme, type State, type Verdict } from "./managed_scheme.ts";

const CRITICALITY_SHRINK = 0.9;

/** The trust region for bounds alone, with its criticality loop (March, 2012, algorithm 2.1). */
export class UnconstrainedScheme extends ManagedScheme {
  readonly resize = radiusRule({ shrinkBelow: 0.2, growFrom: 0.2 });

  protected async examine({ center }: State): Promise<Verdict> {
    const { model, region } = this, [gradient] = await model.jacobian(region.origin) ?? [];
    const optimality = gradient && this.slopeOf(gradient);
    if (optimality <= this.tolerance) {
      return this.isResolved
        ? { status: "converged", point: center, optimality }
        : { radius: this.#criticalRadius() };
    }
    const solution = await this.descend();
    // A step too short to calibrate on would never correct a model that is wrongly near its minimum.
    if (solution && maxNorm(solution.step) < RBF_POISEDNESS.threshold && !this.isResolved) {
      return { radius: this.#criticalRadius() };
    }
    this.proposal = solution && proposalOf(region, solution.step, -solution.change[0]);
    return undefined;
  }

  /** Shrinks the radius until it leaves a point behind, as nothing changes before that. */
  #criticalRadius(): number {
    const { region } = this, { reach } = RBF_POISEDNESS;
    const distances = stepsToSamples(region, this.fidelities).map(maxNorm);
    const farthest = Math.max(...distances.filter((distance) => distance <= reach));
    const needed = Math.max(farthest / reach, this.tolerance / region.radius);
    const shrinkings = Math.floor(Math.log(needed) / Math.log(CRITICALITY_SHRINK)) + 1;
    return region.radius * CRITICALITY_SHRINK ** shrinkings;
  }

  /** The step that minimizes the model. */
  protected descend(): Promise<Pick<ModelStep, "step" | "change"> | undefined> {
    return this.solve();
  }
}
