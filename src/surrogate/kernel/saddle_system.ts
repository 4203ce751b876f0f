// The system [K P; Pᵀ 0] of a kernel and a trend. With Q an orthonormal basis of P's range and
// Π = I − QQᵀ, the matrix M = ΠKΠ + cQQᵀ is positive definite even where K is not, as for splines.
// So one Cholesky factor serves every kernel, and gives the restricted likelihood too.
import { hasCode, NumericalError } from "../../core/mod.ts";
import {
  add,
  addVectors,
  cholesky,
  type CholeskyFactorization,
  columnOf,
  type DenseMatrix,
  diagonalOf,
  dot,
  identity,
  innerProduct,
  joinColumns,
  largestEntry,
  multiply,
  multiplyVector,
  outerProduct,
  scale,
  solveTriangular,
  subtract,
  subtractVectors,
} from "../../linalg/mod.ts";
import { rangeOf } from "../polynomial_basis.ts";

/** The two parts of a solution: K·weights + P·coefficients is the right-hand side. */
export interface SaddleSolution<T> {
  readonly weights: T;
  readonly coefficients: T;
}

export class SaddleSystem {
  /** The matrix that was factored, with whatever its diagonal had to gain. */
  readonly K: DenseMatrix;
  /** The rank of P. */
  readonly rank: number;
  /** ln det of K on the null space of Pᵀ. */
  readonly logDeterminant: number;
  /** ½ ln det PᵀP, on P's range. */
  readonly logTrendVolume: number;
  readonly #Q: DenseMatrix;
  /** P times this is Q. */
  readonly #toCoefficients: DenseMatrix;
  readonly #KQ: DenseMatrix;
  readonly #factor: CholeskyFactorization<DenseMatrix>;
  readonly #c: number;

  /** Takes K over. If rounding leaves it singular, its diagonal gains the least that helps. */
  constructor(K: DenseMatrix, P: DenseMatrix) {
    const size = K.rows, { Q, toCoefficients, strengths } = rangeOf(P);
    const c = largestEntry(K) || 1, rounding = Number.EPSILON * c;
    let KQ = multiply(K, Q), factor = reliableFactor(projected(K, Q, KQ, c), rounding);
    for (let jitter = size * rounding; !factor; jitter *= 10) {
      if (!(jitter < c)) throw new NumericalError("singular", "The kernel matrix is singular.");
      for (let i = 0; i < size; i++) K.data[i * (size + 1)] += jitter;
      KQ = multiply(K, Q);
      factor = reliableFactor(projected(K, Q, KQ, c), rounding);
    }
    this.K = K;
    this.rank = Q.columns;
    this.logDeterminant = 2 * sumOfLogs(diagonalOf(factor.L)) - this.rank * Math.log(c);
    this.logTrendVolume = sumOfLogs(strengths);
    this.#Q = Q;
    this.#toCoefficients = toCoefficients;
    this.#KQ = KQ;
    this.#factor = factor;
    this.#c = c;
  }

  /** The part of each column that the trend cannot express. */
  withoutTrend(Y: DenseMatrix): DenseMatrix {
    return subtract(Y, multiply(this.#Q, innerProduct(this.#Q, Y)));
  }

  /** Fits the columns of Y, with Pᵀ·weights = 0. */
  solve(Y: DenseMatrix): SaddleSolution<DenseMatrix> {
    const weights = this.withoutTrend(this.#factor.solve(this.withoutTrend(Y)));
    const rest = subtract(innerProduct(this.#Q, Y), innerProduct(this.#KQ, weights));
    return { weights, coefficients: multiply(this.#toCoefficients, rest) };
  }

  /** The solution for the right-hand side [k; p]. It calls no kernel, as it runs once a point. */
  solveOne(k: Float64Array, p: Float64Array): SaddleSolution<Float64Array> {
    const Q = this.#Q, transposed = { transposed: true };
    const b = multiplyVector(this.#toCoefficients, p, transposed);
    const r = subtractVectors(k, multiplyVector(this.#KQ, b));
    const free = subtractVectors(r, multiplyVector(Q, multiplyVector(Q, r, transposed)));
    substituteTwice(this.#factor.L, free);
    const weights = addVectors(free, multiplyVector(Q, b));
    const rest = b.map((_, j) => dot(columnOf(Q, j), k) - dot(columnOf(this.#KQ, j), weights));
    return { weights, coefficients: multiplyVector(this.#toCoefficients, rest) };
  }

  /** The matrix that takes samples to their weights. */
  weightMatrix(): DenseMatrix {
    const T = solveTriangular(this.#factor.L, identity(this.K.rows), { triangle: "lower" });
    return add(innerProduct(T, T), outerProduct(this.#Q, this.#Q), -1 / this.#c);
  }
}

const sumOfLogs = (values: Float64Array) => values.reduce((sum, v) => sum + Math.log(v), 0);

/** ΠKΠ + cQQᵀ, which is K + QGᵀ + GQᵀ with G = ½Q(QᵀKQ + cI) − KQ. */
function projected(K: DenseMatrix, Q: DenseMatrix, KQ: DenseMatrix, c: number): DenseMatrix {
  const G = subtract(scale(add(multiply(Q, innerProduct(Q, KQ)), Q, c), 0.5), KQ);
  return add(K, outerProduct(joinColumns([Q, G]), joinColumns([G, Q])));
}

function reliableFactor(M: DenseMatrix, rounding: number) {
  const size = M.rows, { data } = M;
  // M may be all cancellation, and then its triangles differ by more than `cholesky` accepts.
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < j; i++) data[i + j * size] = data[j + i * size];
  }
  try {
    const factor = cholesky(M);
    return diagonalOf(factor.L).every((pivot) => pivot ** 2 > 4 * rounding) ? factor : undefined;
  } catch (error) {
    if (hasCode(error, "not_positive_definite")) return undefined;
    throw error;
  }
}

/** Overwrites x with (LLᵀ)⁻¹x. */
function substituteTwice({ rows: size, data }: DenseMatrix, x: Float64Array): void {
  for (let j = 0; j < size; j++) {
    const entry = x[j] /= data[j + j * size];
    for (let i = j + 1; i < size; i++) x[i] -= data[i + j * size] * entry;
  }
  for (let j = size - 1; j >= 0; j--) {
    let sum = x[j];
    for (let i = j + 1; i < size; i++) sum -= data[i + j * size] * x[i];
    x[j] = sum / data[j + j * size];
  }
}
