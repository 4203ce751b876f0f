// Vectors as plain Float64Arrays, for code that works on one point at a time.
import { InputError } from "../../core/mod.ts";
import { DenseMatrix } from "./dense_matrix.ts";
import { SparseMatrix } from "./sparse_matrix.ts";

/** A copy of a user's vector, checked to be finite and, if a length is given, of that length. */
export function checkedVector(
  name: string,
  values: ArrayLike<number>,
  length?: number,
): Float64Array {
  if (typeof values !== "object" || typeof values?.length !== "number") {
    throw new InputError("invalid_argument", `${name} must be an array of numbers.`);
  }
  if (length !== undefined && values.length !== length) throw lengthError(name, values, length);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new InputError(
      "not_finite",
      `${name}[${i}] must be a finite number, but is ${values[i]}.`,
    );
  }
  return Float64Array.from(values);
}

/** xᵀy. */
export function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** x + factor·y. */
export function addVectors(x: ArrayLike<number>, y: ArrayLike<number>, factor = 1): Float64Array {
  const sum = new Float64Array(x.length);
  for (let i = 0; i < sum.length; i++) sum[i] = x[i] + factor * y[i];
  return sum;
}

/** x − y. */
export function subtractVectors(x: ArrayLike<number>, y: ArrayLike<number>): Float64Array {
  return addVectors(x, y, -1);
}

/** factor·x. */
export function scaleVector(x: ArrayLike<number>, factor: number): Float64Array {
  const product = new Float64Array(x.length);
  for (let i = 0; i < product.length; i++) product[i] = factor * x[i];
  return product;
}

/** The mean of one or more vectors of equal length. */
export function meanOf(vectors: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const vector of vectors) for (let a = 0; a < sum.length; a++) sum[a] += vector[a];
  for (let a = 0; a < sum.length; a++) sum[a] /= vectors.length;
  return sum;
}

/** The largest magnitude of an entry; NaN if an entry is. */
export function maxNorm(x: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** ‖x − y‖₂. */
export function distance(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - y[i]) ** 2;
  return Math.sqrt(sum);
}

/** Column j of A. It shares A's storage. */
export function columnOf(A: DenseMatrix, j: number): Float64Array {
  return A.data.subarray(j * A.rows, (j + 1) * A.rows);
}

/** The matrix with these columns. `rows` is needed only if there may be none. */
export function fromColumns(
  columns: readonly ArrayLike<number>[],
  rows: number = columns[0]?.length ?? 0,
): DenseMatrix {
  const A = new DenseMatrix(rows, columns.length);
  columns.forEach((column, j) => {
    if (column.length !== rows) throw lengthError(`Column ${j + 1}`, column, rows);
    A.data.set(column, j * rows);
  });
  return A;
}

/** A·x or Aᵀ·x. It calls no kernel, which makes it the quicker way for small matrices. */
export function multiplyVector(
  A: DenseMatrix | SparseMatrix,
  x: ArrayLike<number>,
  { transposed = false }: { readonly transposed?: boolean } = {},
): Float64Array {
  const { rows, columns } = A, y = new Float64Array(transposed ? columns : rows);
  const length = transposed ? rows : columns;
  if (x.length !== length) throw lengthError("The vector", x, length);
  if (A instanceof SparseMatrix) {
    const { columnStarts, rowIndices, values } = A;
    for (let j = 0; j < columns; j++) {
      for (let p = columnStarts[j], end = columnStarts[j + 1]; p < end; p++) {
        if (transposed) y[j] += values[p] * x[rowIndices[p]];
        else y[rowIndices[p]] += values[p] * x[j];
      }
    }
    return y;
  }
  const { data } = A;
  for (let j = 0, p = 0; j < columns; j++) {
    if (transposed) {
      let sum = 0;
      for (let i = 0; i < rows; i++) sum += data[p++] * x[i];
      y[j] = sum;
    } else {
      const entry = x[j];
      for (let i = 0; i < rows; i++) y[i] += data[p++] * entry;
    }
  }
  return y;
}

function lengthError(name: string, vector: ArrayLike<number>, length: number): InputError {
  return new InputError("shape_mismatch", `${name} has ${vector.length} entries, not ${length}.`);
}
