import {
  blockMatrix,
  DenseMatrix,
  joinColumns,
  multiply,
  OrthonormalBasis,
  sliceColumns,
} from "../../../linalg/mod.ts";
import { ParametricMatrix, type ParametricModel } from "../../../systems/mod.ts";

/**
 * The triangular factor of [B₁ …, K₁·V, K₂·V, …], cut into the same blocks. A residual has the same
 * norm in these coordinates, and keeps the digits that a Gram matrix would lose.
 */
export class ResidualFactor implements Disposable {
  size = 0;
  readonly #full: ParametricModel;
  readonly #range: OrthonormalBasis;
  readonly #loads: readonly DenseMatrix[];
  readonly #images: DenseMatrix[][];

  constructor(full: ParametricModel) {
    const { K, B } = full.matrices;
    this.#full = full;
    this.#range = new OrthonormalBasis(full.order, { tolerance: 0 });
    this.#loads = B.terms.map(({ matrix }) => this.#range.append(matrix).coefficients);
    this.#images = K!.terms.map(() => []);
  }

  /** Takes in new vectors of the basis. */
  extend(V: DenseMatrix): void {
    const { columns } = V, { terms } = this.#full.matrices.K!;
    const { coefficients } = this.#range.append(...terms.map(({ matrix }) => multiply(matrix, V)));
    this.#images.forEach((blocks, k) =>
      blocks.push(sliceColumns(coefficients, k * columns, (k + 1) * columns))
    );
    this.size += columns;
  }

  /** What takes the places of K·V and B in a residual. */
  matrices(): { K: ParametricMatrix; B: ParametricMatrix } {
    const { space, matrices: { K, B } } = this.#full;
    const padded = (block: DenseMatrix) =>
      blockMatrix([[block], [new DenseMatrix(this.#range.size - block.rows, block.columns)]]);
    return {
      K: new ParametricMatrix(K!.map((_, k) => joinColumns(this.#images[k].map(padded))), space),
      B: new ParametricMatrix(B.map((_, k) => padded(this.#loads[k])), space),
    };
  }

  [Symbol.dispose](): void {
    this.#range[Symbol.dispose]();
  }
}
