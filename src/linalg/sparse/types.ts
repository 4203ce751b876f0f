import type { Factorization, SolveOptions } from "../factorization.ts";
import type {
  AnyMatrix,
  ComplexMatrix,
  ComplexSparseMatrix,
  DenseMatrix,
  MatrixLike,
  Promoted,
} from "../matrix/mod.ts";

/** An order of elimination. `"natural"` keeps the fill of the order as given. */
export type SparseOrdering = "minimum-degree" | "nested-dissection" | "natural";

/** Options of `analyzeSparse`. */
export interface SparseAnalysisOptions {
  /** Default: `"auto"`, which is minimum degree unless nested dissection pays for itself. */
  readonly ordering?: "auto" | SparseOrdering;
}

/** What `analyzeSparse` found out about a pattern. It needs no disposing. */
export interface SparseAnalysis {
  /** The number of rows and of columns. */
  readonly size: number;
  /** The nonzeros of a Cholesky factor with this pattern. LU has about twice as many. */
  readonly factorNonzeros: number;
  /** The floating-point operations of a real Cholesky factorization. LU takes twice as many. */
  readonly flops: number;
  /** The ordering that was used. */
  readonly ordering: SparseOrdering;
}

/** A square matrix for the sparse solvers, with both triangles stored. */
export type SparseInput = MatrixLike | ComplexSparseMatrix;

/** The dense matrix with the scalars of a sparse solver's input. */
export type SparseScalars<M> = M extends ComplexSparseMatrix ? ComplexMatrix : DenseMatrix;

/** Options of the sparse factorizations. */
export interface SparseFactorOptions {
  /** The analysis of the matrix's pattern. Default: it is analysed now. */
  readonly analysis?: SparseAnalysis;
}

/** Options of `factorSparse`. */
export interface FactorSparseOptions extends SparseFactorOptions {
  /** Whether A equals Aᵀ, without conjugation. Default: whether it does up to rounding. */
  readonly symmetric?: boolean;
}

/** Options of a sparse factorization's `solve`. */
export interface SparseSolveOptions extends SolveOptions {
  /**
   * `true` refines the solution until its componentwise backward error stops falling, and `false`
   * never does. By default it is refined if that error is above 10⁻¹⁴, and not even checked if the
   * factorization is as stable as Cholesky's.
   */
  readonly refine?: boolean;
}

/** How a sparse matrix was factored. */
export type SparseMethod = "cholesky" | "ldl" | "lu";

/** The signs of the eigenvalues of a nonsingular real symmetric matrix. */
export interface Inertia {
  /** The number of positive eigenvalues. */
  readonly positive: number;
  /** The number of negative eigenvalues. */
  readonly negative: number;
}

/** A factored sparse matrix. `F` is `ComplexMatrix` if the matrix is complex. */
export interface SparseFactorization<F = DenseMatrix | ComplexMatrix> extends Factorization<F> {
  /** How the matrix was factored. */
  readonly method: SparseMethod;
  /** The entries stored in the factors, with the zeros that supernodes and delayed pivots add. */
  readonly factorNonzeros: number;
  /** Present if the matrix is real and was factored as a symmetric one. */
  readonly inertia?: Inertia;
  /** Solves A·X = B. X is complex if A or B is. */
  solve<B extends AnyMatrix>(B: B, options?: SparseSolveOptions): Promoted<F, B>;
}

/** A factored real symmetric sparse matrix. */
export interface RealSymmetricFactorization extends SparseFactorization<DenseMatrix> {
  /** The signs of the matrix's eigenvalues. */
  readonly inertia: Inertia;
}

/** The factorization A = F·Fᵀ of a definite matrix, where F is triangular up to a permutation. */
export interface SparseCholeskyFactorization extends RealSymmetricFactorization {
  /** F⁻¹B, or F⁻ᵀB. For standard normal B, the latter is Gaussian with the precision A. */
  solveRoot(B: MatrixLike, options?: SolveOptions): DenseMatrix;
}
