// Covariances and precisions that are given by their entries.
import { hasCode, InputError } from "../../../core/mod.ts";
import {
  add,
  checkSquare,
  cholesky,
  diagonalOf,
  innerProduct,
  isSymmetric,
  multiply,
  type RealMatrix,
  scaleDiagonally,
  solveTriangular,
  sparseCholesky,
  sparseDiagonal,
  SparseMatrix,
} from "../../../linalg/mod.ts";
import { indefinite, notInvertible } from "./failures.ts";
import type { BlockAction, BlockFunction, CovarianceParts } from "./types.ts";

/** F and F⁻¹, where F·Fᵀ is the matrix. A singular matrix has no `inverse`. */
interface Roots {
  readonly root: BlockAction;
  readonly inverse?: BlockAction;
}

const TOLERATED_ASYMMETRY = 1e-8;
const LEAST_PIVOT = 1e-290;

export function symmetricAction(columns: number, apply: BlockFunction): BlockAction {
  return { columns, apply, adjoint: apply };
}

export function matrixAction(L: RealMatrix): BlockAction {
  return { columns: L.columns, apply: (X) => multiply(L, X), adjoint: (Y) => innerProduct(L, Y) };
}

function transposed({ columns, apply, adjoint }: BlockAction): BlockAction {
  return { columns, apply: adjoint, adjoint: apply };
}

function diagonalAction(rows: Float64Array): BlockAction {
  return symmetricAction(rows.length, (X) => scaleDiagonally(X, { rows }));
}

function choleskyRoots(A: RealMatrix): Required<Roots> {
  const { columns } = A;
  if (A instanceof SparseMatrix) {
    const factors = sparseCholesky(A);
    const apply: BlockFunction = (X) => factors.solveRoot(X);
    const adjoint: BlockFunction = (Y) => factors.solveRoot(Y, { operation: "transpose" });
    return {
      inverse: { columns, apply, adjoint },
      root: {
        columns,
        apply: (X) => multiply(A, adjoint(X)),
        adjoint: (Y) => apply(multiply(A, Y)),
      },
    };
  }
  const { L } = cholesky(A);
  const solving = (operation: "plain" | "transpose"): BlockFunction => (X) =>
    solveTriangular(L, X, { triangle: "lower", operation });
  const inverse = { columns, apply: solving("plain"), adjoint: solving("transpose") };
  return { root: matrixAction(L), inverse };
}

function isNotDefinite(error: unknown): boolean {
  return hasCode(error, "not_positive_definite") || hasCode(error, "singular");
}

function rootsOf(name: string, A: RealMatrix): Roots {
  checkSquare(name, A);
  const diagonal = diagonalOf(A), negative = diagonal.findIndex((value) => value < 0);
  if (negative >= 0) {
    throw indefinite(name, `its diagonal entry ${negative + 1} is ${diagonal[negative]}`);
  }
  if (A instanceof SparseMatrix && isDiagonal(A)) {
    const roots = diagonal.map(Math.sqrt);
    const inverse = roots.includes(0) ? undefined : diagonalAction(roots.map((root) => 1 / root));
    return { root: diagonalAction(roots), inverse };
  }
  if (!isSymmetric(A, { tolerance: TOLERATED_ASYMMETRY })) {
    throw new InputError("invalid_argument", `${name} must be symmetric. Store both triangles.`);
  }
  try {
    return choleskyRoots(A);
  } catch (error) {
    if (!isNotDefinite(error)) throw error;
  }
  // Smooth kernels and sample covariances are semidefinite only up to rounding.
  const rounding = 16 * Math.max(A.rows, 16) * Number.EPSILON;
  const margin = sparseDiagonal(diagonal.map((value) => rounding * value + LEAST_PIVOT));
  try {
    return { root: choleskyRoots(add(A, margin)).root };
  } catch (error) {
    throw isNotDefinite(error) ? indefinite(name, "it has a negative eigenvalue", error) : error;
  }
}

function isDiagonal(A: SparseMatrix): boolean {
  let diagonal = true;
  A.forEach((row, column, value) => diagonal &&= row === column || value === 0);
  return diagonal;
}

export function matrixParts(name: string, A: RealMatrix): Required<CovarianceParts> {
  const { root, inverse } = rootsOf(name, A);
  const whitening = inverse ?? symmetricAction(A.rows, () => {
    throw notInvertible(name);
  });
  return {
    size: A.rows,
    multiply: (X) => multiply(A, X),
    factor: root,
    whitening,
    solve: (X) => whitening.adjoint(whitening.apply(X)),
    variances: () => diagonalOf(A),
  };
}

export function precisionParts(name: string, Q: RealMatrix): CovarianceParts {
  const { root, inverse } = rootsOf(name, Q);
  if (!inverse) throw notInvertible(name);
  const diagonal = Q instanceof SparseMatrix && isDiagonal(Q);
  return {
    size: Q.rows,
    multiply: (X) => inverse.adjoint(inverse.apply(X)),
    factor: transposed(inverse),
    whitening: transposed(root),
    solve: (X) => multiply(Q, X),
    variances: diagonal ? () => diagonalOf(Q).map((value) => 1 / value) : undefined,
  };
}
