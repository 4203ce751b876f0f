import {
  type Bounds,
  checkChoice,
  checkedBounds,
  checkInteger,
  InputError,
  type TaskOptions,
  throwIfCancelled,
} from "../core/mod.ts";
import type { SeedOptions } from "../random/mod.ts";
import { fitKernel } from "./kernel/kernel_fit.ts";
import { kernelSurrogate } from "./kernel/kernel_surrogate.ts";
import { likeliestProblem } from "./kernel/likelihood_search.ts";
import { observationsOf, type SampleGradients } from "./kernel/observations.ts";
import {
  CORRELATION_KERNELS,
  type CorrelationKernel,
  RADIAL_KERNELS,
} from "./kernel/radial_kernels.ts";
import { PolynomialBasis } from "./polynomial_basis.ts";
import { checkedSamples, oneOrEach, type Samples } from "./samples.ts";
import type { KernelSurrogate, SamplePoints, SampleValues } from "./surrogate.ts";

/** Options of {@link fitKriging}. */
export interface KrigingOptions extends TaskOptions, SeedOptions {
  /** The correlation. Default: `"gaussian"`; a Matérn kernel suits rougher functions. */
  readonly kernel?: CorrelationKernel;
  /**
   * Fixes the length ℓ of every input or of each, in its own units: r² = Σ ((xₐ − yₐ)/ℓₐ)², and the
   * Gaussian is exp(−r²). So the θ of exp(−Σ θₐ(xₐ − yₐ)²) is 1/ℓ². Default: the likeliest.
   */
  readonly lengths?: number | ArrayLike<number>;
  /** Where to look for the likeliest lengths. Default: from below the spacing to 10⁴ ranges. */
  readonly lengthBounds?: Bounds;
  /** The degree of the trend: 0 for ordinary kriging, −1 for a mean of zero. Default: 0. */
  readonly degree?: number;
  /**
   * The variance of the samples' noise over that of the process, for all points or each, or `"fit"`
   * for the likeliest. Default: 0, to interpolate.
   */
  readonly nugget?: number | ArrayLike<number> | "fit";
  /** Gradients to match as well, at all points or only some. */
  readonly gradients?: SampleGradients;
  /** How many local searches of the likelihood to make. Default: 3. */
  readonly starts?: number;
}

/** A kriging model. */
export interface KrigingSurrogate extends KernelSurrogate {
  /** The nugget that the fit chose and added to the given one. Unless asked to fit, it is tiny. */
  readonly fittedNugget: number;
}

/**
 * Fits a Gaussian process with a polynomial trend, and gives its best linear unbiased predictor
 * with its variance (Sacks, Welch, Mitchell and Wynn, 1989). It matches any gradients too (Morris,
 * Mitchell and Ylvisaker, 1993). The lengths, which all outputs share, maximize the restricted
 * likelihood of all values and gradients. With N of those, each of the hundred or so trial lengths
 * takes O(N³) operations; a value then costs O(N), and a variance O(N²).
 *
 * @example
 * ```ts
 * import { fitKriging } from "@abridge/mor/surrogate";
 *
 * const points = [[0], [1], [2], [3], [4]];
 * const model = await fitKriging(points, points.map(([x]) => Math.sin(x)));
 * const mean = model.value([1.5]), deviation = Math.sqrt(model.variance([1.5]));
 * ```
 */
export async function fitKriging(
  points: SamplePoints,
  values: SampleValues,
  options: KrigingOptions = {},
): Promise<KrigingSurrogate> {
  const samples = checkedSamples(points, values), { nugget = 0, degree = 0 } = options;
  const name = checkChoice("kernel", options.kernel ?? "gaussian", CORRELATION_KERNELS);
  const fitsNugget = nugget === "fit";
  const noise = oneOrEach("nugget", fitsNugget ? 0 : nugget, points.length, "nonNegative");
  const observations = observationsOf(samples, noise, options.gradients, { merge: !fitsNugget });
  const trend = new PolynomialBasis(samples.scaling, checkInteger("degree", degree, -1));
  const problem = await likeliestProblem({ observations, kernel: RADIAL_KERNELS[name], trend }, {
    ...lengthRange(options, samples),
    ranges: samples.scaling.radius.map((radius) => 2 * radius),
    fitsNugget,
    starts: checkInteger("starts", options.starts ?? 3, 1),
  }, options);
  throwIfCancelled(options.signal);
  const surrogate = kernelSurrogate(fitKernel(problem), points.length, { noisy: fitsNugget });
  return { ...surrogate, fittedNugget: problem.nugget };
}

function lengthRange(
  { lengths, lengthBounds }: KrigingOptions,
  { points, inputs, scaling: { radius } }: Samples,
): { lower: Float64Array; upper: Float64Array } {
  if (lengths !== undefined && lengthBounds !== undefined) {
    throw new InputError("ambiguous", "Give lengths or lengthBounds, but not both.");
  }
  if (lengths !== undefined) {
    const fixed = oneOrEach("lengths", lengths, inputs, "positive");
    return { lower: fixed, upper: fixed };
  }
  if (lengthBounds !== undefined) {
    const { lower, upper } = checkedBounds(lengthBounds, { length: inputs, finite: true });
    return { lower: oneOrEach("lengthBounds.lower", lower, inputs, "positive"), upper };
  }
  const shortest = Math.min(0.1, 1 / points.length);
  return { lower: radius.map((r) => shortest * r), upper: radius.map((r) => 2e4 * r) };
}
