// The offline half of the error bounds of a coercive steady model.
import { NumericalError } from "../../core/mod.ts";
import {
  add,
  columnOf,
  DenseMatrix,
  type Factorization,
  joinColumns,
  multiply,
  OrthonormalBasis,
  scale,
  sliceColumns,
  symmetricPart,
  toSparse,
  transpose,
} from "../../linalg/mod.ts";
import type { Certificate, ParametricModel, TermRange } from "../../systems/mod.ts";
import { choleskyIfDefinite, termRanges } from "./term_ranges.ts";

/**
 * Keeps the Riesz representers of all parts of the residual in one basis, orthonormal in the energy
 * inner product. A residual's dual norm is then the length of a short vector, and keeps the digits
 * that a Gram matrix would lose (Buhr, Engwer, Ohlberger and Rave, 2014).
 */
export class Certifier implements Disposable {
  readonly ranges: readonly TermRange[];
  readonly #full: ParametricModel;
  readonly #factors: Factorization<DenseMatrix>;
  readonly #representers: OrthonormalBasis;
  readonly #ports: readonly DenseMatrix[];
  /** For Kₖ, and then for Kₖᵀ unless all are symmetric: each term's blocks of coordinates so far. */
  readonly #images: DenseMatrix[][][];

  constructor(full: ParametricModel<"steady">, reference: Float64Array) {
    const { K, B, C } = full.matrices;
    const weights = K.coefficients(reference).map((x, k) => x * (K.terms[k].factor as number));
    const parts = K.terms.map(({ matrix }) => symmetricPart(toSparse(matrix)));
    const X = parts.map((S, k) => scale(S, weights[k])).reduce((sum, S) => add(sum, S));
    const factors = choleskyIfDefinite(X);
    if (!factors) {
      throw new NumericalError(
        "not_positive_definite",
        `The model is not coercive: K + Kᵀ is not positive definite at ` +
          `${JSON.stringify(full.space.named(reference))}. reduce takes it, without a bound.`,
      );
    }
    this.#full = full;
    this.#factors = factors;
    this.ranges = termRanges(parts, X, factors).map((range, k) => ({
      reference: weights[k],
      ...range,
    }));
    this.#representers = new OrthonormalBasis(full.order, { innerProduct: X, tolerance: 0 });
    this.#ports = [
      B.terms.map(({ matrix }) => matrix),
      C.terms.map(({ matrix }) => transpose(matrix)),
    ]
      .map((blocks) => this.#coordinates(joinColumns(blocks)));
    this.#images = (full.operator.symmetric ? [0] : [0, 1]).map(() => parts.map(() => []));
  }

  /** Takes in new vectors of the reduced basis. */
  extend(V: DenseMatrix): void {
    const { terms } = this.#full.matrices.K!;
    this.#images.forEach((side, transposed) => {
      const left = transposed ? "transpose" : "plain", { columns } = V;
      const all = this.#coordinates(
        joinColumns(terms.map(({ matrix }) => multiply(matrix, V, { left }))),
      );
      side.forEach((blocks, k) => blocks.push(sliceColumns(all, k * columns, (k + 1) * columns)));
    });
  }

  certificate(): Certificate {
    const [loads, sensors] = this.#ports.map((block) => this.#padded([block]));
    const [images, transposedImages] = this.#images.map((side) => this.#padded(side.flat()));
    return { ranges: this.ranges, loads, sensors, images, transposedImages };
  }

  #coordinates(functionals: DenseMatrix): DenseMatrix {
    return this.#representers.append(this.#factors.solve(functionals)).coefficients;
  }

  /** The blocks side by side, with zeros for the representers that came after each. */
  #padded(blocks: readonly DenseMatrix[]): DenseMatrix {
    const width = blocks.reduce((sum, { columns }) => sum + columns, 0);
    const joined = new DenseMatrix(this.#representers.size, width);
    let next = 0;
    for (const block of blocks) {
      for (let j = 0; j < block.columns; j++) columnOf(joined, next++).set(columnOf(block, j));
    }
    return joined;
  }

  [Symbol.dispose](): void {
    this.#factors[Symbol.dispose]();
    this.#representers[Symbol.dispose]();
  }
}
