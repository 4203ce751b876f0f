import { radiusRule } from "../../optimize/mod.ts";
import { type ModelStep, proposalOf } from "../subproblem.ts";
import { ManagedScheme, type State, type Verdict } from "./managed_scheme.ts";

const CRITICALITY_SHRINK = 0.9;

/** The trust region for bounds alone, with its criticality loop (March, 2012, algorithm 2.1). */
export class UnconstrainedScheme extends ManagedScheme {
  readonly resize = radiusRule({ shrinkBelow: 0.2, growFrom: 0.2 });

  protected async examine({ center, radius }: State): Promise<Verdict> {
    const { model, region } = this, [gradient] = await model.jacobian(region.origin) ?? [];
    const optimality = gradient && this.slopeOf(gradient);
    if (optimality <= this.tolerance) {
      return this.isResolved
        ? { status: "converged", point: center, optimality }
        : { radius: CRITICALITY_SHRINK * radius };
    }
    const solution = await this.descend();
    this.proposal = solution && proposalOf(region, solution.step, -solution.change[0]);
    return undefined;
  }

  /** The step that minimizes the model. */
  protected descend(): Promise<Pick<ModelStep, "step" | "change"> | undefined> {
    return this.solve();
  }
}
