import { dot, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import type { Box } from "../box.ts";
import { accumulate } from "../quadratic/active_basis.ts";

interface Pair {
  readonly s: Float64Array;
  readonly y: Float64Array;
}

/** The last few steps s and changes y of the gradient, which stand for an inverse Hessian. */
export class LimitedMemory {
  readonly #capacity: number;
  readonly #scale: Float64Array;
  /** The newest first, in variables divided by their scale. */
  #pairs: Pair[] = [];

  constructor(capacity: number, scale: Float64Array) {
    this.#capacity = capacity;
    this.#scale = scale;
  }

  get isEmpty(): boolean {
    return this.#pairs.length === 0;
  }

  clear(): void {
    this.#pairs = [];
  }

  add(step: Float64Array, change: Float64Array): void {
    const s = step.map((entry, i) => entry / this.#scale[i]);
    const y = change.map((entry, i) => entry * this.#scale[i]);
    if (hasCurvature({ s, y })) this.#pairs = [{ s, y }, ...this.#pairs].slice(0, this.#capacity);
  }

  /**
   * The two-metric direction (Bertsekas, 1982): a variable that a plain gradient step takes to its
   * bound goes there, and the others take the quasi-Newton step of their own subspace.
   */
  direction(x: Float64Array, gradient: Float64Array, { lower, upper }: Box): Float64Array {
    const scale = this.#scale, slopes = gradient.map((slope, i) => slope * scale[i]);
    const room = gradient.map((slope, i) => (slope > 0 ? lower[i] : upper[i]) - x[i]);
    const unblocked = slopes.map((slope, i) => room[i] === 0 ? 0 : slope);
    const plain = this.isEmpty ? 1 / vectorNorm(unblocked) : stepSizeOf(this.#pairs[0]);
    const held = slopes.map((slope, i) =>
      +(Math.abs(room[i]) <= plain * Math.abs(slope) * scale[i])
    );
    const free = (v: Float64Array): Float64Array => v.map((entry, i) => held[i] ? 0 : entry);
    const pairs = held.includes(1)
      ? this.#pairs.map(({ s, y }) => ({ s: free(s), y: free(y) })).filter(hasCurvature)
      : this.#pairs;
    const step = applyInverse(pairs, free(slopes), pairs[0] ? stepSizeOf(pairs[0]) : plain);
    return step.map((entry, i) => {
      if (held[i]) return room[i];
      const blocked = x[i] === (entry > 0 ? lower[i] : upper[i]);
      return blocked ? 0 : -entry * scale[i];
    });
  }
}

function hasCurvature({ s, y }: Pair): boolean {
  return dot(s, y) > 1e-12 * vectorNorm(s) * vectorNorm(y);
}

function stepSizeOf({ s, y }: Pair): number {
  const norm = vectorNorm(y);
  return dot(s, y) / norm / norm;
}

/** The two-loop recursion (Nocedal, 1980), from `stepSize` times the identity. */
function applyInverse(
  pairs: readonly Pair[],
  vector: Float64Array,
  stepSize: number,
): Float64Array {
  const curvatures = pairs.map(({ s, y }) => dot(s, y));
  const weights = pairs.map(({ s, y }, k) => {
    const weight = dot(s, vector) / curvatures[k];
    accumulate(vector, y, -weight);
    return weight;
  });
  const result = scaleVector(vector, stepSize);
  for (let k = pairs.length - 1; k >= 0; k--) {
    accumulate(result, pairs[k].s, weights[k] - dot(pairs[k].y, result) / curvatures[k]);
  }
  return result;
}
