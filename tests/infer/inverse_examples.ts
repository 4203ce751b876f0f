// Small inverse problems, and their answers by ml-matrix's dense algebra.
import { inverse, Matrix } from "npm:ml-matrix@^6.15.1";
import { multiplyVector, tabulate, toDense } from "../../src/linalg/mod.ts";
import { assertMatrixClose, randomReal } from "../support/matrices.ts";

export const plain = (A) => new Matrix(toDense(A).to2DArray());
export const column = (x) => Matrix.columnVector(Array.from(x));

export function assertVectorClose(actual, expected, tolerance: number) {
  assertMatrixClose(column(actual), expected.rows ? expected : column(expected), tolerance);
}

export function definite(n: number, seed: number): Matrix {
  const A = plain(randomReal(n, n, seed));
  return A.mmul(A.transpose()).add(Matrix.eye(n));
}

export function matrixFree(matrix) {
  const G = toDense(matrix);
  return {
    rows: G.rows,
    columns: G.columns,
    apply: (x) => Promise.resolve(multiplyVector(G, x)),
    adjoint: (y) => multiplyVector(G, y, { transposed: true }),
  };
}

/** Smoothing by a Gaussian kernel, whose singular values fall to rounding. */
export function blur(rows: number, columns: number, width = 0.08) {
  const kernel = (i, j) => Math.exp(-(((i / rows - j / columns) / width) ** 2)) / columns / width;
  return tabulate(rows, columns, kernel);
}

export function differences(n: number) {
  return tabulate(n - 1, n, (i, j) => j === i ? -1 : j === i + 1 ? 1 : 0);
}

/** The textbook posterior, from the covariance of the noise and the precision of the prior. */
export function densePosterior(forward, data, noise, precision, priorMean?) {
  const G = plain(forward), weighted = G.transpose().mmul(inverse(plain(noise)));
  const covariance = inverse(weighted.mmul(G).add(plain(precision)));
  const start = priorMean ? column(priorMean) : new Matrix(G.columns, 1);
  const gain = covariance.mmul(weighted);
  return { covariance, gain, mean: gain.mmul(column(data).sub(G.mmul(start))).add(start) };
}
