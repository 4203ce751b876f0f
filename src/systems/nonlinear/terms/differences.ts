// Jacobians by forward differences.
import { DenseMatrix, type SparseMatrix, transpose } from "../../../linalg/mod.ts";

/** A value moved by enough to rise above rounding, and little enough for tiny quantities. */
export function nudged(value: number): number {
  const size = Math.max(Math.abs(value), 1e-5);
  return value + Math.sqrt(Number.EPSILON) * Math.max(size, Math.sqrt(size));
}

type Evaluate = (state: Float64Array) => ArrayLike<number>;

export function denseDifferences(evaluate: Evaluate, state: Float64Array): DenseMatrix {
  const n = state.length, base = Float64Array.from(evaluate(state)), J = new DenseMatrix(n, n);
  const moved = state.slice();
  for (let j = 0; j < n; j++) {
    moved[j] = nudged(state[j]);
    const value = evaluate(moved), step = moved[j] - state[j];
    for (let i = 0; i < n; i++) J.data[i + j * n] = (value[i] - base[i]) / step;
    moved[j] = state[j];
  }
  return J;
}

/** Groups of columns without a common row, found greedily (Curtis, Powell and Reid, 1974). */
export function columnGroups(pattern: SparseMatrix): number[][] {
  const byRow = transpose(pattern), groups: number[][] = [];
  const groupOf = new Int32Array(pattern.columns), barredFor: number[] = [];
  for (let j = 0; j < pattern.columns; j++) {
    for (const i of rowsOf(pattern, j)) {
      for (const other of rowsOf(byRow, i)) if (other < j) barredFor[groupOf[other]] = j;
    }
    while (barredFor[groupOf[j]] === j) groupOf[j]++;
    (groups[groupOf[j]] ??= []).push(j);
  }
  return groups;
}

function rowsOf({ rowIndices, columnStarts }: SparseMatrix, column: number): Int32Array {
  return rowIndices.subarray(columnStarts[column], columnStarts[column + 1]);
}

export function groupedDifferences(
  evaluate: Evaluate,
  state: Float64Array,
  pattern: SparseMatrix,
  groups: readonly (readonly number[])[],
): SparseMatrix {
  const { columnStarts, rowIndices } = pattern, values = new Float64Array(pattern.nonzeros);
  const base = Float64Array.from(evaluate(state));
  for (const group of groups) {
    const moved = state.slice();
    for (const j of group) moved[j] = nudged(state[j]);
    const value = evaluate(moved);
    for (const j of group) {
      for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
        values[p] = (value[rowIndices[p]] - base[rowIndices[p]]) / (moved[j] - state[j]);
      }
    }
  }
  return pattern.withValues(values);
}
