// Matrices from a few numbers.
import { checkInteger } from "../../core/mod.ts";
import { DenseMatrix } from "./dense_matrix.ts";
import { SparseMatrix } from "./sparse_matrix.ts";

/** The sparse matrix with `values` on its diagonal. */
export function sparseDiagonal(values: ArrayLike<number>): SparseMatrix {
  const n = values.length, starts = new Int32Array(n + 1).map((_, i) => i);
  return new SparseMatrix(n, n, starts, starts.slice(0, n), Float64Array.from(values));
}

/** The sparse n × n identity. */
export function sparseIdentity(n: number): SparseMatrix {
  return sparseDiagonal(new Float64Array(checkInteger("n", n)).fill(1));
}

/** The dense matrix with `values` on its diagonal. */
export function diagonal(values: ArrayLike<number>): DenseMatrix {
  const A = new DenseMatrix(values.length, values.length);
  for (let i = 0; i < values.length; i++) A.set(i, i, values[i]);
  return A;
}

/** The dense n × n identity. */
export function identity(n: number): DenseMatrix {
  return diagonal(new Float64Array(checkInteger("n", n)).fill(1));
}

/** A copy of `values` as a matrix with one column. */
export function columnVector(values: ArrayLike<number>): DenseMatrix {
  return new DenseMatrix(values.length, 1, Float64Array.from(values));
}

/** The dense matrix whose entry (i, j) is `entry(i, j)`, filled column by column. */
export function tabulate(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): DenseMatrix {
  const matrix = new DenseMatrix(rows, columns);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) matrix.set(i, j, entry(i, j));
  }
  return matrix;
}
