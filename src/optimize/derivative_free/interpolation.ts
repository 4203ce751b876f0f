import {
  columnOf,
  DenseMatrix,
  dot,
  fromColumns,
  innerProduct,
  inverse,
  multiply,
  multiplyVector,
  outerProduct,
  scaleDiagonally,
  scaleVector,
  symmetricPart,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { Quadratic } from "./quadratic.ts";

/** What one more point would do to the interpolation. */
export interface Insertion {
  /** The value of each Lagrange function there. */
  readonly lagrange: Float64Array;
  /** The determinant's factor for adding it, as a share of the most that its distance allows. */
  readonly novelty: number;
  /** The factor for putting it in the place of each point. */
  readonly exchange: Float64Array;
}

/**
 * Interpolation by the quadratic whose Hessian has the least Frobenius norm (Powell, 2004). The
 * system is inverted afresh for every set of points, so that no rounding piles up.
 */
export class Interpolation {
  /** The points, as steps from the centre. */
  readonly offsets: readonly Float64Array[];
  readonly distances: Float64Array;
  /** The median distance, in units of which the system is set up. */
  readonly #unit: number;
  readonly #Y: DenseMatrix;
  readonly #inverse: DenseMatrix;

  /** @throws {NumericalError} `"singular"` if the points do not determine such a quadratic. */
  constructor(offsets: readonly Float64Array[]) {
    const count = offsets.length, n = offsets[0].length, size = count + 1 + n;
    this.offsets = offsets;
    this.distances = Float64Array.from(offsets, vectorNorm);
    this.#unit = this.distances.toSorted()[count >> 1] || 1;
    const Y = this.#Y = fromColumns(offsets.map((y) => scaleVector(y, 1 / this.#unit)));
    const products = innerProduct(Y, Y).data, W = new DenseMatrix(size, size), { data } = W;
    for (let j = 0; j < count; j++) {
      for (let i = 0; i < count; i++) data[i + j * size] = products[i + j * count] ** 2 / 2;
      for (let a = 0, i = count; a <= n; a++, i++) {
        data[i + j * size] = data[j + i * size] = a === 0 ? 1 : Y.data[a - 1 + j * n];
      }
    }
    // Far points would otherwise dwarf the others by the fourth power of their distance.
    const balance = new Float64Array(size).fill(1);
    for (let i = 0; i < count; i++) balance[i] = 1 / Math.max(1, products[i * (count + 1)]);
    const both = { rows: balance, columns: balance };
    this.#inverse = scaleDiagonally(inverse(scaleDiagonally(W, both)), both);
  }

  /** The quadratic that takes these values at the points. */
  through(values: Float64Array): Quadratic {
    const padded = new Float64Array(this.#inverse.rows);
    padded.set(values);
    return this.#quadratic(multiplyVector(this.#inverse, padded));
  }

  /** q(y) − q(0) at every point y. */
  changesOf({ gradient, hessian }: Quadratic): Float64Array {
    const HY = multiply(hessian, this.#Y), unit = this.#unit;
    return Float64Array.from(
      this.offsets,
      (y, i) => dot(gradient, y) + unit * dot(columnOf(HY, i), y) / 2,
    );
  }

  /** The quadratic that is 1 at one point and 0 at the others. */
  lagrange(point: number): Quadratic {
    return this.#quadratic(columnOf(this.#inverse, point));
  }

  #quadratic(solution: Float64Array): Quadratic {
    const count = this.offsets.length, unit = this.#unit;
    const columns = scaleVector(solution.subarray(0, count), 1 / unit ** 2);
    return {
      value: solution[count],
      gradient: scaleVector(solution.subarray(count + 1), 1 / unit),
      hessian: symmetricPart(outerProduct(scaleDiagonally(this.#Y, { columns }), this.#Y)),
    };
  }

  /** The effect of a point at the end of this step. */
  insertion(step: Float64Array): Insertion {
    const count = this.offsets.length, s = scaleVector(step, 1 / this.#unit);
    const column = new Float64Array(this.#inverse.rows), own = dot(s, s) ** 2 / 2;
    column.set(multiplyVector(this.#Y, s, { transposed: true }).map((p) => p * p / 2));
    column[count] = 1;
    column.set(s, count + 1);
    const solution = multiplyVector(this.#inverse, column), lagrange = solution.slice(0, count);
    const unexplained = Math.max(0, own - dot(column, solution));
    const exchange = lagrange.map((l, i) =>
      Math.abs(this.#inverse.get(i, i)) * unexplained + l * l
    );
    return { novelty: unexplained / own, exchange, lagrange };
  }
}
