import { checkInteger, checkNonNegative } from "../../core/mod.ts";
import { addVectors } from "../../linalg/mod.ts";
import { toCovariance } from "./covariance/to_covariance.ts";
import { estimate, truncatedEstimator } from "./estimator.ts";
import {
  checkGiven,
  type InversionReport,
  type LinearInverseProblem,
  spectrumWarnings,
  whiten,
  type Whitened,
  whitenedData,
} from "./problem.ts";
import { leadingSpectrum } from "./spectrum/leading_spectrum.ts";
import type { Spectrum, SpectrumOptions } from "./spectrum/types.ts";
import {
  checkedRule,
  chooseRank,
  type DiscrepancyOptions,
  expand,
  misfitsByRank,
  type RegularizationRule,
} from "./weight_rules.ts";

/** Options of {@link truncatedSvd}. */
export interface TruncatedSvdOptions extends SpectrumOptions, DiscrepancyOptions {
  /**
   * The most singular values to keep, or the rule that chooses. Default: all above `tolerance` if
   * that is given; else `"discrepancy"` if the noise is known, and `"gcv"` if not.
   */
  readonly rank?: number | RegularizationRule;
  /** Singular values up to this fraction of the largest count as zero. Default: 1e-14. */
  readonly tolerance?: number;
}

/** The result of {@link truncatedSvd}. */
export interface TruncatedSvdSolution extends InversionReport {
  /** The estimate. */
  readonly x: Float64Array;
  /** The number of singular values used. */
  readonly rank: number;
  /** The singular values found, largest first, of G in units of the noise. */
  readonly singularValues: Float64Array;
  /** ‖G·x − data‖, in units of the noise. */
  readonly residualNorm: number;
}

/** The singular triplets that a truncated SVD of this rank and tolerance uses. */
export async function truncatedSpectrum(
  { map, accuracy }: Whitened,
  { rank, tolerance = 0 }: { readonly rank?: number; readonly tolerance?: number },
  options: SpectrumOptions,
): Promise<Spectrum> {
  const relative = checkNonNegative("tolerance", tolerance);
  const maxRank = rank === undefined ? options.maxRank : checkInteger("rank", rank, 1);
  const identity = toCovariance(1, { size: map.columns });
  const spectrum = await leadingSpectrum(map, identity, { relative, accuracy }, {
    ...options,
    maxRank,
  });
  const asAsked = rank !== undefined && spectrum.status === "max_rank";
  return asAsked ? { ...spectrum, status: "converged" } : spectrum;
}

/**
 * The least-squares solution among the leading right singular vectors of G:
 * x = x₀ + Σ vᵢ·uᵢᵀ(data − G·x₀) / σᵢ (Hansen, 1987). It costs a partial SVD.
 *
 * @example
 * ```ts
 * import { truncatedSvd } from "@abridge/mor/infer";
 *
 * const { x } = await truncatedSvd({ forward: [[2, 0], [0, 1e-9]], data: [4, 1] }, { rank: 1 });
 * ```
 */
export async function truncatedSvd(
  problem: LinearInverseProblem,
  options: TruncatedSvdOptions = {},
): Promise<TruncatedSvdSolution> {
  checkGiven(problem, "forward", "data");
  const { rank: asked, tolerance } = options, fixed = typeof asked === "number" ? asked : undefined;
  const rule = typeof asked === "number" || asked === undefined && tolerance !== undefined
    ? undefined
    : checkedRule("rank", asked, problem, options);
  const whitened = await whiten(problem, options), data = whitenedData(whitened, problem.data);
  const spectrum = await truncatedSpectrum(whitened, { rank: fixed, tolerance }, options);
  const expansion = expand(spectrum, data), found = spectrum.values.length;
  const { value: rank, warnings } = rule
    ? chooseRank(expansion, rule, data.rows)
    : { value: found, warnings: [] };
  const enough = spectrum.status === "max_rank" && rank < found && warnings.length === 0;
  const status = enough ? "converged" : spectrum.status;
  return {
    x: addVectors(whitened.priorMean, estimate(truncatedEstimator(spectrum, rank), data).data),
    rank,
    singularValues: spectrum.values,
    residualNorm: Math.sqrt(misfitsByRank(expansion)[rank]),
    status: status === "converged" && warnings.length > 0 ? "rule_failed" : status,
    warnings: status === "converged"
      ? warnings
      : spectrumWarnings(spectrum, "the rank may be too low"),
    runs: { ...whitened.map.runs },
  };
}
