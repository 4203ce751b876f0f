// Dense algebra for small matrices without the kernels, which outweigh a whole edge function.
import { NumericalError } from "../../core/mod.ts";
import { ComplexMatrix, type Dense, DenseMatrix, toComplex } from "../../linalg/mod.ts";

/** Adds (re + i·im) times `count` complex entries of `from` to those of `to`. Offsets count reals. */
function addMultiple(
  [to, target]: readonly [Float64Array, number],
  [from, source]: readonly [Float64Array, number],
  count: number,
  re: number,
  im: number,
): void {
  if (re === 0 && im === 0) return;
  for (const end = source + 2 * count; source < end; source += 2, target += 2) {
    to[target] += re * from[source] - im * from[source + 1];
    to[target + 1] += re * from[source + 1] + im * from[source];
  }
}

/** D + C·X */
export function plainProduct(C: Dense, X: Dense, D: Dense): ComplexMatrix {
  const left = toComplex(C).data, right = toComplex(X).data, sum = toComplex(D).clone();
  for (let j = 0; j < X.columns; j++) {
    for (let k = 0, p = 2 * j * X.rows; k < X.rows; k++, p += 2) {
      const column = [sum.data, 2 * j * C.rows] as const;
      addMultiple(column, [left, 2 * k * C.rows], C.rows, right[p], right[p + 1]);
    }
  }
  return sum;
}

/** The rows of [K, B], each scaled so that its largest entry in K is about 1. */
function scaledRows(K: Dense, B: Dense): Float64Array[] {
  const n = K.rows, data = new Float64Array(2 * n * (n + B.columns));
  data.set(toComplex(K).data);
  data.set(toComplex(B).data, 2 * n * n);
  return Array.from({ length: n }, (_, i) => {
    const row = new Float64Array(data.length / n);
    let largest = 0;
    for (let j = 0; j < row.length; j++) {
      row[j] = data[(j >> 1) * 2 * n + 2 * i + (j & 1)];
      if (j < 2 * n) largest = Math.max(largest, Math.abs(row[j]));
    }
    const scale = largest > 0 ? 2 ** -Math.round(Math.log2(largest)) : 1;
    for (let j = 0; j < row.length; j++) row[j] *= scale;
    return row;
  });
}

/** K⁻¹·B by Gaussian elimination with scaled partial pivoting, or nothing if a pivot is zero. */
export function plainSolve(K: Dense, B: Dense): ComplexMatrix | undefined {
  const n = K.rows, m = B.columns, rows = scaledRows(K, B);
  const size = (row: Float64Array, k: number) => Math.abs(row[2 * k]) + Math.abs(row[2 * k + 1]);
  for (let k = 0, p = 0; k < n; k++, p += 2) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (size(rows[i], k) > size(rows[best], k)) best = i;
    const chosen = rows[best], length = size(chosen, k);
    if (!(length > 0)) return undefined;
    // Dividing by the length first keeps the squares in range.
    const re = chosen[p] / length, im = chosen[p + 1] / length;
    const squared = (re * re + im * im) * length, pivot = new Float64Array(chosen.length);
    addMultiple([pivot, p], [chosen, p], n + m - k, re / squared, -im / squared);
    rows[best] = rows[k];
    rows[k] = pivot;
    for (const row of rows.slice(k + 1)) {
      addMultiple([row, p], [pivot, p], n + m - k, -row[p], -row[p + 1]);
    }
  }
  const X = new ComplexMatrix(n, m);
  for (let i = n - 1; i >= 0; i--) {
    const row = rows[i];
    for (let k = i + 1; k < n; k++) {
      addMultiple([row, 2 * n], [rows[k], 2 * n], m, -row[2 * k], -row[2 * k + 1]);
    }
    for (let j = 0; j < m; j++) X.set(i, j, { re: row[2 * (n + j)], im: row[2 * (n + j) + 1] });
  }
  return X;
}

// At a norm of 1/16, the first term left out is below the unit roundoff.
const SCALED_NORM = 1 / 16, TAYLOR_TERMS = 9;

/**
 * e^A by scaling and squaring. It squares F = e^X − I as 2F + F², so that slow modes are not lost
 * beside the identity when a stiff model needs many halvings.
 */
export function plainExponential(A: DenseMatrix): DenseMatrix {
  const n = A.rows, norm = A.norm("frobenius");
  if (!Number.isFinite(norm)) throw new NumericalError("unstable", "The model's rates overflow.");
  const halvings = Math.max(0, Math.ceil(Math.log2(norm / SCALED_NORM)));
  const times = (M: DenseMatrix, factor: number) =>
    new DenseMatrix(n, n, M.data.map((entry) => entry * factor));
  let F = new DenseMatrix(n, n);
  for (let k = TAYLOR_TERMS; k >= 1; k--) {
    const X = times(A, 2 ** -halvings / k);
    F = plainProduct(X, F, X).real();
  }
  for (let k = 0; k < halvings; k++) F = plainProduct(F, F, times(F, 2)).real();
  for (let i = 0; i < n; i++) F.data[i * (n + 1)]++;
  return F;
}
