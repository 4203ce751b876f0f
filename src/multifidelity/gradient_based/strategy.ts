import { maxNorm, subtractVectors } from "../../linalg/mod.ts";
import type { OptimalityTest, Proposal, TrustRegionStep } from "../../optimize/mod.ts";
import type { Region } from "../calibration/region.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import type { ElasticProblem } from "./elastic_step.ts";
import type { Combination } from "./smooth_function.ts";

/** A step, with the merit function whose decrease it predicts. */
export interface Plan extends Proposal {
  merit(design: Design): number;
  /** Whether it aims at the solution itself, so that a tiny prediction means that it is reached. */
  readonly final?: boolean;
}

/** What a strategy sees at the centre. */
export interface View {
  readonly center: Design;
  readonly radius: number;
  readonly rejections: number;
  /** The true gradients of the objective, and then of each constraint. */
  readonly rows: readonly Float64Array[];
  /** The region and its models. A combination takes the place of all the outputs of `high`. */
  subproblem(combination?: Combination): Promise<ElasticProblem>;
}

/** What tells one scheme from another. */
export interface Strategy {
  plan(view: View): Promise<Plan | undefined>;
  /** The next radius. Default: March's rule. */
  resize?(step: TrustRegionStep<Design, Plan>): number;
  /** Changes the merit function or the aim when no step helps. False if nothing is left to try. */
  recover?(center: Design): boolean;
}

/** What a strategy is made from. Units are slopes at the start, over the variables' sizes. */
export interface Setting {
  readonly fidelities: Fidelities;
  readonly start: Design;
  readonly test: OptimalityTest;
  readonly objectiveUnit: number;
  readonly units: Float64Array;
  readonly firstRadius: number;
}

/** The plan for a step in a region. */
export function planOf(
  region: Region,
  step: Float64Array,
  rest: Omit<Plan, "x" | "length">,
): Plan {
  const x = region.pointAt(step), { center, scale } = region;
  return { x, length: maxNorm(subtractVectors(x, center).map((d, i) => d / scale[i])), ...rest };
}
