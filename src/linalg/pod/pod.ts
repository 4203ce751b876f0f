import { checkInteger, checkNonNegative } from "../../core/mod.ts";
import { svd } from "../dense/mod.ts";
import { OrthonormalBasis } from "../krylov/mod.ts";
import {
  type AnyMatrix,
  checkFinite,
  DenseMatrix,
  type MatrixLike,
  sliceColumns,
  toDense,
  vectorNorm,
} from "../matrix/mod.ts";

/** Options of {@link pod}. With both `tolerance` and `order`, the smaller basis is taken. */
export interface PodOptions {
  /** The most that ‖X − projection of X‖ / ‖X‖ may be, in the Frobenius norm. Default: 1e-13. */
  readonly tolerance?: number;
  /** The most modes to keep. */
  readonly order?: number;
  /** A symmetric positive definite M, for the inner product xᵀMy. Default: the identity. */
  readonly innerProduct?: MatrixLike;
}

/** A proper orthogonal decomposition. */
export interface Pod {
  /** The modes, as columns that are orthonormal in the inner product. */
  readonly basis: DenseMatrix;
  /** The singular values above rounding, largest first, including those of modes left out. */
  readonly values: Float64Array;
  /** ‖X − projection of X‖ / ‖X‖, in the Frobenius norm of the inner product. */
  readonly error: number;
}

const ROUNDING = 1e-14;

/**
 * The basis of least projection error for the columns of X (Sirovich, 1987). It is found by
 * orthogonalizing X and taking the SVD of the small factor, so that weak modes are not lost as they
 * are with XᵀX. Complex snapshots count as their real and imaginary parts. Nothing is centred.
 *
 * @example
 * ```ts
 * import { pod } from "@abridge/mor/linalg";
 *
 * const { basis } = pod([[1, 2], [2, 4], [0, 0]], { tolerance: 1e-8 }); // one column
 * ```
 */
export function pod(snapshots: AnyMatrix, options: PodOptions = {}): Pod {
  const tolerance = checkNonNegative("tolerance", options.tolerance ?? 1e-13);
  const most = options.order === undefined ? Infinity : checkInteger("order", options.order);
  const X = toDense<AnyMatrix>(snapshots, "The snapshots"), { innerProduct } = options;
  checkFinite("The matrix of snapshots", X);
  using span = new OrthonormalBasis(X.rows, { innerProduct, tolerance: ROUNDING });
  const { coefficients } = span.append(X);
  if (span.size === 0) {
    return { basis: new DenseMatrix(X.rows, 0), values: new Float64Array(), error: 0 };
  }
  const { U, values } = svd(coefficients), total = vectorNorm(values);
  const errorAt = (order: number) => vectorNorm(values.subarray(order)) / total;
  let order = Math.min(values.length, most);
  while (order > 0 && errorAt(order - 1) <= tolerance) order--;
  return { basis: span.combine(sliceColumns(U, 0, order)), values, error: errorAt(order) };
}
