import { checkNumber, InputError, NumericalError } from "../../core/mod.ts";
import {
  add,
  checkFinite,
  checkSameRows,
  checkSameShape,
  checkSquare,
  type Complex,
  complex,
  complexMultiply,
  type ComplexSparseMatrix,
  type Dense,
  DenseMatrix,
  type Factorization,
  formatComplex,
  innerProduct,
  isSymmetric,
  type MatrixLike,
  type Scalar,
  scale,
  scaleComplex,
  type SparseAnalysis,
  type SparseMatrix,
  symmetricPart,
  toDense,
  toMatrix,
} from "../../linalg/mod.ts";
import { asFactorization, type CustomSolver } from "./custom_solver.ts";
import {
  applyTerm,
  checkedCoefficient,
  explicitMatrix,
  isMatrixFree,
  taylorCoefficient,
  type Term,
  type TermInput,
} from "./term.ts";
import { UnionPattern } from "./union_pattern.ts";

// Assembly in floating point leaves symmetric matrices unsymmetric by a few units of rounding.
const SYMMETRY_TOLERANCE = 1e-13;
const EMPTY = [{ matrix: new DenseMatrix(0, 0) }];

/**
 * The matrix function K(s) = Σ fₖ(s)·Kₖ at the heart of every linear model: sE − A, s²M + sD + K,
 * or one with delays. It is factored at points and projected term by term, so a reduction method
 * only has to choose bases.
 *
 * @example
 * ```ts
 * import { AffineSum } from "@abridge/mor/systems";
 *
 * const K = new AffineSum([{ matrix: [[2]] }, { matrix: [[1]], power: 2 }]); // 2 + s²
 * using factors = K.factor({ re: 0, im: 1 });
 * factors.solve([[3]]).get(0, 0); // 3
 * ```
 */
export class AffineSum {
  /** The terms, in the order given. */
  readonly terms: readonly Term[];
  /** The number of rows and of columns. */
  readonly size: number;
  /** The user's solver, if there is one. */
  readonly solver: CustomSolver | undefined;
  // What depends on the matrices alone, and so is shared with scaled sums.
  #shared: { symmetricTerms?: readonly boolean[]; union?: UnionPattern } = {};

  /** Checks the terms, and keeps their matrices without copying. Matrix-free ones need `solver`. */
  constructor(terms: readonly TermInput[], { solver }: { readonly solver?: CustomSolver } = {}) {
    if (terms.length === 0) throw new InputError("invalid_argument", "A sum needs a term.");
    this.terms = terms.map((term, k) => {
      if (isMatrixFree(term.matrix)) return { ...checkedCoefficient(term), matrix: term.matrix };
      const name = `Term ${k + 1}`, matrix = toMatrix(term.matrix, name);
      checkSquare(name, matrix);
      checkFinite(name, matrix);
      return { ...checkedCoefficient(term), matrix };
    });
    const shapes = this.terms.map(({ matrix }) =>
      isMatrixFree(matrix) ? { rows: matrix.size, columns: matrix.size } : matrix
    );
    shapes.forEach((shape, k) => checkSameShape(`Term ${k + 1}`, shape, "term 1", shapes[0]));
    if (!solver && this.matrixFree) {
      throw new InputError("invalid_argument", "Matrix-free terms need a solver.");
    }
    this.size = shapes[0].rows;
    this.solver = solver;
  }

  /** Whether a term is known only by its products. */
  get matrixFree(): boolean {
    return this.terms.some(({ matrix }) => isMatrixFree(matrix));
  }

  /** The highest power of s among the terms. */
  get highestPower(): number {
    return Math.max(...this.terms.map(({ power }) => power));
  }

  /** Whether K(s) is real for real s. */
  get real(): boolean {
    return this.terms.every(({ factor }) => typeof factor === "number");
  }

