// Bounds on each term's Rayleigh quotient, proven by Cholesky factorizations.
import { hasCode } from "../../core/mod.ts";
import {
  add,
  analyzeSparse,
  type DenseMatrix,
  dot,
  type Factorization,
  largestEntry,
  multiply,
  randomBlocks,
  scale,
  sparseCholesky,
  type SparseMatrix,
} from "../../linalg/mod.ts";

// Multiples of the estimated spectral radius. The first makes a semidefinite term definite.
const RUNGS = [1e-10, 1e-7, 1e-4, 0.01, 0.1, 0.25, 0.5, 0.75, 1.02, 1.1, 1.25, 1.5, 2, 4, 16, 1e3];
const POWER_STEPS = 12;

/** The Cholesky factors, or nothing if the matrix is not positive definite. */
export function choleskyIfDefinite(
  ...args: Parameters<typeof sparseCholesky>
): Factorization<DenseMatrix> | undefined {
  try {
    return sparseCholesky(...args);
  } catch (error) {
    if (hasCode(error, "not_positive_definite") || hasCode(error, "singular")) return undefined;
    throw error;
  }
}

function spectralRadius(S: SparseMatrix, X: SparseMatrix, factors: Factorization<DenseMatrix>) {
  let v = randomBlocks(X.rows, 0)(1), radius = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    v = factors.solve(multiply(S, v));
    radius = Math.sqrt(dot(v.data, multiply(X, v).data));
    v = scale(v, 1 / radius);
  }
  return radius;
}

/**
 * For each symmetric S, numbers with lower·X ≤ S ≤ upper·X, where X is a combination of them all
 * and has the given factors. They are infinite if none is found.
 */
export function termRanges(
  terms: readonly SparseMatrix[],
  X: SparseMatrix,
  factors: Factorization<DenseMatrix>,
): { lower: number; upper: number }[] {
  const analysis = analyzeSparse(X);
  return terms.map((S) => {
    if (largestEntry(S) === 0) return { lower: 0, upper: 0 };
    const radius = spectralRadius(S, X, factors);
    const reach = (sign: number) => {
      let fails = -1, holds = RUNGS.length;
      while (holds - fails > 1) {
        const rung = fails < 0 ? 0 : Math.floor((fails + holds) / 2);
        using proof = choleskyIfDefinite(add(scale(X, RUNGS[rung] * radius), S, sign), {
          analysis,
        });
        if (proof) holds = rung;
        else fails = rung;
      }
      return (RUNGS[holds] ?? Infinity) * radius;
    };
    return { lower: -reach(1), upper: reach(-1) };
  });
}
