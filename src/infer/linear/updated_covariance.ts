import {
  add,
  columnNorms,
  type DenseMatrix,
  innerProduct,
  multiply,
  scale,
  scaleDiagonally,
} from "../../linalg/mod.ts";
import { lessAlong, rowSquares, unitColumns } from "./blocks.ts";
import { CovarianceFromParts, covarianceOfFactor } from "./covariance/from_parts.ts";
import type { BlockAction, Covariance } from "./covariance/types.ts";
import type { Spectrum } from "./spectrum/types.ts";

const NAME = "The posterior covariance";
/** A variance that falls below this fraction of the prior's has lost digits by cancellation. */
const CANCELLED = 1e-6;

/**
 * (GᵀG + weight²·Γ⁻¹)⁻¹, as Γ/weight² less a matrix of low rank. No update of that rank is nearer
 * in Förstner's metric (Spantini and others, 2015).
 */
export function updatedCovariance(
  prior: Covariance,
  { values, directions, V }: Spectrum,
  weight: number,
): Covariance {
  const { size, factor: L } = prior, spread = 1 / weight ** 2;
  const explained = scaleDiagonally(directions, {
    columns: values.map((value) => value / Math.hypot(value, weight)),
  });
  let duals: DenseMatrix | undefined;
  function solve(X: DenseMatrix): DenseMatrix {
    duals ??= prior.solve(scaleDiagonally(directions, { columns: values }));
    return add(multiply(duals, innerProduct(duals, X)), prior.solve(X), weight ** 2);
  }
  function variances(factor?: BlockAction): Float64Array {
    const before = prior.variances();
    return rowSquares(explained).map((removed, i) =>
      factor && before[i] - removed < CANCELLED * before[i]
        ? columnNorms(factor.adjoint(unitColumns(size, i, 1)))[0] ** 2
        : spread * Math.max(before[i] - removed, 0)
    );
  }
  if (!L || !V) {
    const times = (X: DenseMatrix) =>
      scale(add(prior.multiply(X), multiply(explained, innerProduct(explained, X)), -1), spread);
    return new CovarianceFromParts(NAME, { size, multiply: times, solve, variances });
  }
  const shrinkage = values.map((value) => 1 - weight / Math.hypot(value, weight));
  const shrink = (Z: DenseMatrix) => scale(lessAlong(V, Z, shrinkage), 1 / weight);
  const factor: BlockAction = {
    columns: L.columns,
    apply: (Z) => L.apply(shrink(Z)),
    adjoint: (X) => shrink(L.adjoint(X)),
  };
  return covarianceOfFactor(NAME, size, factor, { solve, variances: () => variances(factor) });
}
