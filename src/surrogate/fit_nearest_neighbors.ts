import { checkInteger, checkNonNegative } from "../core/mod.ts";
import {
  columnOf,
  DenseMatrix,
  dot,
  frobeniusNorm,
  leastSquares,
  meanOf,
  subtractVectors,
} from "../linalg/mod.ts";
import { KdTree } from "./kd_tree.ts";
import { checkedSamples, scaled } from "./samples.ts";
import { type SamplePoints, type SampleValues, type Surrogate, surrogateOf } from "./surrogate.ts";

/** Options of {@link fitNearestNeighbors}. */
export interface NearestNeighborsOptions {
  /** How many samples answer for a point. Default: 2(n + 1) in n inputs, or 1 for degree 0. */
  readonly neighbors?: number;
  /** 1 for the plane that fits them best, 0 for their mean. Default: 1. */
  readonly degree?: 0 | 1;
  /**
   * How strongly the plane is drawn to the slope of all samples, as a share of the neighbours'
   * squared spread. It settles the directions in which they hardly differ. With 0 and n + 1
   * neighbours the plane passes through them. Default: 1e-4.
   */
  readonly ridge?: number;
}

/** y = values + slopesᵀ·(z − center). */
interface Plane {
  readonly center: Float64Array;
  readonly values: Float64Array;
  readonly slopes: DenseMatrix;
}

/**
 * Answers at each point with the least-squares plane of the nearest samples, which a k-d tree finds
 * after the inputs are scaled to [−1, 1]. It reproduces affine functions and takes any number of
 * samples, but jumps where the neighbours change.
 */
export function fitNearestNeighbors(
  points: SamplePoints,
  values: SampleValues,
  options: NearestNeighborsOptions = {},
): Surrogate {
  const samples = checkedSamples(points, values), { inputs, outputs, scaling } = samples;
  const degree = checkInteger("degree", options.degree ?? 1, 0, 1);
  const ridge = checkNonNegative("ridge", options.ridge ?? 1e-4);
  const { neighbors = Math.min(points.length, degree === 0 ? 1 : 2 * (inputs + 1)) } = options;
  checkInteger("neighbors", neighbors, 1, points.length);

  const sites = samples.points.map((x) => scaled(scaling, x)), tree = new KdTree(sites);
  const level = new DenseMatrix(inputs, outputs);
  const overall = degree === 0 ? level : fitPlane(sites, samples.values, level, 0).slopes;
  let plane: Plane, offset: Float64Array;
  return surrogateOf({
    moveTo(x) {
      const z = scaled(scaling, x), nearest = Array.from(tree.nearest(z, neighbors));
      const near = nearest.map((i) => sites[i]), known = nearest.map((i) => samples.values[i]);
      plane = degree === 0
        ? { center: z, values: meanOf(known), slopes: level }
        : fitPlane(near, known, overall, ridge);
      offset = subtractVectors(z, plane.center);
    },
    value: (output) => plane.values[output] + dot(columnOf(plane.slopes, output), offset),
    gradient: (output) => columnOf(plane.slopes, output).map((g, a) => g / scaling.radius[a]),
  }, { inputs, outputs, warnings: [] }).surrogate;
}

/** The best plane whose slopes are `prior` in the directions that the sites leave open. */
function fitPlane(
  sites: readonly Float64Array[],
  known: readonly Float64Array[],
  prior: DenseMatrix,
  ridge: number,
): Plane {
  const center = meanOf(sites), values = meanOf(known), count = sites.length, n = center.length;
  const A = new DenseMatrix(count + n, n), B = new DenseMatrix(count + n, values.length);
  sites.forEach((site, i) => {
    const offset = subtractVectors(site, center);
    for (let a = 0; a < n; a++) A.set(i, a, offset[a]);
    for (let k = 0; k < values.length; k++) {
      B.set(i, k, known[i][k] - values[k] - dot(columnOf(prior, k), offset));
    }
  });
  const spread = frobeniusNorm(A);
  // Sites that coincide differ from their mean by rounding alone, which tells nothing of a slope.
  if (spread < 1e-13) return { center, values, slopes: prior };
  for (let a = 0; a < n; a++) A.set(count + a, a, Math.sqrt(ridge) * spread);
  const slopes = leastSquares(A, B, { tolerance: Math.max(1e-10, 1e-14 / spread) });
  prior.data.forEach((slope, i) => slopes.data[i] += slope);
  return { center, values, slopes };
}
