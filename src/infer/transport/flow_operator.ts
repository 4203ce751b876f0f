// The matrix K + C(u) at each step: assembled there, or combined from those of a few modes.
import {
  add,
  columnOf,
  DenseMatrix,
  fromColumns,
  innerProduct,
  multiply,
  multiplyVector,
  type RealMatrix,
} from "../../linalg/mod.ts";

export interface FlowOperator {
  /** Whether every step has the same matrix. */
  readonly steady: boolean;
  at(step: number): RealMatrix;
  project(V: DenseMatrix): FlowOperator;
}

export const galerkin = (A: RealMatrix, V: DenseMatrix): DenseMatrix =>
  innerProduct(V, multiply(A, V));

/** Its projection still costs the full size at every step. */
export function assembledOperator(at: (step: number) => RealMatrix): FlowOperator {
  return { steady: false, at, project: (V) => assembledOperator((step) => galerkin(at(step), V)) };
}

/** `constant` plus the sum of the terms, weighted by a column of `amplitudes` for each step. */
export function affineOperator(
  constant: RealMatrix,
  terms: readonly RealMatrix[] = [],
  amplitudes: DenseMatrix = new DenseMatrix(0, 0),
): FlowOperator {
  const project = (V: DenseMatrix) =>
    affineOperator(galerkin(constant, V), terms.map((term) => galerkin(term, V)), amplitudes);
  if (terms.length === 0) return { steady: true, at: () => constant, project };
  const stacked = terms.every((term) => term instanceof DenseMatrix)
    ? fromColumns(terms.map(({ data }) => data))
    : undefined;
  function at(step: number): RealMatrix {
    const weights = columnOf(amplitudes, step), { rows } = constant;
    return stacked
      ? add(constant, new DenseMatrix(rows, rows, multiplyVector(stacked, weights)))
      : terms.reduce((sum, term, j) => add(sum, term, weights[j]), constant);
  }
  return { steady: false, at, project };
}
