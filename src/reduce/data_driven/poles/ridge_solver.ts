import {
  columnNorms,
  DenseMatrix,
  identity,
  innerProduct,
  joinRows,
  multiply,
  qr,
  scale,
  scaleDiagonally,
  solveTriangular,
  subtract,
} from "../../../linalg/mod.ts";

/**
 * Least squares with columns scaled to norm 1, and a ridge that keeps nearly equal columns from
 * cancelling with huge coefficients.
 */
export class RidgeSolver {
  readonly #Q: DenseMatrix;
  readonly #R: DenseMatrix;
  readonly #scales: Float64Array;

  constructor(A: DenseMatrix, ridge: number) {
    this.#scales = columnNorms(A).map((norm) => norm > 1e-300 ? 1 / norm : 0);
    const scaled = scaleDiagonally(A, { columns: this.#scales });
    const { Q, R } = qr(joinRows([scaled, scale(identity(A.columns), ridge)]));
    this.#Q = Q;
    this.#R = R;
  }

  solve(B: DenseMatrix): DenseMatrix {
    return this.#fromOrthonormal(innerProduct(this.#Q, this.#padded(B)));
  }

  /** What the columns leave of B, with more rows for the ridge's share. */
  remainder(B: DenseMatrix): DenseMatrix {
    const padded = this.#padded(B);
    return subtract(padded, multiply(this.#Q, innerProduct(this.#Q, padded)));
  }

  /** An F with F·Fᵀ = (AᵀA)⁻¹. */
  covarianceFactor(): DenseMatrix {
    return this.#fromOrthonormal(identity(this.#R.rows));
  }

  #padded(B: DenseMatrix): DenseMatrix {
    return joinRows([B, new DenseMatrix(this.#R.rows, B.columns)]);
  }

  #fromOrthonormal(Y: DenseMatrix): DenseMatrix {
    return scaleDiagonally(solveTriangular(this.#R, Y, { triangle: "upper" }), {
      rows: this.#scales,
    });
  }
}
