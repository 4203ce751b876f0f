import { checkInteger, checkpoint, InputError, type TaskOptions } from "../core/mod.ts";
import {
  add,
  checkedVector,
  checkFinite,
  DenseMatrix,
  formatShape,
  frobeniusNorm,
  innerProduct,
  joinColumns,
  type MatrixLike,
  meanOf,
  multiply,
  outerProduct,
  pod,
  subtract,
  toDense,
  transpose,
  vectorNorm,
} from "../linalg/mod.ts";
import { fitRbf } from "./fit_rbf.ts";
import { checkedPoints, checkOneEach } from "./samples.ts";
import type { SamplePoints, Surrogate } from "./surrogate.ts";

/** Options of {@link fitSpaceTimePod}. */
export interface SpaceTimePodOptions extends TaskOptions {
  /** The most modes in space. */
  readonly spaceModes?: number;
  /** The most modes in time. */
  readonly timeModes?: number;
  /** The share of the deviations that each basis may miss. Default: 1e-6. */
  readonly tolerance?: number;
  /** The solution that deviations are taken from. Default: the mean of the solutions. */
  readonly reference?: MatrixLike;
  /** Fits the coefficients over the points. Default: `fitRbf`, cubic if the points suffice. */
  readonly regressor?: (
    points: Float64Array[],
    values: Float64Array[],
  ) => Surrogate | Promise<Surrogate>;
}

/** The result of {@link fitSpaceTimePod}. */
export interface SpaceTimeSurrogate {
  /** The solution at a point: a row for each node, and a column for each time. */
  predict(x: ArrayLike<number>): DenseMatrix;
  /** The solution that deviations are taken from. */
  readonly reference: DenseMatrix;
  /** The orthonormal modes in space. */
  readonly spaceBasis: DenseMatrix;
  /** The orthonormal modes in time. */
  readonly timeBasis: DenseMatrix;
  /** The share of the deviations that the bases miss. The regressor's error comes on top. */
  readonly projectionError: number;
  /** What the fit had to work around, if anything. */
  readonly warnings: readonly string[];
}

/**
 * Fits whole solutions, each a matrix of nodes by times, over their parameters x (Audouze, De Vuyst
 * and Nair, 2009): Y(x) ≈ reference + Φ·α(x)·Λᵀ, where Φ and Λ are the POD modes of the deviations in
 * space and in time. It knows no physics, so it needs runs that fill the space of the parameters.
 * A steady solution is a matrix of one column.
 */
export async function fitSpaceTimePod(
  points: SamplePoints,
  solutions: readonly MatrixLike[],
  options: SpaceTimePodOptions = {},
): Promise<SpaceTimeSurrogate> {
  const sites = checkedPoints(points), { regressor = defaultRegressor, tolerance = 1e-6 } = options;
  checkOneEach("solutions", solutions, sites.length);
  for (const name of ["spaceModes", "timeModes"] as const) {
    checkInteger(name, options[name] ?? 1, 1);
  }
  const first = toDense(solutions[0], "solutions[0]");
  const runs = solutions.map((Y, k) => checkedLike(`solutions[${k}]`, Y, first));
  const reference = options.reference
    ? checkedLike("reference", options.reference, first).clone()
    : new DenseMatrix(first.rows, first.columns, meanOf(runs.map(({ data }) => data)));
  const deviations = runs.map((Y) => subtract(Y, reference));
  await checkpoint(options, { stage: "modes in space" });
  const spaceBasis = pod(joinColumns(deviations), { order: options.spaceModes, tolerance }).basis;
  await checkpoint(options, { stage: "modes in time" });
  const histories = joinColumns(deviations.map((D) => transpose(D)));
  const timeBasis = pod(histories, { order: options.timeModes, tolerance }).basis;
  if (spaceBasis.columns === 0 || timeBasis.columns === 0) {
    const message = "No mode is left: the solutions do not differ, or the tolerance is 1 or more.";
    throw new InputError("invalid_argument", message);
  }
  const coefficients = deviations.map((D) => multiply(innerProduct(spaceBasis, D), timeBasis));
  const expand = (alpha: DenseMatrix) => outerProduct(multiply(spaceBasis, alpha), timeBasis);
  const norm = (list: DenseMatrix[]) =>
    vectorNorm(Float64Array.from(list, (X) => frobeniusNorm(X)));
  const missed = norm(deviations.map((D, k) => subtract(D, expand(coefficients[k]))));
  const surrogate = await regressor(sites, coefficients.map(({ data }) => data));
  return {
    predict(x) {
      const values = surrogate.values(checkedVector("x", x, sites[0].length));
      return add(reference, expand(new DenseMatrix(spaceBasis.columns, timeBasis.columns, values)));
    },
    reference,
    spaceBasis,
    timeBasis,
    projectionError: missed / norm(deviations),
    warnings: surrogate.warnings,
  };
}

function checkedLike(name: string, given: MatrixLike, first: DenseMatrix): DenseMatrix {
  const Y = toDense(given, name);
  checkFinite(name, Y);
  if (Y.rows === first.rows && Y.columns === first.columns) return Y;
  const message = `${name} is ${formatShape(Y)}, but solutions[0] is ${formatShape(first)}.`;
  throw new InputError("shape_mismatch", message);
}

/** The cubic kernel's linear tail needs more points than inputs. */
function defaultRegressor(points: Float64Array[], values: Float64Array[]): Surrogate {
  const few = points.length <= points[0].length;
  return fitRbf(points, values, few ? { kernel: "linear", degree: 0 } : {});
}
