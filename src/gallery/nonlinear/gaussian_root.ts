import { type DenseMatrix, multiply, symmetricEigen, tabulate } from "../../linalg/mod.ts";

/**
 * The symmetric root of the covariance exp(−(d/length)²) of equally spaced points. Times standard
 * normal numbers, it gives a draw of that process, whatever signs the eigenvectors have.
 */
export function gaussianRoot(count: number, spacing: number, length: number): DenseMatrix {
  const { values, vectors } = symmetricEigen(
    tabulate(count, count, (i, j) => Math.exp(-(((i - j) * spacing / length) ** 2))),
  );
  // Rounding makes the least eigenvalues negative.
  const roots = values.map((value) => Math.sqrt(Math.max(value, 0)));
  const scaled = tabulate(count, count, (i, j) => vectors.get(i, j) * roots[j]);
  return multiply(scaled, vectors, { right: "transpose" });
}
