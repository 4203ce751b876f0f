import {
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkPositive,
  InputError,
  type TaskOptions,
} from "../../core/mod.ts";
import type { SeedOptions } from "../../random/mod.ts";

/** The weights in J = error·‖y − yr‖ − prior·‖θ − mean‖² − data·‖yr − data‖, which is maximized. */
export interface GreedyWeights {
  /** Of the reduced model's error. If it is zero, the search never runs the full model. */
  readonly error: number;
  /** Of the distance from the prior's mean. */
  readonly prior: number;
  /** Of the misfit of the data. Unless it is zero, the reduced model serves these data alone. */
  readonly data: number;
}

/** Options of {@link combinedReduction}. */
export interface CombinedReductionOptions extends TaskOptions, SeedOptions {
  /** The relative output error that is small enough. Default: 1e-3. */
  readonly tolerance?: number;
  /** The most passes. Each adds at most one parameter vector. Default: 30. */
  readonly maxPasses?: number;
  /**
   * What each pass maximizes: weights, or `"error"` (½, ½, 0), `"error-and-data"` (⅓ each) or
   * `"data"` (0, ½, ½). Default: `"data"` if there are data, and else `"error"`.
   */
  readonly objective?: "error" | "error-and-data" | "data" | GreedyWeights;
  /**
   * Where it searches: `"full"`, among all parameters; `"growing"`, in the basis and along J's
   * gradient; `"padded"`, in the basis, which gains the optimal coefficients padded with zeros, and
   * so only the next coordinate axis. Default: `"full"`.
   */
  readonly search?: "full" | "growing" | "padded";
  /**
   * What the state basis takes from each trajectory: the POD modes of the part that it misses, the
   * POD modes of all of it, its time mean, or its last state. Default: `"pod-greedy"`.
   */
  readonly stateSelection?: "pod-greedy" | "pod" | "mean" | "final";
  /** The most POD modes a pass. Default: those that hold all but `tolerance`/10 of the trajectory. */
  readonly modes?: number;
  /**
   * Whether the states of the data misfit's adjoint are selected too. Without them the reduced model
   * may never learn which states the data call for. Default: if the data have a weight.
   */
  readonly adjoints?: boolean;
  /** The p of the output errors ‖·‖ₚᵖ, from 1 on; `Infinity` takes the largest entry. Default: 2. */
  readonly norm?: number;
  /**
   * How many of the prior's standard deviations the search may go in any direction. Default: 3, but
   * no limit if the error has no weight.
   */
  readonly radius?: number;
  /** Whether the prior's term measures θ from the mean, or else PPᵀθ from zero. Default: true. */
  readonly centred?: boolean;
  /** The most iterations of each search. Default: 20. */
  readonly searchIterations?: number;
}

export interface Settings
  extends
    Required<Omit<CombinedReductionOptions, keyof TaskOptions | "seed" | "objective" | "modes">> {
  readonly weights: GreedyWeights;
  readonly modes: number | undefined;
}

const OBJECTIVES = {
  "error": { error: 1 / 2, prior: 1 / 2, data: 0 },
  "error-and-data": { error: 1 / 3, prior: 1 / 3, data: 1 / 3 },
  "data": { error: 0, prior: 1 / 2, data: 1 / 2 },
};

function checkedWeights(given: string | GreedyWeights, hasData: boolean): GreedyWeights {
  const weights = typeof given === "object"
    ? given
    : OBJECTIVES[checkChoice("objective", given, ["error", "error-and-data", "data"])];
  for (const name of ["error", "prior", "data"] as const) {
    checkNonNegative(`objective.${name}`, weights[name]);
  }
  if (weights.data > 0 && !hasData) {
    throw new InputError("invalid_argument", "The objective weights the data, but there are none.");
  }
  if (weights.error + weights.data > 0) return weights;
  throw new InputError("invalid_argument", "The objective must weight the error or the data.");
}

export function checkedSettings(options: CombinedReductionOptions, hasData: boolean): Settings {
  const weights = checkedWeights(options.objective ?? (hasData ? "data" : "error"), hasData);
  const { norm = 2, radius = weights.error > 0 ? 3 : Infinity, modes } = options;
  const adjoints = options.adjoints ?? weights.data > 0;
  if (adjoints && !hasData) throw new InputError("invalid_argument", "adjoints needs data.");
  if (!(norm >= 1)) {
    throw new InputError("invalid_argument", `norm must be 1 or more, but is ${norm}.`);
  }
  return {
    weights,
    norm,
    radius: radius === Infinity ? radius : checkPositive("radius", radius),
    modes: modes === undefined ? modes : checkInteger("modes", modes, 1),
    tolerance: checkNonNegative("tolerance", options.tolerance ?? 1e-3),
    maxPasses: checkInteger("maxPasses", options.maxPasses ?? 30),
    search: checkChoice("search", options.search ?? "full", ["full", "growing", "padded"]),
    stateSelection: checkChoice("stateSelection", options.stateSelection ?? "pod-greedy", [
      "pod-greedy",
      "pod",
      "mean",
      "final",
    ]),
    centred: options.centred ?? true,
    adjoints,
    searchIterations: checkInteger("searchIterations", options.searchIterations ?? 20, 1),
  };
}
