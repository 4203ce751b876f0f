import { checkPositive } from "../../core/mod.ts";
import { SparseMatrix, SparseTensor, subtract } from "../../linalg/mod.ts";
import { QuadraticBilinearModel } from "../../systems/mod.ts";
import { unitInterval, type UnitIntervalOptions } from "./unit_interval.ts";

/** Options of {@link burgersModel}. It has 1000 nodes by default. */
export interface BurgersOptions extends UnitIntervalOptions {
  /** ν. Default: 0.02. */
  readonly viscosity?: number;
}

/**
 * Burgers' equation ∂v/∂t + v·∂v/∂x = ν·∂²v/∂x² on (0, 1), by central differences, with an insulated
 * right end (Breiten, 2013). Uncontrolled, it starts from 1 + sin((2x + 1)π).
 */
export function burgersModel(options: BurgersOptions = {}): QuadraticBilinearModel {
  const { n, h, controlled, left, right, diffusion } = unitInterval(options, 1000);
  const viscosity = checkPositive("viscosity", options.viscosity ?? 0.02);
  const slope = subtract(right, left), k: number[] = [], i = slope.rowIndices;
  slope.forEach((_, column) => k.push(column));
  return new QuadraticBilinearModel({
    ...diffusion(viscosity, (x) => 1 + Math.sin((2 * x + 1) * Math.PI)),
    H: new SparseTensor(n, n, {
      i,
      j: i,
      k,
      values: slope.values.map((value) => -value / (2 * h)),
    }),
    N: controlled ? [SparseMatrix.fromTriplets(n, n, [0], [0], [1 / (2 * h)])] : [],
  });
}
