import {
  add,
  columnOf,
  columnVector,
  DenseMatrix,
  factorSparse,
  innerProduct,
  lu,
  multiply,
  type RealMatrix,
  SparseMatrix,
  toDense,
  transpose,
} from "../../linalg/mod.ts";

/** The steps (E − Δt·A)·xₖ = E·xₖ₋₁ + fₖ, with a column for each k. */
export interface Recurrence extends Disposable {
  forward(start: Float64Array, forcing: DenseMatrix): DenseMatrix;
  /** The solution of (E − Δt·A)ᵀ·λₖ = Eᵀ·λₖ₊₁ + fₖ that is zero after the last step. */
  backward(forcing: DenseMatrix): DenseMatrix;
}

/** Up to this order, a product with the step's own matrix is quicker than a sparse solve. */
const SMALL_ORDER = 100;

export function implicitEuler(E: RealMatrix, A: RealMatrix, timeStep: number): Recurrence {
  const left = add(E, A, -timeStep);
  return left instanceof SparseMatrix && left.rows > SMALL_ORDER
    ? sparseRecurrence(E, left)
    : denseRecurrence(E, toDense(left));
}

/** Adds the matrix's transpose times the vector at `start` in `from` to that at `end` in `to`. */
function addImage(
  { rows, data }: DenseMatrix,
  from: Float64Array,
  start: number,
  to: Float64Array,
  end: number,
): void {
  for (let i = 0, p = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < rows; j++) sum += data[p++] * from[start + j];
    to[end + i] += sum;
  }
}

function denseRecurrence(E: RealMatrix, left: DenseMatrix): Recurrence {
  const factors = lu(left), size = left.rows, step = factors.solve(toDense(E));
  return {
    forward(start, forcing) {
      const X = factors.solve(forcing), rows = transpose(step), { data } = X;
      addImage(rows, start, 0, data, 0);
      for (let at = size; at < data.length; at += size) addImage(rows, data, at - size, data, at);
      return X;
    },
    backward(forcing) {
      const sums = forcing.clone(), { data } = sums;
      for (let at = data.length - size; at > 0; at -= size) {
        addImage(step, data, at, data, at - size);
      }
      return factors.solve(sums, { operation: "transpose" });
    },
    [Symbol.dispose]: () => factors[Symbol.dispose](),
  };
}

function sparseRecurrence(E: RealMatrix, left: SparseMatrix): Recurrence {
  const factors = factorSparse(left);
  function sweep(first: Float64Array, forcing: DenseMatrix, backward: boolean): DenseMatrix {
    const X = new DenseMatrix(forcing.rows, forcing.columns);
    for (let done = 0, x = columnVector(first); done < X.columns; done++) {
      const k = backward ? X.columns - 1 - done : done;
      const right = add(
        backward ? innerProduct(E, x) : multiply(E, x),
        columnVector(columnOf(forcing, k)),
      );
      x = factors.solve(right, { operation: backward ? "transpose" : "plain" });
      columnOf(X, k).set(x.data);
    }
    return X;
  }
  return {
    forward: (start, forcing) => sweep(start, forcing, false),
    backward: (forcing) => sweep(new Float64Array(left.rows), forcing, true),
    [Symbol.dispose]: () => factors[Symbol.dispose](),
  };
}
