import {
  add,
  cholesky,
  type DenseMatrix,
  diagonal,
  fromColumns,
  inverse,
  meanOf,
  multiplyVector,
  outerProduct,
  scale,
  subtractVectors,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import { fitPolynomial } from "../../surrogate/mod.ts";

/** An estimate of the density of a subsystem's interface coefficients τ, given its own inputs u. */
export interface ConditionalDensity {
  /** At a point [u, τ], up to a constant factor. */
  at(point: Float64Array): number;
  /** Whether τ was all but a function of u, and had to be blurred to have a density. */
  readonly blurred: boolean;
}

// A conditional spread below this share of the whole leaves too few effective samples.
const LEAST_SPREAD = 0.05;
const POINTS_PER_TERM = 20;
// The trend has taken most of the dependence on u, so the kernel can be wide in u.
const INPUT_WIDENING = 2;
const KERNEL_REACH = 7;

/** Silverman's rule, for data of unit covariance. */
export function bandwidth(count: number, dimension: number): number {
  return (4 / ((dimension + 2) * count)) ** (1 / (dimension + 4));
}

function spreadsOf(vectors: readonly Float64Array[]): Float64Array {
  return meanOf(vectors).map((mean, i) =>
    vectorNorm(Float64Array.from(vectors, (vector) => vector[i] - mean)) / Math.sqrt(vectors.length)
  );
}

/** The Cholesky factor of the covariance of centred vectors, plus diag(extra²). */
function covarianceRoot(vectors: readonly Float64Array[], extra: Float64Array): DenseMatrix {
  const X = fromColumns(vectors);
  return cholesky(add(scale(outerProduct(X, X), 1 / X.columns), diagonal(extra.map((x) => x * x))))
    .L;
}

function trendOf(
  inputs: readonly Float64Array[],
  values: readonly Float64Array[],
): (u: Float64Array) => Float64Array {
  const d = inputs[0].length, mean = meanOf(values);
  if (d === 0) return () => mean;
  const degree = POINTS_PER_TERM * (d + 1) * (d + 2) / 2 <= inputs.length ? 2 : 1;
  return fitPolynomial(inputs, values, { degree }).values;
}

/**
 * A kernel density estimate from points [u, τ], of which the first `own` entries are u. The density
 * of u is known, so only that of τ given u is estimated, which has no bias at the ends of u's range.
 * A polynomial trend is removed and the rest whitened, so that correlations are not blurred, and
 * the centres are drawn in by just enough that the kernels add no variance (West, 1993).
 */
export function conditionalDensity(
  points: readonly Float64Array[],
  own: number,
  random: RandomStream,
): ConditionalDensity {
  const size = points[0].length, count = points.length;
  if (size === own) return { at: () => 1, blurred: false };
  const inputs = points.map((point) => point.subarray(0, own)),
    values = points.map((point) => point.subarray(own));
  const trend = trendOf(inputs, values),
    spreads = spreadsOf(values).map((spread) => spread || 1e-3);
  const exact = values.map((tau, k) => subtractVectors(tau, trend(inputs[k])));
  const tiny = spreads.map((spread) => 1e-6 * spread), root = covarianceRoot(exact, tiny);
  const blur = spreads.map((spread, j) =>
    root.get(j, j) < LEAST_SPREAD * spread ? LEAST_SPREAD * spread : 0
  );
  const residuals = exact.map((residual) =>
    residual.map((value, j) => value + blur[j] * random.normal())
  );
  const whitening = inverse(covarianceRoot(residuals, tiny));

  const h = bandwidth(count, size), shrink = Math.sqrt(1 - h * h);
  const widths = spreadsOf(inputs).map((spread) => INPUT_WIDENING * h * spread);
  const coordinates = (u: Float64Array, residual: Float64Array, factor: number) =>
    Float64Array.of(
      ...u.map((value, i) => value / widths[i]),
      ...multiplyVector(whitening, residual).map((value) => factor * value / h),
    );
  const centres =
    fromColumns(residuals.map((residual, k) => coordinates(inputs[k], residual, shrink))).data;
  const reach =
    centres.reduce((most, value, k) => k % size < own ? most : Math.max(most, Math.abs(value)), 0) +
    KERNEL_REACH;
  return {
    blurred: blur.some(Boolean),
    at(point) {
      const u = point.subarray(0, own),
        z = coordinates(u, subtractVectors(point.subarray(own), trend(u)), 1);
      return z.subarray(own).some((value) => Math.abs(value) > reach)
        ? 0
        : kernelRatio(centres, z, own);
    },
  };
}

/** The sum of the kernels over all coordinates, divided by that over the first `own`. */
function kernelRatio(centres: Float64Array, z: Float64Array, own: number): number {
  const size = z.length;
  let joint = 0, marginal = 0, nearest = Infinity;
  for (let first = 0; first < centres.length; first += size) {
    let near = 0, rest = 0;
    for (let i = 0; i < own; i++) near += (z[i] - centres[first + i]) ** 2;
    for (let i = own; i < size; i++) rest += (z[i] - centres[first + i]) ** 2;
    // Measuring from the nearest centre keeps the sums from underflowing far from all of them.
    if (near < nearest) {
      const factor = Math.exp((near - nearest) / 2);
      [joint, marginal, nearest] = [joint * factor, marginal * factor, near];
    }
    const weight = Math.exp((nearest - near) / 2);
    marginal += weight;
    if (rest < KERNEL_REACH ** 2) joint += weight * Math.exp(-rest / 2);
  }
  return joint / marginal;
}
