import { InputError } from "../../core/mod.ts";
import { ComplexSparseMatrix, type MatrixLike } from "../matrix/mod.ts";
import { factor } from "./factor.ts";
import type { SparseCholeskyFactorization, SparseFactorOptions } from "./types.ts";

/**
 * Factors a real symmetric positive definite matrix as P·A·Pᵀ = L·D·Lᵀ with a positive diagonal D,
 * by the multifrontal method (Duff and Reid, 1983). Solves are backward stable without refinement.
 * It costs the `flops` of the analysis. Any other symmetric matrix gives a `NumericalError` with
 * the code `"not_positive_definite"` or `"singular"`.
 *
 * @example
 * ```ts
 * import { sparseCholesky } from "@abridge/mor/linalg";
 *
 * using factors = sparseCholesky([[4, 1], [1, 3]]);
 * factors.solve([[5], [4]]).to1DArray(); // [1, 1]
 * ```
 */
export function sparseCholesky(
  A: MatrixLike,
  { analysis }: SparseFactorOptions = {},
): SparseCholeskyFactorization {
  if (A instanceof ComplexSparseMatrix) {
    throw new InputError(
      "unsupported",
      "sparseCholesky takes a real matrix. Use sparseLdl for a complex symmetric one, and " +
        "sparseLu for a Hermitian one.",
    );
  }
  return factor(A, "cholesky", analysis) as SparseCholeskyFactorization;
}
