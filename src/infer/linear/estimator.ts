// The three formulations as one: x = x₀ + directions·diag(gains)·UᵀW·(data − G·x₀).
import type { TaskOptions } from "../../core/mod.ts";
import {
  add,
  conjugateGradient,
  type DenseMatrix,
  innerProduct,
  joinColumns,
  joinRows,
  multiply,
  scaleDiagonally,
  sliceColumns,
  sliceRows,
  subtract,
} from "../../linalg/mod.ts";
import { lessAlong } from "./blocks.ts";
import { matrixAction } from "./covariance/explicit.ts";
import { covarianceOfFactor } from "./covariance/from_parts.ts";
import type { Covariance } from "./covariance/types.ts";
import type { BlockMap } from "./linear_map.ts";
import type { Spectrum } from "./spectrum/types.ts";
import { updatedCovariance } from "./updated_covariance.ts";

export interface Estimator {
  readonly U: DenseMatrix;
  readonly directions: DenseMatrix;
  readonly gains: Float64Array;
  /** The inverse of the Hessian, or for a truncated SVD its pseudo-inverse. */
  readonly inverseHessian: Covariance;
}

/** Directions that no penalty restrains, with W·G·directions = U and an orthonormal U. */
export interface FreePart {
  readonly U: DenseMatrix;
  readonly directions: DenseMatrix;
}

const NAME = "The inverse Hessian";

export function truncatedEstimator(spectrum: Spectrum, rank: number): Estimator {
  const directions = sliceColumns(spectrum.directions, 0, rank);
  const gains = spectrum.values.slice(0, rank).map((value) => 1 / value);
  const factor = matrixAction(scaleDiagonally(directions, { columns: gains }));
  const inverseHessian = covarianceOfFactor(NAME, directions.rows, factor);
  return { U: sliceColumns(spectrum.U, 0, rank), directions, gains, inverseHessian };
}

/** Minimizes ‖W·(G·x − data)‖² + weight²·xᵀΓ⁻¹x. A Gaussian posterior has the weight 1. */
export function regularizedEstimator(
  prior: Covariance,
  spectrum: Spectrum,
  weight: number,
  free?: FreePart,
): Estimator {
  const { U, directions, values } = spectrum;
  const gains = values.map((value) => 1 / (value + weight * (weight / value)));
  const inverseHessian = updatedCovariance(prior, spectrum, weight);
  if (!free) return { U, directions, gains, inverseHessian };
  const L = inverseHessian.factor!, count = free.U.columns;
  return {
    U: joinColumns([free.U, U]),
    directions: joinColumns([free.directions, directions]),
    gains: Float64Array.from([...new Float64Array(count).fill(1), ...gains]),
    inverseHessian: covarianceOfFactor(NAME, prior.size, {
      columns: count + L.columns,
      apply: (Z) =>
        add(multiply(free.directions, sliceRows(Z, 0, count)), L.apply(sliceRows(Z, count))),
      adjoint: (X) => joinRows([innerProduct(free.directions, X), L.adjoint(X)]),
    }),
  };
}

/** x − x₀ for whitened data. */
export function estimate({ U, directions, gains }: Estimator, data: DenseMatrix): DenseMatrix {
  return multiply(directions, scaleDiagonally(innerProduct(U, data), { rows: gains }));
}

/**
 * The exact minimizer, however few directions the estimator has. The estimator is exact for the
 * data's part along U, so the other part is a second, well-conditioned update.
 */
export async function exactEstimate(
  map: BlockMap,
  estimator: Estimator,
  data: DenseMatrix,
  { complete, accuracy }: { readonly complete: boolean; readonly accuracy: number },
  { signal }: TaskOptions,
): Promise<{ x: DenseMatrix; warnings: string[] }> {
  const first = estimate(estimator, data), { U, inverseHessian } = estimator;
  if (complete) return { x: first, warnings: [] };
  const correction = async (w: DenseMatrix) =>
    inverseHessian.multiply(await map.adjoint(lessAlong(U, w)));
  const { x: w, status, residual } = await conjugateGradient(
    async (w) => add(w, lessAlong(U, await map.apply(await correction(w)))),
    lessAlong(U, subtract(data, await map.apply(first))),
    { signal, tolerance: Math.max(1e-10, 10 * accuracy) },
  );
  const warnings = status === "converged" ? [] : [
    `Conjugate gradients left the estimate with a relative residual of ${residual.toPrecision(2)}.`,
  ];
  return { x: add(first, await correction(w)), warnings };
}
