import { type Bounds, checkedBounds } from "../core/mod.ts";

/** Checked bounds. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The user's bounds, or infinite ones. */
export function boxOf(bounds: Bounds | undefined, length: number): Box {
  if (bounds !== undefined) return checkedBounds(bounds, { length });
  return {
    lower: new Float64Array(length).fill(-Infinity),
    upper: new Float64Array(length).fill(Infinity),
  };
}

/** The point of the box nearest to x, as a new array. */
export function projectOnto({ lower, upper }: Box, x: ArrayLike<number>): Float64Array {
  const point = new Float64Array(x.length);
  // Adding zero turns −0 into 0, so that equal points have equal bits.
  for (let i = 0; i < x.length; i++) point[i] = Math.min(Math.max(x[i], lower[i]), upper[i]) + 0;
  return point;
}

/** The largest t for which x + t·direction is in the box. */
export function stepToBoundary(box: Box, x: Float64Array, direction: Float64Array): number {
  let step = Infinity;
  for (let i = 0; i < x.length; i++) {
    if (direction[i] === 0) continue;
    step = Math.min(step, ((direction[i] > 0 ? box.upper : box.lower)[i] - x[i]) / direction[i]);
  }
  return Math.max(step, 0);
}
