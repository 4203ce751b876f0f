import { checkInteger, checkPositive } from "../core/mod.ts";
import {
  columnOf,
  type DenseMatrix,
  dot,
  fromColumns,
  leastSquares,
  multiplyVector,
  scaleVector,
  subtractVectors,
  vectorNorm,
} from "../linalg/mod.ts";
import { type RbfOptions, rbfSettings } from "./fit_rbf.ts";
import { KernelBasis, type Site } from "./kernel/kernel_basis.ts";
import { trendRows } from "./kernel/kernel_fit.ts";
import { checkedPoints, scalingOf } from "./samples.ts";
import type { SamplePoints } from "./surrogate.ts";

/** Options of {@link selectKernelPoints}. Kernel, lengths and degree are those of the later fit. */
export interface KernelPointOptions extends Omit<RbfOptions, "smoothing"> {
  /** The least new pivot that admits a point. Default: 1e-4. */
  readonly threshold?: number;
  /** The most points to keep. Default: all. */
  readonly limit?: number;
  /** So many leading points are kept, whatever their pivots. Default: 0. */
  readonly required?: number;
  /** Whether point i brings its gradient too, for kriging. Default: none does. */
  readonly hasGradient?: (i: number) => boolean;
}

/**
 * The indices of the points that keep a fit well conditioned, taken in order. With Z an orthonormal
 * basis of the weights that annihilate the trend, a point is kept if every diagonal entry that it
 * adds to the Cholesky factor of ZᵀKZ reaches the threshold (Wild, Regis and Shoemaker, 2008).
 */
export function selectKernelPoints(
  candidates: SamplePoints,
  options: KernelPointOptions = {},
): number[] {
  const points = checkedPoints(candidates);
  const { threshold = 1e-4, limit = points.length, required = 0, hasGradient } = options;
  checkPositive("threshold", threshold);
  checkInteger("limit", limit, 1);
  const { kernel, trend, lengths } = rbfSettings(options, scalingOf(points), points.length);
  const kept: number[] = [], sites: Site[] = [];
  let growth: Growth = { K: [], P: [], Z: [], L: [] };
  for (let i = 0; i < points.length && kept.length < limit; i++) {
    const site = { point: points[i], gradients: hasGradient?.(i) };
    const { K, P, Z, L } = growth, trial = { K: [...K], P: [...P], Z: [...Z], L: [...L] };
    const columns = new KernelBasis(kernel, [...sites, site], lengths).matrix(sites.length);
    const pivots = trendRows(trend, [site], lengths).map((row, j) =>
      grow(trial, columnOf(columns, j), row, threshold)
    );
    if (i >= required && !pivots.every((pivot) => pivot >= threshold)) continue;
    growth = trial;
    kept.push(i);
    sites.push(site);
  }
  return kept;
}

/** Rows of K, P and L, and columns of Z. Those of K, Z and L stop at their last nonzero entry. */
type Growth = Readonly<Record<"K" | "P" | "Z" | "L", Float64Array[]>>;

/** Adds a row, and returns its pivot: infinite if it serves the trend instead. */
function grow(growth: Growth, k: Float64Array, p: Float64Array, threshold: number): number {
  const { K, P, Z, L } = growth, z = annihilator(fromColumns(P, p.length), p);
  K.push(k.subarray(0, K.length + 1));
  P.push(p);
  if (!z) return Infinity;
  const Kz = symmetricProduct(K, z), row = new Float64Array(L.length + 1);
  L.forEach((above, j) => row[j] = (dot(Z[j], Kz) - dot(above, row)) / above[j]);
  const pivot = Math.sqrt(Math.max(0, dot(z, Kz) - dot(row, row)));
  row[L.length] = Math.max(pivot, threshold);
  Z.push(z);
  L.push(row);
  return pivot;
}

/** The unit weights, orthogonal to all earlier ones, that the row p adds to the null space. */
function annihilator(earlier: DenseMatrix, p: Float64Array): Float64Array | undefined {
  const weights = p.length === 0 || earlier.columns === 0
    ? new Float64Array(earlier.columns)
    : leastSquares(earlier, fromColumns([p])).data;
  const unexplained = subtractVectors(p, multiplyVector(earlier, weights));
  if (vectorNorm(unexplained) > 1e-8 * vectorNorm(p)) return undefined;
  const z = Float64Array.of(...weights, -1);
  return scaleVector(z, 1 / vectorNorm(z));
}

function symmetricProduct(lowerRows: readonly Float64Array[], x: Float64Array): Float64Array {
  const y = new Float64Array(x.length);
  lowerRows.forEach((row, i) => {
    y[i] = dot(row, x);
    for (let j = 0; j < i; j++) y[j] += row[j] * x[i];
  });
  return y;
}
