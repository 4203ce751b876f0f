import { checkInteger, checkPositive, InputError } from "../../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  columnOf,
  type DenseMatrix,
  frobeniusNorm,
  fromColumns,
  maxNorm,
  meanOf,
  multiplyVector,
  pod,
  scaleVector,
  subtractVectors,
} from "../../../linalg/mod.ts";

/** Options of {@link principalGeometry}. With both limits, the one that keeps fewer modes holds. */
export interface GeometryOptions {
  /** The most modes to keep. Default: all above rounding. */
  readonly modes?: number;
  /** The share of the variance that is enough, above 0 and at most 1. Default: 1. */
  readonly explained?: number;
}

/** A shape as mean + Σ deviationsᵢ·zᵢ·modesᵢ, with uncorrelated z of unit variance. */
export interface PrincipalGeometry {
  /** The mean shape: the nominal one plus the mean departure from it. */
  readonly mean: Float64Array;
  /** Orthonormal columns, each with its largest entry positive. */
  readonly modes: DenseMatrix;
  /** The standard deviation along each mode, largest first. */
  readonly deviations: Float64Array;
  /** The share of the variance that the modes hold. */
  readonly explained: number;
  /** The shape with these scores. */
  shape(scores: ArrayLike<number>): Float64Array;
  /** The scores of the nearest shape. */
  scores(shape: ArrayLike<number>): Float64Array;
}

// Subtracting the mean leaves this share of the shapes' own size.
const ROUNDING = 1e-14;

/**
 * The principal components of measured shapes (Bui-Thanh, Willcox and Ghattas, 2007). Each shape is a
 * list of the same coordinates in the same order, already aligned with the others.
 */
export function principalGeometry(
  shapes: readonly ArrayLike<number>[],
  options: GeometryOptions = {},
): PrincipalGeometry {
  if (!Array.isArray(shapes) || shapes.length < 2) {
    throw new InputError("invalid_argument", "shapes must be a list of at least two shapes.");
  }
  const most = options.modes === undefined ? undefined : checkInteger("modes", options.modes, 1);
  const enough = checkPositive("explained", options.explained ?? 1);
  if (enough > 1) {
    throw new InputError("invalid_argument", `explained is a share up to 1, but is ${enough}.`);
  }
  const measured = shapes.map((shape, k) =>
    checkedVector(`Shape ${k + 1}`, shape, shapes[0]?.length)
  );
  const mean = meanOf(measured), X = fromColumns(measured.map((x) => subtractVectors(x, mean)));
  const noise = ROUNDING * frobeniusNorm(fromColumns(measured)) / frobeniusNorm(X);
  if (!(noise < 1)) throw new InputError("invalid_argument", "The shapes are all the same.");
  const tolerance = Math.max(noise, Math.sqrt(1 - enough));
  const { basis: modes, values, error } = pod(X, { tolerance, order: most });
  for (let j = 0; j < modes.columns; j++) {
    const mode = columnOf(modes, j);
    if (!mode.includes(maxNorm(mode))) mode.set(scaleVector(mode, -1));
  }
  const deviations = scaleVector(values.subarray(0, modes.columns), (shapes.length - 1) ** -0.5);
  return {
    mean,
    modes,
    deviations,
    explained: 1 - error ** 2,
    shape(scores) {
      const z = checkedVector("The scores", scores, modes.columns);
      return addVectors(mean, multiplyVector(modes, z.map((x, i) => x * deviations[i])));
    },
    scores(shape) {
      const departure = subtractVectors(checkedVector("The shape", shape, mean.length), mean);
      return multiplyVector(modes, departure, { transposed: true }).map((x, i) =>
        x / deviations[i]
      );
    },
  };
}
