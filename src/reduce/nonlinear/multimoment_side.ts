import {
  type Dense,
  type DenseMatrix,
  innerProduct,
  multiply,
  OrthonormalBasis,
  singularValues,
  sliceColumns,
  svd,
} from "../../linalg/mod.ts";
import type { KrylovChains } from "./multimoment_space.ts";

/** The linear moments that are kept in reserve, for the narrower basis. */
const SPARE_MOMENTS = 8;
/** With a smaller cosine between them, two bases make a projection that is all but singular. */
const LEAST_COSINE = 1e-8;

/** The vectors that one basis must span, and further ones that it can be widened with. */
export class Side {
  readonly vectors: Dense[] = [];
  readonly #rows: number;
  /** By their place in their sequences, so that all of those grow evenly. */
  readonly #spares: Dense[][] = [];

  constructor(rows: number) {
    this.#rows = rows;
  }

  /** Adds the first moments of a sequence, and returns them. */
  addMoments(chains: KrylovChains, start: Dense, count: number): Dense[] {
    const moments = chains.vectors([start, count + SPARE_MOMENTS]);
    moments.splice(count).forEach((spare, k) => (this.#spares[k] ??= []).push(spare));
    this.vectors.push(...moments);
    return moments;
  }

  /** An orthonormal basis of the vectors, and then of as much of `more` as fits the width. */
  basis(more: readonly Dense[] = [], width = Infinity): DenseMatrix {
    using basis = new OrthonormalBasis(this.#rows);
    for (const block of [...this.vectors, ...more]) if (basis.size < width) basis.append(block);
    return basis.vectors(0, Math.min(width, basis.size));
  }

  /**
   * A basis as wide as `other`. Further moments serve best. But in a lifted model they may all lie
   * among the original states, and then it takes the directions of `other` that it is blind to.
   */
  widened(other: DenseMatrix): DenseMatrix {
    const own = this.basis(), width = other.columns;
    if (own.columns === width) return own;
    const longer = this.basis([...this.#spares.flat(), other], width);
    if (
      own.columns === 0 || singularValues(innerProduct(longer, other))[width - 1] > LEAST_COSINE
    ) {
      return longer;
    }
    const unseen = sliceColumns(svd(innerProduct(own, other), { full: true }).V, own.columns);
    return this.basis([multiply(other, unseen)], width);
  }
}

/** V and W, the narrower one widened. More vectors never spoil a match. */
export function equalWidths(right: Side, left: Side): DenseMatrix[] {
  const V = right.basis(), W = left.basis();
  return V.columns < W.columns ? [right.widened(W), W] : [V, left.widened(V)];
}
