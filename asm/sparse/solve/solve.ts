// Solves with a factor: scales, permutes and interleaves the right-hand sides, and back again.
import { ADJOINT, element, get, PLAIN } from "../../base/array";
import { allocate, availableBytes, mark, release } from "../../base/memory";
import { forEachTask, threadsFor } from "../../base/parallel";
import { allocateRecord } from "../../base/records";
import { conj, im, magnitude, re, scalar, scaled } from "../../base/scalar";
import { Factor } from "../numeric/factor";
import { solveRefined } from "./refine";
import { substitute, substituteBackward, substituteForward } from "./substitute";

/**
 * Overwrites B with X = op(A)⁻¹B, refined to a backward error of `goal` unless that is 0. Returns
 * whether X is finite.
 */
export function solve(
  factor: Factor,
  op: i32,
  goal: f64,
  count: i32,
  complexB: bool,
  x: usize,
): bool {
  const complexA = factor.matrix().imaginary != 0, n = <u64> factor.size;
  const vectors = complexA || complexB ? count : (count + 1) >> 1;
  const fits = vectors > 1 && 96 * n * <u64> (vectors + 1) < availableBytes();
  const threads = fits ? min(threadsFor(4 * factor.storedEntries * vectors), vectors) : 1;
  if (threads == 1) return solveColumns(factor, op, goal, count, complexB, x, x);
  const start = mark(), job = allocateRecord<SharedSolve>();
  job.goal = goal;
  job.factor = changetype<usize>(factor);
  job.op = op;
  job.count = count;
  job.groups = threads;
  job.complexB = complexB;
  job.b = job.x = x;
  // Complex solutions would overwrite the real right-hand sides of other threads.
  if (complexA && !complexB) {
    memory.copy(job.b = allocate<f64>(factor.size, count), x, <usize> (8 * n * count));
  }
  const rowBytes = 16 * <u64> (vectors / threads + 2) * (goal > 0 ? 4 : 1);
  forEachTask(threads, (n + 8) * rowBytes + 512, solveGroup, changetype<usize>(job));
  release(start);
  return !job.overflowed;
}

export class SharedSolve {
  goal: f64 = 0;
  factor: usize = 0;
  op: i32 = 0;
  count: i32 = 0;
  groups: i32 = 0;
  b: usize = 0;
  x: usize = 0;
  complexB: bool = false;
  overflowed: bool = false;
}

function solveGroup(context: usize, index: i32): void {
  const job = changetype<SharedSolve>(context), factor = changetype<Factor>(job.factor);
  const first = job.count * index / job.groups,
    count = job.count * (index + 1) / job.groups - first;
  const skipped = <usize> first * <usize> factor.size,
    complexX = job.complexB || factor.matrix().imaginary != 0;
  const b = job.b + skipped * (job.complexB ? 16 : 8), x = job.x + skipped * (complexX ? 16 : 8);
  if (!solveColumns(factor, job.op, job.goal, count, job.complexB, b, x)) job.overflowed = true;
}

function solveColumns(
  factor: Factor,
  op: i32,
  goal: f64,
  count: i32,
  complexB: bool,
  b: usize,
  x: usize,
): bool {
  const complexA = factor.matrix().imaginary != 0, complexX = complexA || complexB;
  const vectors = complexX ? count : (count + 1) >> 1, pitch = <usize> vectors << 4;
  const start = mark(), rows = allocate<v128>(factor.size, vectors), transposed = op != PLAIN;
  if (complexB) interleave<v128, v128>(factor, op, count, b, rows, pitch);
  else if (complexA) interleave<f64, v128>(factor, op, count, b, rows, pitch);
  else interleave<f64, f64>(factor, op, count, b, rows, pitch);
  if (goal > 0) {
    if (complexA) solveRefined<v128>(factor, transposed, goal, rows, pitch);
    else solveRefined<f64>(factor, transposed, goal, rows, pitch);
  } else if (complexA) substitute<v128>(factor, transposed, rows, pitch);
  else substitute<f64>(factor, transposed, rows, pitch);
  const finite = complexX
    ? separate<v128>(factor, op, count, rows, pitch, x)
    : separate<f64>(factor, op, count, rows, pitch, x);
  release(start);
  return finite;
}

/** Overwrites a real B with F⁻¹B or F⁻ᵀB, where F·Fᵀ = A is definite, so that D is diagonal. */
export function solveRoot(factor: Factor, transposed: bool, count: i32, x: usize): bool {
  const vectors = (count + 1) >> 1, pitch = <usize> vectors << 4;
  const start = mark(), rows = allocate<v128>(factor.size, vectors);
  interleave<f64, f64>(factor, PLAIN, count, x, rows, pitch);
  if (!transposed) substituteForward<f64>(factor, false, false, rows, pitch);
  for (let i = 0; i < factor.size; i++) {
    // The way in and the way out both scale, and F holds the scaling only once.
    const place = get<i32>(factor.rowPlaces, i), row = rows + <usize> place * pitch;
    const weight = sqrt(get<f64>(factor.inverses, place)) / get<f64>(factor.rowScales, i);
    for (let p = row; p < row + pitch; p += 8) store<f64>(p, load<f64>(p) * weight);
  }
  if (transposed) substituteBackward<f64>(factor, false, rows, pitch);
  const finite = separate<f64>(factor, PLAIN, count, rows, pitch, x);
  release(start);
  return finite;
}

// The adjoint is solved for as the transpose, between two conjugations.
function interleave<From, To>(
  factor: Factor,
  op: i32,
  count: i32,
  b: usize,
  rows: usize,
  pitch: usize,
): void {
  const n = factor.size, places = op == PLAIN ? factor.rowPlaces : factor.columnPlaces;
  const scales = op == PLAIN ? factor.rowScales : factor.columnScales;
  for (let i = 0; i < n; i++) {
    const scale = get<f64>(scales, i);
    let source = element<From>(b, i), target = rows + <usize> get<i32>(places, i) * pitch;
    store<f64>(target + pitch - 8, 0);
    for (let c = 0; c < count; c++, source = element<From>(source, n), target += sizeof<To>()) {
      const given = scaled<From>(load<From>(source), scale);
      const value = scalar<To>(re<From>(given), im<From>(given));
      store<To>(target, op == ADJOINT ? conj<To>(value) : value);
    }
  }
}

function separate<T>(
  factor: Factor,
  op: i32,
  count: i32,
  rows: usize,
  pitch: usize,
  x: usize,
): bool {
  const n = factor.size, places = op == PLAIN ? factor.columnPlaces : factor.rowPlaces;
  const scales = op == PLAIN ? factor.columnScales : factor.rowScales;
  let finite = true;
  for (let i = 0; i < n; i++) {
    const scale = get<f64>(scales, i);
    let source = rows + <usize> get<i32>(places, i) * pitch, target = element<T>(x, i);
    for (let c = 0; c < count; c++, source += sizeof<T>(), target = element<T>(target, n)) {
      const value = scaled<T>(load<T>(source), scale);
      if (!(magnitude<T>(value) < Infinity)) finite = false;
      store<T>(target, op == ADJOINT ? conj<T>(value) : value);
    }
  }
  return finite;
}
