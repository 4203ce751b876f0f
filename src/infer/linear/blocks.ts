// Small operations on blocks of columns that the inverse methods share.
import {
  columnOf,
  DenseMatrix,
  innerProduct,
  multiply,
  type RealMatrix,
  scaleDiagonally,
  SparseMatrix,
  subtract,
} from "../../linalg/mod.ts";
import type { RandomStream } from "../../random/mod.ts";

/** A copy of each column. */
export function columnsOf(A: DenseMatrix): Float64Array[] {
  return Array.from({ length: A.columns }, (_, j) => columnOf(A, j).slice());
}

/** Some consecutive columns of the identity. */
export function unitColumns(size: number, first: number, count: number): DenseMatrix {
  const E = new DenseMatrix(size, count);
  for (let j = 0; j < count; j++) E.set(first + j, j, 1);
  return E;
}

export function normalBlock(random: RandomStream, rows: number, columns: number): DenseMatrix {
  return new DenseMatrix(rows, columns, random.normals(rows * columns));
}

/** The diagonal of A·Aᵀ. */
export function rowSquares(A: RealMatrix): Float64Array {
  const sums = new Float64Array(A.rows);
  if (A instanceof SparseMatrix) A.forEach((i, _, value) => sums[i] += value * value);
  else {
    for (let j = 0, p = 0; j < A.columns; j++) {
      for (let i = 0; i < A.rows; i++, p++) sums[i] += A.data[p] * A.data[p];
    }
  }
  return sums;
}

/** X − V·diag(weights)·VᵀX. Without weights it takes an orthonormal V's span out of X. */
export function lessAlong(V: DenseMatrix, X: DenseMatrix, weights?: Float64Array): DenseMatrix {
  return subtract(X, multiply(V, scaleDiagonally(innerProduct(V, X), { rows: weights })));
}