  /** For each term, whether its matrix is symmetric up to rounding. */
  get symmetricTerms(): readonly boolean[] {
    return this.#shared.symmetricTerms ??= this.terms.map(({ matrix }) =>
      isMatrixFree(matrix)
        ? matrix.symmetric ?? false
        : isSymmetric(matrix, { tolerance: SYMMETRY_TOLERANCE })
    );
  }

  /** Whether K(s) = K(s)ᵀ. */
  get symmetric(): boolean {
    return this.symmetricTerms.every(Boolean);
  }

  /** The symbolic analysis that all factorizations share. There is none with a user's solver. */
  get analysis(): SparseAnalysis | undefined {
    return this.solver ? undefined : this.#pattern.analysis;
  }

  get #pattern(): UnionPattern {
    return this.#shared.union ??= new UnionPattern(
      this.terms.map((term) => explicitMatrix(term, "Assembling K(s)")),
      this.symmetric,
    );
  }

  /** The sum with each term multiplied by a number. It shares this one's symbolic analysis. */
  scaled(multipliers: ArrayLike<number>): AffineSum {
    if (this.solver) throw new InputError("unsupported", "A sum with a solver cannot be scaled.");
    const terms = this.terms.map(({ matrix, factor, power, delay }, k) => {
      const multiplier = checkNumber("A term's multiplier", multipliers[k]);
      const product = typeof factor === "number"
        ? factor * multiplier
        : complexMultiply(factor, multiplier);
      return { matrix, factor: product, power, delay };
    });
    // The constructor would check every entry again.
    const sum: AffineSum = Object.assign(new AffineSum(EMPTY), { terms, size: this.size });
    sum.#shared = this.#shared;
    return sum;
  }

  /** The weights fₖ(s) of the terms, or their Taylor coefficients of the given degree at s. */
  weights(s: Scalar, degree = 0): Complex[] {
    checkNumber("The point s", complex(s).re + complex(s).im);
    return this.terms.map((term) => taylorCoefficient(term, s, degree));
  }

  /** The matrix K(s). It is complex only if a weight is. */
  at(s: Scalar): SparseMatrix | ComplexSparseMatrix {
    return this.#pattern.combine(this.weights(s));
  }

  /**
   * K(s)·X or K(s)ᵀ·X. With a `degree`, K(s) gives way to its Taylor coefficient of that degree
   * at s; degree 1 is the derivative.
   */
  apply(
    s: Scalar,
    X: Dense,
    options: { readonly transposed?: boolean; readonly degree?: number } = {},
  ): Dense {
    checkSameRows("X", X, "K", { rows: this.size, columns: this.size });
    const parts = this.weights(s, options.degree).flatMap((weight, k) => {
      if (weight.re === 0 && weight.im === 0) return [];
      const product = applyTerm(this.terms[k], X, options.transposed);
      return [weight.im === 0 ? scale(product, weight.re) : scaleComplex(product, weight)];
    });
    if (parts.length === 0) return new DenseMatrix(X.rows, X.columns);
    return parts.reduce((sum, part) => add(sum, part));
  }

  /** Factors K(s): in real arithmetic if it is real, and as a symmetric matrix if it is one. */
  factor(s: Scalar): Factorization {
    const [factors] = this.factorEach([s]);
    if (factors instanceof Error) throw factors;
    return factors;
  }

  /**
   * Factors K(s) at each point in turn, with a thread for each of the next few. A pole gives its
   * error in place of a factorization.
   */
  *factorEach(points: readonly Scalar[]): Generator<Factorization | NumericalError> {
    if (this.solver) {
      for (const s of points) yield asFactorization(this.solver(complex(s)), this.size);
      return;
    }
    let k = 0;
    for (const result of this.#pattern.factorEach(points.map((s) => this.weights(s)))) {
      const s = points[k++];
      yield result instanceof Error
        ? new NumericalError(
          "singular",
          `The model's pencil is singular at s = ${formatComplex(s)}. ${result.message}`,
          { cause: result },
        )
        : result;
    }
  }

  /** The sum of the terms WᵀKₖV. With one basis, symmetric terms stay exactly symmetric. */
  project(V: MatrixLike, W: MatrixLike = V): AffineSum {
    const right = toDense(V, "V"), left = W === V ? right : toDense(W, "W");
    checkSameRows("V", right, "K", { rows: this.size, columns: this.size });
    checkSameShape("W", left, "V", right);
    return new AffineSum(this.terms.map((term, k) => {
      const matrix = innerProduct(left, applyTerm(term, right));
      return {
        ...term,
        matrix: W === V && this.symmetricTerms[k] ? symmetricPart(matrix) : matrix,
      };
    }));
  }
}
