import {
  addVectors,
  columnOf,
  type DenseMatrix,
  dot,
  identity,
  innerProduct,
  multiplyVector,
  sliceColumns,
  symmetricEigen,
} from "../../linalg/mod.ts";

/** A regression with independent errors of one unknown variance. */
export interface Regression {
  readonly factors: Float64Array;
  readonly residual: Float64Array;
  readonly variance: number;
  /** But for a constant. */
  readonly logLikelihood: number;
}

const MOST_ROUNDS = 12;
const TRANSPOSED = { transposed: true };

/**
 * Regresses the first column on the k others, whose factors are normal about 1/k with deviation 1.
 * The variance is found by expectation-maximization, in the eigenvectors of their Gram matrix.
 */
export function regressFactors(columns: DenseMatrix): Regression {
  const { rows } = columns, target = columnOf(columns, 0), U = sliceColumns(columns, 1);
  const count = U.columns, expected = new Float64Array(count).fill(1 / count);
  const surprise = addVectors(target, multiplyVector(U, expected), -1);
  const { values, vectors } = count > 1
    ? symmetricEigen(innerProduct(U, U))
    : { values: expected.map(() => dot(U.data, U.data)), vectors: identity(count) };
  const rounding = 1e-14 * Math.max(0, ...values),
    strengths = values.map((value) => Math.max(value, rounding));
  const pulls = multiplyVector(vectors, multiplyVector(U, surprise, TRANSPOSED), TRANSPOSED);
  const least = Number.EPSILON ** 2 * dot(target, target) / rows + 1e-300;
  let variance = Math.min(dot(surprise, surprise), dot(target, target)) / rows + least;
  for (let round = 1;; round++) {
    const shift = multiplyVector(vectors, pulls.map((pull, j) => pull / (strengths[j] + variance)));
    const residual = addVectors(surprise, multiplyVector(U, shift), -1),
      squares = dot(residual, residual);
    const spent = strengths.reduce((sum, strength) => sum + strength / (strength + variance), 0);
    const next = (squares + variance * spent) / rows + least;
    if (round === MOST_ROUNDS || !(Math.abs(next - variance) > 0.1 * variance)) {
      const volume = strengths.reduce((sum, strength) => sum + Math.log(strength + variance), 0);
      const misfit = squares / variance + dot(shift, shift);
      const logLikelihood = -((rows - count) * Math.log(variance) + misfit + volume) / 2;
      return { factors: addVectors(expected, shift), residual, variance, logLikelihood };
    }
    variance = next;
  }
}
