import { checkChoice, checkInteger } from "../core/mod.ts";
import { scaleVector } from "../linalg/mod.ts";
import { fitKernel } from "./kernel/kernel_fit.ts";
import { kernelSurrogate } from "./kernel/kernel_surrogate.ts";
import { observationsOf } from "./kernel/observations.ts";
import { RADIAL_KERNELS, type RadialKernel, type RbfKernel } from "./kernel/radial_kernels.ts";
import { PolynomialBasis } from "./polynomial_basis.ts";
import { checkedSamples, oneOrEach, type Scaling } from "./samples.ts";
import type { KernelSurrogate, SamplePoints, SampleValues } from "./surrogate.ts";

/** Options of {@link fitRbf}. */
export interface RbfOptions {
  /** The radial function φ. Default: `"cubic"`, which has no length to tune. */
  readonly kernel?: RbfKernel;
  /**
   * The length ℓ of every input or of each, in its own units: r² = Σ ((xₐ − yₐ)/ℓₐ)², and the
   * Gaussian is exp(−r²). Default: each input's range; for kernels with a width, a few spacings.
   */
  readonly lengths?: number | ArrayLike<number>;
  /** The degree of the polynomial tail; −1 for none. Default: 1, or 2 for `"quintic"`. */
  readonly degree?: number;
  /** Added to the kernel matrix's diagonal, for all points or each. Default: 0, to interpolate. */
  readonly smoothing?: number | ArrayLike<number>;
}

/**
 * Fits s(x) = Σ wᵢ φ(‖x − xᵢ‖) + p(x), with a polynomial p that the weights annihilate (Wendland,
 * 2005). It reproduces such polynomials and, without smoothing, passes through the samples. All
 * outputs share one factorization of ⅓N³ operations for N points; a value then costs O(N), and a
 * variance O(N²).
 *
 * @example
 * ```ts
 * import { fitRbf } from "@abridge/mor/surrogate";
 *
 * const spline = fitRbf([[0], [1], [2], [3]], [0, 1, 4, 9]);
 * spline.value([1.5]); // 2.2
 * ```
 */
export function fitRbf(
  points: SamplePoints,
  values: SampleValues,
  options: RbfOptions = {},
): KernelSurrogate {
  const samples = checkedSamples(points, values);
  const noise = oneOrEach("smoothing", options.smoothing ?? 0, points.length, "nonNegative");
  const observations = observationsOf(samples, noise);
  const settings = rbfSettings(options, samples.scaling, observations.length);
  return kernelSurrogate(fitKernel({ ...settings, observations, nugget: 0 }), points.length);
}

/** The checked options, for `count` points of this extent. */
export function rbfSettings(
  options: RbfOptions,
  scaling: Scaling,
  count: number,
): { kernel: RadialKernel; trend: PolynomialBasis; lengths: Float64Array } {
  const names = Object.keys(RADIAL_KERNELS) as RbfKernel[], inputs = scaling.radius.length;
  const name = checkChoice("kernel", options.kernel ?? "cubic", names);
  const kernel = RADIAL_KERNELS[name], { degree = Math.max(1, kernel.leastDegree) } = options;
  checkInteger(`degree, for the ${name} kernel,`, degree, kernel.leastDegree);
  const share = kernel.scaleFree ? 1 : 2 * Math.sqrt(inputs) / count ** (1 / inputs);
  const lengths = options.lengths === undefined
    ? scaleVector(scaling.radius, 2 * share)
    : oneOrEach("lengths", options.lengths, inputs, "positive");
  return { kernel, trend: new PolynomialBasis(scaling, degree), lengths };
}
