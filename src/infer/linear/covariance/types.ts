import type { DenseMatrix, MatrixLike } from "../../../linalg/mod.ts";
import type { SeedOptions } from "../../../random/mod.ts";

/** A symmetric matrix: a multiple of the identity, a diagonal, or all of it, dense or sparse. */
export type SymmetricInput = number | ArrayLike<number> | MatrixLike;

/** A factor L that is known by its action. Its functions are synchronous. */
export interface FactorOperator {
  /** The size of the covariance. */
  readonly rows: number;
  /** The length of z. */
  readonly columns: number;
  /** L·z. */
  apply(z: Float64Array): ArrayLike<number>;
  /** Lᵀ·x. */
  adjoint(x: Float64Array): ArrayLike<number>;
}

/** A covariance Γ that is known by its action. Its functions are synchronous. */
export interface CovarianceOperator {
  /** The length of x, where nothing else tells it. */
  readonly size?: number;
  /** Γ·x. */
  apply(x: Float64Array): ArrayLike<number>;
  /** Γ⁻¹·x. Default: found by iteration, if it is needed. */
  solve?(x: Float64Array): ArrayLike<number>;
  /** The diagonal of Γ. Default: found by a product for each entry, if it is needed. */
  readonly variances?: ArrayLike<number>;
}

/**
 * The ways to state a covariance Γ: a variance, a list of variances, a matrix, its inverse
 * (`precision`), any L with Γ = L·Lᵀ (`factor`), or its action.
 */
export type CovarianceInput =
  | SymmetricInput
  | { readonly precision: SymmetricInput }
  | { readonly factor: MatrixLike | FactorOperator }
  | CovarianceOperator
  | Covariance;

/** A matrix that acts on blocks of columns. */
export interface BlockAction {
  /** The number of its columns. */
  readonly columns: number;
  /** The matrix times X. */
  apply(X: DenseMatrix): DenseMatrix;
  /** Its transpose times Y. */
  adjoint(Y: DenseMatrix): DenseMatrix;
}

/** A checked covariance Γ. What needs Γ⁻¹ throws `singular` if Γ is only semidefinite. */
export interface Covariance {
  /** The number of rows and of columns. */
  readonly size: number;
  /** Some L with Γ = L·Lᵀ, unless Γ is a large operator. */
  readonly factor: BlockAction | undefined;
  /** Some square W with WᵀW = Γ⁻¹. It turns noise of covariance Γ into standard noise. */
  readonly whitening: BlockAction;
  /** Γ·X. */
  multiply(X: MatrixLike): DenseMatrix;
  /** Γ⁻¹·X. */
  solve(X: MatrixLike): DenseMatrix;
  /** xᵀΓ⁻¹x, which is −2 times the Gaussian's log density, up to a constant. */
  squaredNorm(x: ArrayLike<number>): number;
  /** The diagonal of Γ. */
  variances(): Float64Array;
  /** Draws from the Gaussian of mean zero. Draw k depends on the seed and on k alone. */
  sample(count: number, options?: SeedOptions): Float64Array[];
}

export type BlockFunction = (X: DenseMatrix) => DenseMatrix;

/** What one way of stating a covariance provides cheaply. The rest is derived from `multiply`. */
export interface CovarianceParts {
  readonly size: number;
  readonly multiply: BlockFunction;
  readonly factor?: BlockAction;
  readonly whitening?: BlockAction;
  readonly solve?: BlockFunction;
  readonly variances?: () => Float64Array;
}
