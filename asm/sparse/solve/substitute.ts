// Forward and backward substitution with the factors, on interleaved right-hand sides.
import { element, get } from "../../base/array";
import { isZero } from "../../base/scalar";
import { Factor } from "../numeric/factor";
import { longestRun, packedLength, sweepPanel, timesScalar } from "./combine";

/** Wide blocks are taken in panels, so that the rows of the pivots stay in the first cache. */
const PANEL: i32 = 32;

/** Overwrites X, whose rows are `pitch` bytes long, with (L·D·U)⁻¹X or (L·D·U)⁻ᵀX. */
export function substitute<T>(factor: Factor, transposed: bool, x: usize, pitch: usize): void {
  substituteForward<T>(factor, transposed, true, x, pitch);
  substituteBackward<T>(factor, transposed, x, pitch);
}

/** Overwrites X with U⁻¹X or L⁻ᵀX. */
export function substituteBackward<T>(
  factor: Factor,
  transposed: bool,
  x: usize,
  pitch: usize,
): void {
  for (let f = factor.blockCount - 1; f >= 0; f--) {
    const block = factor.block(f);
    const places = transposed ? block.rows : block.columns;
    const values = transposed ? block.lower : block.upper;
    for (let j = (block.pivots - 1) & -PANEL; j >= 0; j -= PANEL) {
      sweepRuns<T>(false, j, block.pivots, block.size, places, values, x, pitch);
    }
  }
}

/** Overwrites X with L⁻¹X or U⁻ᵀX, and applies D⁻¹ too if `divide`. */
export function substituteForward<T>(
  factor: Factor,
  transposed: bool,
  divide: bool,
  x: usize,
  pitch: usize,
): void {
  for (let f = 0, first = 0; f < factor.blockCount; f++) {
    const block = factor.block(f);
    const places = transposed ? block.columns : block.rows;
    const values = transposed ? block.upper : block.lower;
    for (let j = 0; j < block.pivots; j += PANEL) {
      sweepRuns<T>(true, j, block.pivots, block.size, places, values, x, pitch);
    }
    if (divide) divideByPivots<T>(factor, first, first + block.pivots, x, pitch);
    first += block.pivots;
  }
}

/** Sweeps the panel that starts at column j over all right-hand sides, in runs of even length. */
function sweepRuns<T>(
  forward: bool,
  j: i32,
  pivots: i32,
  size: i32,
  places: usize,
  values: usize,
  x: usize,
  pitch: usize,
): void {
  const panel = element<T>(values, packedLength(j, size)), width = min(PANEL, pivots - j);
  let vectors = <i32> (pitch >> 4);
  for (let runs = (vectors - 1) / longestRun<T>() + 1; runs > 0; runs--) {
    const run = runs == 1 ? vectors : vectors / runs;
    sweepPanel<T>(forward, run, width, size - j, element<i32>(places, j), panel, x, pitch);
    x += <usize> run << 4;
    vectors -= run;
  }
}

function divideByPivots<T>(factor: Factor, first: i32, end: i32, x: usize, pitch: usize): void {
  for (let k = first; k < end; k++) {
    const row = x + <usize> k * pitch, next = row + pitch, inverse = get<T>(factor.inverses, k);
    if (!factor.symmetric || isZero<T>(get<T>(factor.couplings, k))) {
      for (let p = row; p < next; p += 16) v128.store(p, timesScalar<T>(v128.load(p), inverse));
      continue;
    }
    const coupling = get<T>(factor.couplings, k), second = get<T>(factor.inverses, ++k);
    for (let p = row; p < next; p += 16) {
      const a = v128.load(p), b = v128.load(p + pitch);
      v128.store(p, f64x2.add(timesScalar<T>(a, inverse), timesScalar<T>(b, coupling)));
      v128.store(p + pitch, f64x2.add(timesScalar<T>(a, coupling), timesScalar<T>(b, second)));
    }
  }
}
