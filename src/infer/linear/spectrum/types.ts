import type { ExecutorOptions } from "../../../core/mod.ts";
import type { DenseMatrix } from "../../../linalg/mod.ts";
import type { SeedOptions } from "../../../random/mod.ts";
import type { AdjointOptions } from "../adjoint_mismatch.ts";

/** How the directions that the data inform are found. */
export interface SpectrumOptions extends AdjointOptions, SeedOptions, ExecutorOptions {
  /**
   * `"direct"` forms the map from its shorter side. `"lanczos"` iterates until the leading
   * directions have converged. `"randomized"` takes four passes over one large block, and is
   * accurate only where the singular values fall quickly. Default: direct for a matrix with a side
   * of at most 1000, for functions with one of at most 40, and without an adjoint; else Lanczos.
   */
  readonly method?: "direct" | "lanczos" | "randomized";
  /** The most directions to keep. Default: all for the direct method, else 1000. */
  readonly maxRank?: number;
}

/**
 * `"max_rank"`: directions that matter were left out. `"not_converged"`: an iteration stopped short.
 * `"rule_failed"`: the rule for the weight or the rank has no answer for these data.
 */
export type InversionStatus = "converged" | "max_rank" | "not_converged" | "rule_failed";

export const DEFAULT_MAX_RANK = 1000;

/** Which singular values are wanted: at most `maxRank`, above both thresholds. */
export interface Cutoff {
  readonly maxRank: number;
  readonly relative: number;
  readonly absolute: number;
  /** Values and residuals below this fraction of the largest value count as errors of the map. */
  readonly accuracy: number;
}

/** The leading part of the SVD G·L = U·diag(values)·Vᵀ, where L·Lᵀ = Γ. */
export interface Spectrum {
  readonly U: DenseMatrix;
  readonly values: Float64Array;
  /** L·V: directions of the unknown, orthonormal in the inner product of Γ⁻¹. */
  readonly directions: DenseMatrix;
  /** Absent if Γ has no factor. */
  readonly V: DenseMatrix | undefined;
  /** The largest value left out, as far as it is known. */
  readonly neglected: number;
  /** Whether nothing but rounding was left out. */
  readonly complete: boolean;
  readonly status: InversionStatus;
}

export function threshold(values: Float64Array, { relative, absolute }: Cutoff): number {
  return Math.max(absolute, relative * (values[0] ?? 0));
}

export function wantedCount(values: Float64Array, cutoff: Cutoff): number {
  const least = threshold(values, cutoff);
  return Math.min(cutoff.maxRank, values.filter((value) => value > least).length);
}
