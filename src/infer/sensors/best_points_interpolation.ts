import { checkInteger, InputError, type TaskOptions, throwIfCancelled } from "../../core/mod.ts";
import {
  checkedVector,
  type DenseMatrix,
  frobeniusNorm,
  fromColumns,
  innerProduct,
  multiply,
  multiplyVector,
  pod,
  qr,
  scaleDiagonally,
  solve,
  subtract,
  transpose,
} from "../../linalg/mod.ts";
import { minimizeLevenbergMarquardt } from "../../optimize/mod.ts";
import { checkedPoints } from "./sensor.ts";

/** A vector at each position, such as a wind. A scalar field has one component. */
export type VectorField = (position: Float64Array) => ArrayLike<number>;

/** Options of {@link bestPointsInterpolation}. With both `tolerance` and `order`, the fewer points. */
export interface BestPointsOptions extends TaskOptions {
  /** The relative error of projecting the snapshots on the modes. Default: 1e-4. */
  readonly tolerance?: number;
  /** The most points. */
  readonly order?: number;
  /** The most Levenberg–Marquardt iterations; 0 keeps the starting nodes. Default: 30. */
  readonly maxIterations?: number;
}

/** The approximation of any field f by the sum of `coefficients(f)` times `fields`. */
export interface FieldInterpolation {
  /** Where a field must be measured. */
  readonly points: Float64Array[];
  /** For each point and then each component, the field that is 1 there and 0 at all the others. */
  readonly fields: VectorField[];
  /** The components of a field at the points, in the order of `fields`. */
  coefficients(field: VectorField): Float64Array;
  /** The relative error of interpolating the snapshots, over the nodes. */
  readonly error: number;
  /** That of projecting them, which no choice of points can beat. */
  readonly projectionError: number;
}

/** Modes are evaluated as sums of snapshots, which cancel to rounding below this. */
const LEAST_TOLERANCE = 1e-10;

/**
 * Makes a family of fields affine in their values at a few points (Nguyen, Patera and Peraire,
 * 2008). All components share one POD basis over the `nodes`. The points start at the nodes that
 * pivoted QR picks, and move within the nodes' box until the snapshots' interpolation coefficients
 * are nearest to their projection coefficients. The snapshots must be defined on all of that box.
 */
export async function bestPointsInterpolation(
  snapshots: readonly VectorField[],
  nodes: readonly ArrayLike<number>[],
  options: BestPointsOptions = {},
): Promise<FieldInterpolation> {
  const places = checkedPoints("nodes", nodes), dimension = places[0].length;
  if (typeof snapshots?.[0] !== "function") {
    throw new InputError("invalid_argument", "snapshots must be a list of at least one function.");
  }
  const components = snapshots[0](places[0].slice())?.length;
  const valueOf = (field: VectorField, at: Float64Array) =>
    checkedVector("A field's value", field(at.slice()), components);
  const valuesAt = (at: Float64Array) => snapshots.flatMap((field) => [...valueOf(field, at)]);
  const sampled = (points: Float64Array[]) => transpose(fromColumns(points.map(valuesAt)));

  const X = sampled(places), norm = frobeniusNorm(X), { order, tolerance = 1e-4 } = options;
  const modes = pod(X, { order, tolerance: Math.max(tolerance, LEAST_TOLERANCE) });
  const count = modes.basis.columns, projected = innerProduct(modes.basis, X);
  if (count === 0) throw new InputError("invalid_argument", "The snapshots give no mode.");
  const inverseSquares = modes.values.slice(0, count).map((value) => value ** -2);
  const toModes = transpose(scaleDiagonally(projected, { rows: inverseSquares }));
  function misfit(points: Float64Array[]): DenseMatrix {
    const values = sampled(points);
    return subtract(solve(multiply(values, toModes), values), projected);
  }

  const pivots = qr(transpose(modes.basis), { pivoting: true }).permutation.slice(0, count);
  const split = (x: Float64Array) =>
    Array.from(pivots, (_, m) => x.slice(m * dimension, (m + 1) * dimension));
  const x0 = Float64Array.from([...pivots].flatMap((node) => [...places[node]]));
  const residuals = (x: Float64Array) =>
    misfit(split(x)).data.map((gap) => gap / norm / modes.error);
  const exact = modes.error <= LEAST_TOLERANCE;
  const points = split(exact ? x0 : await refine(residuals, x0, places, options));

  const toCardinals = solve(transpose(multiply(sampled(points), toModes)), transpose(toModes));
  const cardinals = (at: Float64Array) => multiplyVector(toCardinals, valuesAt(at));
  return {
    points,
    fields: Array.from({ length: count * components }, (_, k): VectorField => (at) => {
      const value = new Float64Array(components);
      value[k % components] = cardinals(at)[Math.floor(k / components)];
      return value;
    }),
    coefficients: (field) => Float64Array.from(points.flatMap((at) => [...valueOf(field, at)])),
    error: Math.hypot(modes.error, frobeniusNorm(misfit(points)) / norm),
    projectionError: modes.error,
  };
}

async function refine(
  residuals: (x: Float64Array) => Float64Array,
  x0: Float64Array,
  nodes: readonly Float64Array[],
  { maxIterations = 30, signal, onProgress }: BestPointsOptions,
): Promise<Float64Array> {
  if (checkInteger("maxIterations", maxIterations) === 0) return x0;
  const corner = (pick: (a: number, b: number) => number) => {
    const extreme = nodes.reduce((a, b) => a.map((x, d) => pick(x, b[d])));
    return x0.map((_, i) => extreme[i % extreme.length]);
  };
  const bounds = { lower: corner(Math.min), upper: corner(Math.max) };
  const options = { maxIterations, signal, onProgress };
  const { x } = await minimizeLevenbergMarquardt({ residuals, x0, bounds }, options);
  throwIfCancelled(signal);
  return x;
}
