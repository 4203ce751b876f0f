// Local searches for the poles of a sum of exponentials, one for each kind of loss.
import { InputError, type TaskOptions, throwIfCancelled } from "../../../core/mod.ts";
import {
  addVectors,
  columnNorms,
  columnOf,
  columnVector,
  type DenseMatrix,
  joinColumns,
  joinRows,
  maxNorm,
  multiply,
  multiplyVector,
  scaleDiagonally,
  subtract,
  subtractVectors,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { minimizeLevenbergMarquardt, OptimizationRun, trustRegion } from "../../../optimize/mod.ts";
import type { ExponentialSum } from "./exponential_sum.ts";
import { linearFit, normOf, type PolyhedralNorm } from "./linear_fit.ts";

/** The parameters of the poles, and the amplitudes, with a column for each response. */
export interface Exponentials {
  readonly x: Float64Array;
  readonly amplitudes: DenseMatrix;
  /** Whether the search ended at a local minimum, as far as it could tell. */
  readonly converged: boolean;
}

export interface Search extends TaskOptions {
  readonly sum: ExponentialSum;
  /** A column for each response. */
  readonly targets: DenseMatrix;
  readonly maxIterations: number;
}

// A decay may change by a factor of e^10, which keeps a spare pole off the axis and off infinity.
const REACH = 10;

/** Bounds on the poles' parameters, followed by `free` unbounded ones. */
export function boundsOf({ start, stable }: ExponentialSum, free = 0) {
  const decay = stable ? REACH : Infinity;
  const upper = start.flatMap(({ im }) => im === 0 ? [decay] : [decay, Infinity])
    .concat(Array(free).fill(Infinity));
  return { lower: upper.map((limit) => -limit), upper };
}

/** Variable projection (Golub and Pereyra, 1973), with the Jacobian of Kaufman (1975). */
export async function refineSquares(
  { sum, targets, maxIterations, signal }: Search,
): Promise<Exponentials> {
  const bounds = boundsOf(sum);
  const { x, status } = await minimizeLevenbergMarquardt({
    x0: bounds.upper.map(() => 0),
    bounds,
    residuals: (x) => sum.project(x, targets).residual.data,
    residualJacobian(x) {
      const { basis, solver, amplitudes } = sum.project(x, targets);
      return joinRows(Array.from({ length: targets.columns }, (_, j) => {
        const slopes = sum.derivatives(x, basis, columnOf(amplitudes, j));
        return subtract(multiply(basis, solver.solve(slopes)), slopes);
      }));
    },
  }, { maxIterations, signal });
  throwIfCancelled(signal);
  return {
    x,
    amplitudes: sum.project(x, targets).amplitudes,
    converged: status !== "max_iterations",
  };
}

/** Minimizes Σ loss(e), as the sum of the squares of ±√(loss(e) − loss(0)). */
export async function refineLikelihood(
  { sum, targets, maxIterations, signal }: Search,
  start: Exponentials,
  loss: (error: number) => number,
): Promise<Exponentials> {
  const order = start.x.length, least = loss(0), sizes = columnNorms(sum.basis(start.x));
  const units = sizes.map((size) => vectorNorm(targets.data) / (size || 1));
  const split = (all: Float64Array) =>
    [all.slice(0, order), all.slice(order).map((value, k) => value * units[k])] as const;
  const root = (error: number) => Math.sign(error) * Math.sqrt(loss(error) - least);
  const errorsAt = (all: Float64Array) => sum.errors(...split(all), targets.data);
  const x0 = Float64Array.from([
    ...start.x,
    ...start.amplitudes.data.map((value, k) => value / units[k]),
  ]);
  if (!errorsAt(x0).map(root).every(Number.isFinite)) {
    throw new InputError(
      "invalid_argument",
      "The loss must be finite, and least at an error of 0.",
    );
  }
  const { x: all, status } = await minimizeLevenbergMarquardt({
    x0,
    bounds: boundsOf(sum, order),
    residuals: (all) => errorsAt(all).map(root),
    residualJacobian(all) {
      const [x, amplitudes] = split(all), basis = sum.basis(x), errors = errorsAt(all);
      const h = 1e-4 * vectorNorm(errors) / Math.sqrt(errors.length) || 1e-12;
      const rows = errors.map((error) => (root(error - h) - root(error + h)) / (2 * h));
      const slopes = [
        sum.derivatives(x, basis, amplitudes),
        scaleDiagonally(basis, { columns: units }),
      ];
      return scaleDiagonally(joinColumns(slopes), { rows });
    },
  }, { maxIterations, signal });
  throwIfCancelled(signal);
  const [x, amplitudes] = split(all);
  return { x, amplitudes: columnVector(amplitudes), converged: status !== "max_iterations" };
}

/** The change of the unknowns, within ±`limits`, that fits `errors` best by the `columns`. */
async function bestChange(
  norm: PolyhedralNorm,
  columns: DenseMatrix,
  errors: Float64Array,
  limits: number[],
) {
  const sizes = columnNorms(columns).map((size) => size || 1), far = 100 * vectorNorm(errors);
  const scaled = scaleDiagonally(columns, { columns: sizes.map((size) => 1 / size) });
  const box = sizes.map((size, k) => Math.min((limits[k] ?? Infinity) * size, far));
  return (await linearFit(norm, scaled, errors, box)).map((value, k) => value / sizes[k]);
}

/** Linear programs in a trust region on the poles. Every trial gets its own best amplitudes. */
export async function refinePolyhedral(
  { sum, targets: { data: target }, maxIterations, signal }: Search,
  start: Exponentials,
  norm: PolyhedralNorm,
): Promise<Exponentials> {
  const order = start.x.length, { upper } = boundsOf(sum);
  const pointAt = async (x: Float64Array, guess: Float64Array) => {
    const basis = sum.basis(x);
    const amplitudes = addVectors(
      guess,
      await bestChange(norm, basis, sum.errors(x, guess, target), []),
    );
    const errors = sum.errors(x, amplitudes, target);
    return { x, basis, amplitudes, errors, value: normOf(norm, errors), violation: 0 };
  };
  let best = await pointAt(start.x, start.amplitudes.data);
  const rounding = 1e-12 * normOf(norm, target);
  const run = new OptimizationRun(norm, start.x, { maxIterations, signal });
  const { status } = await trustRegion(run, best, {
    async propose({ center: { x, basis, amplitudes, errors, value }, radius }) {
      const slopes = joinColumns([sum.derivatives(x, basis, amplitudes), basis]);
      const limits = upper.map((limit, k) =>
        Math.min(radius, Math.max(limit + 1 - Math.abs(x[k]), 0))
      );
      const change = await bestChange(norm, slopes, errors, limits), step = change.slice(0, order);
      return {
        x: addVectors(x, step),
        guess: addVectors(amplitudes, change.slice(order)),
        length: maxNorm(step),
        predicted: value - normOf(norm, subtractVectors(errors, multiplyVector(slopes, change))),
      };
    },
    evaluate: ({ x, guess }) => pointAt(x, guess),
    update({ trial, accepted, proposal }) {
      if (trial && accepted) best = trial;
      if (proposal!.predicted <= 1e-4 * best.value + rounding) return { status: "converged" };
    },
  }, { radius: 0.1, minRadius: 1e-10, maxRadius: 1 });
  return {
    x: best.x,
    amplitudes: columnVector(best.amplitudes),
    converged: status !== "max_iterations",
  };
}
