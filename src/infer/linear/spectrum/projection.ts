// The SVD of a map G after projection on a growing subspace of its range. Every method ends here.
import {
  DenseMatrix,
  innerProduct,
  joinColumns,
  multiply,
  OrthonormalBasis,
  scaleDiagonally,
  sliceColumns,
  svd,
  symmetricEigen,
  symmetricPart,
  transpose,
} from "../../../linalg/mod.ts";
import { checkSemidefinite } from "../covariance/failures.ts";
import type { Covariance } from "../covariance/types.ts";
import type { BlockMap } from "../linear_map.ts";

/** Ritz triplets, as coordinates in the two bases. */
export interface Ritz {
  readonly left: DenseMatrix;
  readonly values: Float64Array;
  readonly right: DenseMatrix;
}

export const ROUNDING = 1e-14;

/** Blocks side by side, with zeros below the shorter ones. */
export function joinRagged(blocks: readonly DenseMatrix[], rows: number): DenseMatrix {
  const joined = new DenseMatrix(rows, blocks.reduce((sum, block) => sum + block.columns, 0));
  let next = 0;
  for (const { data, rows: length, columns } of blocks) {
    for (let j = 0; j < columns; j++) {
      joined.data.set(data.subarray(j * length, (j + 1) * length), rows * next++);
    }
  }
  return joined;
}

/**
 * Keeps MᵀU = V·C for orthonormal U and V. M is G·L, or G itself if the covariance has no factor,
 * and then the covariance weights V's span. No product MᵀM is formed, so small values survive.
 */
export class Projection implements Disposable {
  readonly left: OrthonormalBasis;
  readonly right: OrthonormalBasis;
  readonly #map: BlockMap;
  readonly #covariance: Covariance;
  readonly #coefficients: DenseMatrix[] = [];
  /** Γ·V, block by block, if there is no factor. */
  readonly #weighted: DenseMatrix[] = [];
  #projected = 0;

  constructor(map: BlockMap, covariance: Covariance) {
    const tolerance = ROUNDING;
    this.left = new OrthonormalBasis(map.rows, { tolerance });
    this.right = new OrthonormalBasis(covariance.factor?.columns ?? map.columns, { tolerance });
    this.#map = map;
    this.#covariance = covariance;
  }

  /** How many left vectors the adjoint has been applied to. */
  get projected(): number {
    return this.#projected;
  }

  /** Vectors of the range, from any that are as long as the right ones. */
  image(X: DenseMatrix): Promise<DenseMatrix> {
    const covariance = this.#covariance;
    return this.#map.apply(covariance.factor?.apply(X) ?? covariance.multiply(X));
  }

  /** Applies the adjoint to the left vectors that are new, and returns the new right vectors. */
  async project(): Promise<DenseMatrix> {
    const { factor } = this.#covariance, known = this.right.size;
    const B = await this.#map.adjoint(this.left.vectors(this.#projected));
    this.#projected = this.left.size;
    this.#coefficients.push(this.right.append(factor?.adjoint(B) ?? B).coefficients);
    const added = this.right.vectors(known);
    if (!factor) this.#weighted.push(this.#covariance.multiply(added));
    return added;
  }

  ritz(): Ritz {
    const C = joinRagged(this.#coefficients, this.right.size);
    if (this.#covariance.factor || this.right.size === 0) {
      const { U, values, V } = svd(transpose(C));
      return { left: U, values, right: V };
    }
    const gram = symmetricPart(this.right.adjointTimes(joinColumns(this.#weighted)));
    const { values: variances, vectors } = symmetricEigen(gram);
    checkSemidefinite("The covariance", variances);
    const first = variances.filter((value) => value <= ROUNDING * variances.at(-1)!).length;
    const roots = variances.subarray(first).map(Math.sqrt), kept = sliceColumns(vectors, first);
    const { U, values, V } = svd(innerProduct(C, scaleDiagonally(kept, { columns: roots })));
    const inverseRoot = scaleDiagonally(kept, { columns: roots.map((root) => 1 / root) });
    return { left: U, values, right: multiply(inverseRoot, V) };
  }

  /** The vectors of the leading triplets. */
  vectors(
    { left, right }: Ritz,
    count: number,
  ): { U: DenseMatrix; directions: DenseMatrix; V: DenseMatrix | undefined } {
    const { factor } = this.#covariance, coordinates = sliceColumns(right, 0, count);
    const U = this.left.combine(sliceColumns(left, 0, count));
    if (!factor) {
      const weighted = joinRagged(this.#weighted, this.#map.columns);
      return { U, directions: multiply(weighted, coordinates), V: undefined };
    }
    const V = this.right.combine(coordinates);
    return { U, directions: factor.apply(V), V };
  }

  [Symbol.dispose](): void {
    this.left[Symbol.dispose]();
    this.right[Symbol.dispose]();
  }
}
