import { asymmetry, isAllFinite, Matrix } from "./matrix";
import { Factor, FactorReport } from "./numeric/factor";
import { allocateFactor, factorize } from "./numeric/factorize";
import { allocateRecord } from "../base/records";
import { solve, solveRoot } from "./solve/solve";
import { AnalysisReport, analyze } from "./symbolic/analyze";
import { Plan } from "./symbolic/plan";

/** Ties the arrays of a square matrix together. Either array of values may be null. */
export function sparseLoad(
  n: i32,
  starts: usize,
  rows: usize,
  real: usize,
  imaginary: usize,
): usize {
  const matrix = allocateRecord<Matrix>();
  matrix.size = n;
  matrix.starts = starts;
  matrix.rows = rows;
  matrix.real = real;
  matrix.imaginary = imaginary;
  return changetype<usize>(matrix);
}

/** The relative distance of a loaded matrix from its transpose, or NaN if it is not finite. */
export function sparseAsymmetry(matrix: usize): f64 {
  return isAllFinite(changetype<Matrix>(matrix)) ? asymmetry(changetype<Matrix>(matrix)) : NaN;
}

/** Plans the factorization of a loaded pattern. */
export function sparseAnalyze(
  pattern: usize,
  ordering: i32,
  mayPermuteRows: bool,
  report: usize,
): usize {
  const summary = changetype<AnalysisReport>(report);
  return analyze(changetype<Matrix>(pattern), ordering, mayPermuteRows, summary);
}

/** Factors a loaded matrix, which it scales in place and keeps. */
export function sparseFactor(
  matrix: usize,
  plan: usize,
  symmetric: bool,
  mustBeDefinite: bool,
  report: usize,
): usize {
  const factor = allocateFactor(changetype<Matrix>(matrix), changetype<Plan>(plan), symmetric);
  factor.mustBeDefinite = mustBeDefinite;
  factorize(factor, changetype<Plan>(plan), changetype<FactorReport>(report));
  return changetype<usize>(factor);
}

/** Overwrites B, of at least one column, with X = op(A)⁻¹B. Returns whether X is finite. */
export function sparseSolve(
  factor: usize,
  op: i32,
  goal: f64,
  count: i32,
  complexB: bool,
  x: usize,
): bool {
  return solve(changetype<Factor>(factor), op, goal, count, complexB, x);
}

/** Overwrites B with F⁻¹B or F⁻ᵀB, for the Cholesky factor F. Returns whether that is finite. */
export function sparseSolveRoot(factor: usize, transposed: bool, count: i32, x: usize): bool {
  return solveRoot(changetype<Factor>(factor), transposed, count, x);
}
