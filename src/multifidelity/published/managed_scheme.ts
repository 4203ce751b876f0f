import { vectorNorm } from "../../linalg/mod.ts";
import type {
  Outcome,
  Proposal,
  Restart,
  TrustRegionScheme,
  TrustRegionState,
} from "../../optimize/mod.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import { Region } from "../calibration/region.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { type ModelStep, proposalOf, solveSubproblem, type Subproblem } from "../subproblem.ts";
import type { ModelBuilder } from "./model_builders.ts";

/** The published ε and ε₂: the gradient and the radius at which to stop. */
export const PUBLISHED_TOLERANCE = 5e-4;

export type State = TrustRegionState<Design>;
export type Verdict = Outcome | Restart<Design> | undefined;

/** What the published schemes share: a model that is rebuilt in every region, and one retry. */
export abstract class ManagedScheme implements TrustRegionScheme<Design> {
  protected readonly tolerance: number;
  protected region!: Region;
  /** The model of `high`, and then the cheap constraints. */
  protected model!: LocalModel;
  /** The step that `examine` chose. */
  protected proposal: Proposal | undefined;

  constructor(
    protected readonly fidelities: Fidelities,
    protected readonly builder: ModelBuilder,
    private readonly scale: Float64Array,
  ) {
    this.tolerance = fidelities.options.tolerance ?? PUBLISHED_TOLERANCE;
  }

  /** With the model in place: ends the run, restarts it, or sets the proposal. */
  protected abstract examine(state: State): Promise<Verdict>;

  async prepare(state: State): Promise<Verdict> {
    const { fidelities } = this, { center, radius } = state;
    fidelities.forgetCheapValues();
    const region = this.region = new Region(fidelities.box, center.x, radius, this.scale);
    const model = await this.builder.build(region, center);
    if (!model) return { radius: radius / 2 };
    this.model = fidelities.withCheapConstraints(model, region, center);
    this.proposal = undefined;
    return await this.examine(state);
  }

  propose(): Proposal | undefined {
    return this.proposal;
  }

  evaluate({ x }: Proposal): Promise<Design | undefined> {
    return this.fidelities.at(x);
  }

  /** A failed step is tried once more, at a random share from ½ to 1 of its length. */
  retry(first: Proposal, failures: number): Proposal | undefined {
    if (failures > 1) return undefined;
    const { region } = this, share = 0.5 + 0.5 * this.fidelities.random.uniform();
    return proposalOf(
      region,
      region.stepTo(first.x).map((entry) => share * entry),
      share * first.predicted,
    );
  }

  protected solve(changes: Partial<Subproblem> = {}): Promise<ModelStep | undefined> {
    const { region, model, fidelities: { options: { signal } } } = this;
    return solveSubproblem({ region, model, signal, ...changes });
  }

  /** Whether the model's gradients can be believed, to the tolerance. */
  protected get isResolved(): boolean {
    return this.builder.firstOrder || this.region.radius <= this.tolerance;
  }

  /** The norm, in units of the scale, of the part of a gradient that the bounds leave free. */
  protected slopeOf(gradient: Float64Array): number {
    const { widths, variables, scale, limits } = this.region;
    return vectorNorm(gradient.map((entry, k) => {
      const unit = widths[k] / scale[variables[k]],
        room = entry > 0 ? -limits.lower[k] : limits.upper[k];
      return Math.min(Math.abs(entry) / unit, room * unit);
    }));
  }
}
