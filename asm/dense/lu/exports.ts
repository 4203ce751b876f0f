import { reciprocalCondition } from "./condition";
import { solveEquilibrated } from "./equilibrate";
import { factorLu } from "./factor";
import { solveLu } from "./solve";
import { solveSum } from "./sum";

/** Factors a square matrix in place. Returns 0, or the first column with a zero pivot. */
export function denseLuFactor(complex: bool, n: i32, a: usize, pivots: usize): i32 {
  return complex ? factorLu<v128>(n, n, a, n, pivots) : factorLu<f64>(n, n, a, n, pivots);
}

/** Overwrites B with op(A)⁻¹B. */
export function denseLuSolve(
  complex: bool,
  op: i32,
  n: i32,
  count: i32,
  lu: usize,
  pivots: usize,
  b: usize,
): void {
  if (complex) solveLu<v128>(op, n, count, lu, n, pivots, b, n);
  else solveLu<f64>(op, n, count, lu, n, pivots, b, n);
}

/** The estimated reciprocal condition of a factored matrix whose 1-norm is `size`. */
export function denseLuCondition(complex: bool, n: i32, lu: usize, pivots: usize, size: f64): f64 {
  if (complex) return reciprocalCondition<v128>(n, lu, n, pivots, size);
  return reciprocalCondition<f64>(n, lu, n, pivots, size);
}

/** Overwrites B with A⁻¹B, and returns the reciprocal condition of the equilibrated A. */
export function denseSolve(complex: bool, n: i32, count: i32, a: usize, b: usize): f64 {
  return complex ? solveEquilibrated<v128>(n, count, a, b) : solveEquilibrated<f64>(n, count, a, b);
}

/** Solves with a sum of real matrices, stored one after another, with complex weights. */
export function denseSumSolve(
  complex: bool,
  op: i32,
  n: i32,
  terms: i32,
  stack: usize,
  weights: usize,
  count: i32,
  b: usize,
): i32 {
  if (complex) return solveSum<v128>(op, n, terms, stack, weights, count, b);
  return solveSum<f64>(op, n, terms, stack, weights, count, b);
}
