import { columnOf, DenseMatrix, dot, multiplyVector } from "../../../../linalg/mod.ts";
import { accumulate } from "../../../../optimize/mod.ts";
import { type Block, product } from "./equations.ts";

/**
 * The derivatives of ⟨W, block(p)·X⟩ in the parameters. It applies each term to X and to W once, so
 * that a Hessian product touches no term.
 */
export class BlockSlopes {
  readonly block: Block;
  readonly gradient: Float64Array;
  /** For each parameter, ∂matrix·map(X) and ∂matrixᵀ·W as one column. */
  readonly #forward: DenseMatrix;
  readonly #backward: DenseMatrix;
  readonly #curvature: DenseMatrix;
  readonly #columns: number;

  constructor(block: Block, point: Float64Array, X: DenseMatrix, W: DenseMatrix) {
    const mapped = block.map?.(X, false) ?? X, d = point.length, moves = block.of === "state";
    this.block = block;
    this.#columns = X.columns;
    this.#forward = new DenseMatrix(W.data.length, d);
    this.#backward = new DenseMatrix(moves ? mapped.data.length : 0, d);
    this.#curvature = new DenseMatrix(d, d);
    for (const { matrix, coefficient, factor } of block.matrix.terms) {
      if (coefficient.variables.length === 0) continue;
      const weight = block.sign * (factor as number), slopes = coefficient.gradient(point);
      const image = product(matrix, mapped).data, back = moves && product(matrix, W, true).data;
      for (const i of coefficient.variables) {
        accumulate(columnOf(this.#forward, i), image, weight * slopes[i]);
        if (back) accumulate(columnOf(this.#backward, i), back, weight * slopes[i]);
      }
      const curvature = coefficient.hessian(point).data;
      accumulate(this.#curvature.data, curvature, weight * dot(W.data, image));
    }
    this.gradient = multiplyVector(this.#forward, W.data, { transposed: true });
  }

  /** The block's derivative along v, times X. */
  along(v: Float64Array): DenseMatrix {
    return new DenseMatrix(this.block.matrix.rows, this.#columns, multiplyVector(this.#forward, v));
  }

  /** The transpose of that derivative, times W. */
  transposedAlong(v: Float64Array): DenseMatrix {
    const { matrix, map } = this.block;
    const back = new DenseMatrix(matrix.columns, this.#columns, multiplyVector(this.#backward, v));
    return map?.(back, true) ?? back;
  }

  /** The change of the gradient along v, given those of the state and of W. */
  gradientChange(
    v: Float64Array,
    stateChange: DenseMatrix | undefined,
    weightChange: DenseMatrix,
  ): Float64Array {
    const change = multiplyVector(this.#curvature, v), { of, map } = this.block;
    accumulate(change, multiplyVector(this.#forward, weightChange.data, { transposed: true }), 1);
    if (of === "state" && stateChange) {
      const { data } = map?.(stateChange, false) ?? stateChange;
      accumulate(change, multiplyVector(this.#backward, data, { transposed: true }), 1);
    }
    return change;
  }
}
