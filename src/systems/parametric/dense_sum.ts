import { NumericalError } from "../../core/mod.ts";
import { type Complex, type Dense, DenseMatrix, joinColumns, toComplex } from "../../linalg/mod.ts";
import { callKernel, updated } from "../../wasm/mod.ts";

/** The dense terms of a reduced model. One kernel call sums, factors and solves. */
export class DenseSum {
  readonly #stack: DenseMatrix;

  constructor(matrices: readonly DenseMatrix[]) {
    this.#stack = joinColumns(matrices);
  }

  solve(weights: readonly Complex[], B: Dense, transposed: boolean): Dense {
    const parts = new Float64Array(2 * weights.length);
    weights.forEach(({ re, im }, k) => {
      parts[2 * k] = re;
      parts[2 * k + 1] = im;
    });
    const real = B instanceof DenseMatrix && weights.every(({ im }) => im === 0);
    const X = real || !(B instanceof DenseMatrix) ? B.clone() : toComplex(B);
    const status = callKernel(
      "denseSumSolve",
      !real,
      transposed ? 1 : 0,
      X.rows,
      weights.length,
      this.#stack.data,
      parts,
      X.columns,
      updated(X.data),
    );
    if (status === 0) return X;
    throw new NumericalError("singular", "The model's matrix is singular at this point.");
  }
}
