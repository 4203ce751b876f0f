import { at, get, set } from "../../base/array";
import { allocate, allocateZeros, mark, release } from "../../base/memory";
import { scalar } from "../../base/scalar";
import { axpy } from "../vector";
import { factorLu } from "./factor";
import { solveLu } from "./solve";

/** The sum of real arrays, each times the real (0) or the imaginary (1) part of its weight. */
function sumPart(part: i32, length: i32, terms: i32, stack: usize, weights: usize): usize {
  const sum = allocateZeros<f64>(length);
  for (let k = 0; k < terms; k++) {
    const weight = get<f64>(weights, 2 * k + part);
    if (weight != 0) axpy<f64>(length, weight, at<f64>(stack, length, 0, k), sum);
  }
  return sum;
}

/** Overwrites B with op(Σ wₖAₖ)⁻¹B. Returns 0, or the first column with a zero pivot. */
export function solveSum<T>(
  op: i32,
  n: i32,
  terms: i32,
  stack: usize,
  weights: usize,
  count: i32,
  b: usize,
): i32 {
  const start = mark(), length = n * n;
  let a = sumPart(0, length, terms, stack, weights);
  if (isVector<T>()) {
    const real = a, imaginary = sumPart(1, length, terms, stack, weights);
    a = allocate<T>(length);
    for (let i = 0; i < length; i++) {
      set<T>(a, i, scalar<T>(get<f64>(real, i), get<f64>(imaginary, i)));
    }
  }
  const pivots = allocate<i32>(n), status = factorLu<T>(n, n, a, n, pivots);
  if (status == 0) solveLu<T>(op, n, count, a, n, pivots, b, n);
  release(start);
  return status;
}
