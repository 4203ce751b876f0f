// The one orthogonalization: block classical Gram–Schmidt, done at least twice (Barlow and
// Smoktunowicz, 2013), dropping the columns that add nothing. The inner product is xᴴMy for a sparse
// M, or the Euclidean one where `starts` is 0.
import {
  ADJOINT,
  at,
  clear,
  copy,
  element,
  entry,
  fill,
  get,
  PLAIN,
  set,
  setEntry,
} from "../base/array";
import { allocate, allocateZeros, mark, release } from "../base/memory";
import { modulus, re, scalar } from "../base/scalar";
import { gemm } from "../dense/product/gemm";
import { scaleToUnit } from "../dense/scaling";
import { axpy, dot, norm, scaleByReal } from "../dense/vector";
import { addSparseProduct } from "./sparse_product";

// A column of length one that a pass leaves shorter than this is not yet orthogonal to V.
const NOISE: f64 = 0.5;
const MOST_PASSES = 6;

// Set for the length of one call, so that they need not travel through every function.
let rows: i32 = 0;
let weightStarts: usize = 0;
let weightIndices: usize = 0;
let weightValues: usize = 0;

/** M·W in fresh scratch, or W itself. */
function weighted<T>(w: usize, count: i32): usize {
  if (weightStarts == 0) return w;
  const product = allocateZeros<T>(rows, count);
  addSparseProduct(
    isVector<T>(),
    true,
    rows,
    rows,
    weightStarts,
    weightIndices,
    weightValues,
    count,
    w,
    product,
  );
  return product;
}

function length<T>(w: usize): f64 {
  if (weightStarts == 0) return norm<T>(rows, w);
  const start = mark();
  let squares = re<T>(dot<T>(rows, w, weighted<T>(w, 1))), factor: f64 = 1;
  if (!(abs(squares) > 1e-280 && abs(squares) < 1e280)) {
    const unit = allocate<T>(rows);
    copy<T>(rows, w, unit);
    factor = scaleToUnit<T>(rows, unit);
    squares = re<T>(dot<T>(rows, unit, weighted<T>(unit, 1)));
  }
  release(start);
  return sqrt(max(squares, 0)) / factor;
}

/** H = VᴴMW, then W −= V·H. */
function removeSpan<T>(v: usize, size: i32, w: usize, count: i32, h: usize, ldh: i32): void {
  if (size == 0) return;
  const start = mark();
  const mw = weighted<T>(w, count);
  gemm<T>(ADJOINT, PLAIN, size, count, rows, 1, v, rows, mw, rows, 0, h, ldh);
  gemm<T>(PLAIN, PLAIN, rows, count, size, -1, v, rows, h, ldh, 1, w, rows);
  release(start);
}

/**
 * W = Q·R, in place and with Q packed to the left. A column whose remainder is at most its floor
 * is dropped. Lists the surviving columns in `kept`, and returns their number.
 */
function factorBlock<T>(w: usize, count: i32, floors: usize, r: usize, ldr: i32, kept: usize): i32 {
  const correction = allocate<T>(count);
  let size = 0;
  for (let j = 0; j < count; j++) {
    const column = at<T>(w, rows, 0, j), floor = get<f64>(floors, j);
    let remainder = length<T>(column);
    for (let pass = 0; pass < 3 && size > 0 && remainder > floor; pass++) {
      const before = remainder;
      removeSpan<T>(w, size, column, 1, correction, size);
      axpy<T>(size, scalar<T>(1), correction, at<T>(r, ldr, 0, j));
      remainder = length<T>(column);
      if (remainder > 0.5 * before) break;
    }
    if (!(remainder > floor)) continue;
    scaleByReal<T>(rows, 1 / remainder, column);
    if (size < j) copy<T>(rows, column, at<T>(w, rows, 0, size));
    setEntry<T>(r, ldr, size, j, scalar<T>(remainder));
    set<i32>(kept, size++, j);
  }
  return size;
}

/**
 * How much of each column of Q may be dropped. One that began as noise can carry a large part of
 * later columns of Q·R, and must then stay, however little of it lies outside V.
 */
function harmlessLosses<T>(r: usize, size: i32, count: i32, floors: usize, limits: usize): void {
  fill<f64>(size, limits, NOISE);
  for (let k = 0; k < count; k++) {
    for (let j = 0; j < min(size, k + 1); j++) {
      const harmless = get<f64>(floors, k) / modulus<T>(entry<T>(r, count, j, k));
      if (harmless < get<f64>(limits, j)) set<f64>(limits, j, harmless);
    }
  }
}

/**
 * Extends the `size` orthonormal columns of V by the `count` columns W that follow them in memory.
 * Afterwards W = V·H for the longer V, up to `tolerance` times each column's norm. H has
 * size + count rows. Lists the columns of W that added a direction, and returns their number.
 */
export function orthogonalize<T>(
  n: i32,
  v: usize,
  size: i32,
  count: i32,
  tolerance: f64,
  starts: usize,
  indices: usize,
  values: usize,
  h: usize,
  kept: usize,
): i32 {
  rows = n;
  weightStarts = starts;
  weightIndices = indices;
  weightValues = values;
  const start = mark();
  const w = at<T>(v, n, 0, size), ldh = size + count;
  const floors = allocate<f64>(count);
  for (let j = 0; j < count; j++) {
    set<f64>(floors, j, max(tolerance * length<T>(at<T>(w, n, 0, j)), 1e-300));
    clear<T>(ldh, at<T>(h, ldh, 0, j));
  }
  removeSpan<T>(v, size, w, count, h, ldh);
  // The original W is V·H + Q·R throughout, where Q is the first `added` columns of W.
  let r = allocateZeros<T>(count, count);
  let added = factorBlock<T>(w, count, floors, r, count, kept);
  const limits = allocate<f64>(count), survivors = allocate<i32>(count);
  for (let pass = 2, settled = false; !settled; pass++) {
    const before = added, step = allocateZeros<T>(ldh, before), triangle = element<T>(step, size);
    if (pass < MOST_PASSES) harmlessLosses<T>(r, before, count, floors, limits);
    else fill<f64>(before, limits, NOISE);
    removeSpan<T>(v, size, w, before, step, ldh);
    added = factorBlock<T>(w, before, limits, triangle, ldh, survivors);
    settled = true;
    for (let j = 0; j < added; j++) {
      const from = get<i32>(survivors, j);
      if (re<T>(entry<T>(triangle, ldh, j, from)) <= NOISE) settled = false;
      set<i32>(kept, j, get<i32>(kept, from));
    }
    if (settled) {
      gemm<T>(PLAIN, PLAIN, size + added, count, before, 1, step, ldh, r, count, 1, h, ldh);
    } else {
      const next = allocateZeros<T>(count, count);
      gemm<T>(PLAIN, PLAIN, size, count, before, 1, step, ldh, r, count, 1, h, ldh);
      gemm<T>(PLAIN, PLAIN, added, count, before, 1, triangle, ldh, r, count, 0, next, count);
      r = next;
    }
  }
  release(start);
  return added;
}
