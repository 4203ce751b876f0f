import { checkNonNegative } from "../../core/mod.ts";
import { addVectors, type DenseMatrix } from "../../linalg/mod.ts";
import type { SeedOptions } from "../../random/mod.ts";
import { toCovariance } from "./covariance/to_covariance.ts";
import type { Covariance, CovarianceInput } from "./covariance/types.ts";
import { exactEstimate, regularizedEstimator } from "./estimator.ts";
import {
  checkGiven,
  type InversionReport,
  type LinearInverseProblem,
  spectrumWarnings,
  whiten,
  whitenedData,
} from "./problem.ts";
import { leadingSpectrum } from "./spectrum/leading_spectrum.ts";
import type { SpectrumOptions } from "./spectrum/types.ts";

/** A linear problem with Gaussian noise and a Gaussian prior. */
export interface GaussianProblem extends LinearInverseProblem {
  /** The covariance of the noise. */
  readonly noise: CovarianceInput;
  /** The covariance of the unknown before the data. It may be singular. */
  readonly prior: CovarianceInput;
}

/** Options of {@link gaussianPosterior}. */
export interface GaussianPosteriorOptions extends SpectrumOptions {
  /** The relative error allowed in any variance: smaller `eigenvalues` are dropped. Default: 1e-10. */
  readonly tolerance?: number;
}

/** The distribution of the unknown, given the data. */
export interface GaussianPosterior extends InversionReport {
  /** The mean, which is also the most probable value. It does not depend on the rank. */
  readonly mean: Float64Array;
  /** The covariance. It can serve as the prior for further data. */
  readonly covariance: Covariance;
  /** Those of the prior-preconditioned Hessian, largest first. Above 1, data outweigh the prior. */
  readonly eigenvalues: Float64Array;
  /** Their eigenvectors, as columns that are orthonormal in the inverse of the prior covariance. */
  readonly directions: DenseMatrix;
  /** The largest eigenvalue left out. It estimates the most that a variance is too large, relatively. */
  readonly error: number;
  /** The variance of each entry. */
  variances(): Float64Array;
  /** Independent draws. */
  sample(count: number, options?: SeedOptions): Float64Array[];
}

/**
 * The posterior of x ~ N(x₀, Γ) given data = G·x + noise, with noise ~ N(0, N). Its covariance
 * (GᵀN⁻¹G + Γ⁻¹)⁻¹ is kept as Γ − Z·diag(λ/(1 + λ))·Zᵀ, with the leading eigenpairs (λ, Z) of
 * Γ·GᵀN⁻¹G (Flath and others, 2011). Leaving some out can only overstate variances. Γ is never
 * inverted. It costs a few runs of G and Gᵀ for each direction, and n × rank numbers.
 *
 * @example
 * ```ts
 * import { gaussianPosterior } from "@abridge/mor/infer";
 *
 * const posterior = await gaussianPosterior({ forward: [[1, 1]], data: [3], noise: 1, prior: 1 });
 * posterior.mean; // 1, 1
 * posterior.variances(); // 2/3, 2/3
 * ```
 */
export async function gaussianPosterior(
  problem: GaussianProblem,
  options: GaussianPosteriorOptions = {},
): Promise<GaussianPosterior> {
  checkGiven(problem, "forward", "data", "noise", "prior");
  const absolute = Math.sqrt(checkNonNegative("tolerance", options.tolerance ?? 1e-10));
  const whitened = await whiten(problem, options), { map, accuracy } = whitened;
  const prior = toCovariance(problem.prior, { size: map.columns, name: "prior" });
  const spectrum = await leadingSpectrum(map, prior, { absolute, accuracy }, options);
  const estimator = regularizedEstimator(prior, spectrum, 1), { complete } = spectrum;
  const data = whitenedData(whitened, problem.data);
  const { x, warnings } = await exactEstimate(
    map,
    estimator,
    data,
    { complete, accuracy },
    options,
  );
  const mean = addVectors(whitened.priorMean, x.data), covariance = estimator.inverseHessian;
  return {
    mean,
    covariance,
    eigenvalues: spectrum.values.map((value) => value * value),
    directions: spectrum.directions,
    error: spectrum.neglected ** 2,
    status: warnings.length > 0 ? "not_converged" : spectrum.status,
    warnings: [...spectrumWarnings(spectrum, "variances are overstated"), ...warnings],
    runs: { ...map.runs },
    variances: () => covariance.variances(),
    sample: (count, options) =>
      covariance.sample(count, options).map((draw) => addVectors(mean, draw)),
  };
}
