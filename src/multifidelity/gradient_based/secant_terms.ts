import {
  addVectors,
  distance,
  dot,
  scaleVector,
  subtractVectors,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { ScalarTerm } from "../calibration/local_model.ts";
import type { Remainder } from "./remainder.ts";

interface Secant {
  readonly step: Float64Array;
  /** The gradient's change in that step. */
  readonly change: Float64Array;
}

/** The matrix uuᵀ/divisor. */
interface RankOne {
  readonly u: Float64Array;
  readonly divisor: number;
}

/** An update divides by no cosine that is less than this. */
const LEAST_COSINE = 1e-3;
/** A rank-one update is 1/cosine times as large as its data demand. */
const SAFE_COSINE = 0.3;
/** A sample that shows so many times the curvature of the nearest would drown it in rounding. */
const WILD = 1e8;

/**
 * For each output, the quadratic ½sᵀAs whose A comes from quasi-Newton updates. They follow the
 * remainders, given nearest first, inwards to the centre, so that the nearest count most.
 */
export function secantTerms(remainders: readonly Remainder[], outputs: number): ScalarTerm[] {
  const known = remainders.filter(({ gradients }) => gradients);
  return Array.from({ length: outputs }, (_, k) => {
    const all = known.map(({ step, gradients }) => ({ step, change: gradients![k] }));
    const bend = ({ step, change }: Secant) => vectorNorm(change) / vectorNorm(step);
    const tame = all.filter((each) => bend(each) <= WILD * bend(all[0]));
    // Samples that differ in their last bits may be one and the same step from here.
    const secants = shortened(tame).filter(({ step }) => vectorNorm(step) > 0);
    const product = updatedProduct(secants.reverse());
    return { value: (step) => dot(step, product(step)) / 2, gradient: product };
  });
}

/** Makes each secant from the centre start at an earlier one's end instead, if that is closer. */
function shortened(secants: readonly Secant[]): Secant[] {
  return secants.map(({ step, change }, i) => {
    const gaps = secants.slice(0, i).map((earlier) => distance(earlier.step, step));
    const from = secants[gaps.indexOf(Math.min(vectorNorm(step), ...gaps))];
    return from
      ? { step: subtractVectors(step, from.step), change: subtractVectors(change, from.change) }
      : { step, change };
  });
}

/**
 * The product with A, which is never formed. The error of a cheap model may curve either way, so
 * updates are symmetric rank-one. But those can make up negative curvature where the data show none,
 * and there BFGS takes their place, or else the update of least change.
 */
function updatedProduct(secants: readonly Secant[]): (v: Float64Array) => Float64Array {
  const first = commonCurvature(secants), updates: RankOne[] = [];
  const product = (v: Float64Array) =>
    updates.reduce(
      (sum, { u, divisor }) => addVectors(sum, u, dot(u, v) / divisor),
      scaleVector(v, first),
    );
  for (const { step, change } of secants) {
    const cosine = (v: Float64Array) => dot(v, step) / (vectorNorm(v) * vectorNorm(step));
    const add = (u: Float64Array, sign = 1) => updates.push({ u, divisor: sign * dot(u, step) });
    const expected = product(step), miss = subtractVectors(change, expected);
    if (vectorNorm(miss) === 0) continue;
    const convex = cosine(change) > LEAST_COSINE && cosine(expected) > LEAST_COSINE;
    if (convex && cosine(miss) <= LEAST_COSINE) {
      add(change);
      add(expected, -1);
    } else if (convex || Math.abs(cosine(miss)) > SAFE_COSINE) add(miss);
    else updates.push(...leastChange(step, miss));
  }
  return product;
}

/** Powell's symmetric Broyden update, (wsᵀ + swᵀ)/sᵀs, as a difference of squares. */
function leastChange(step: Float64Array, miss: Float64Array): RankOne[] {
  const square = dot(step, step), w = addVectors(miss, step, -dot(miss, step) / (2 * square));
  const balance = vectorNorm(w) / Math.sqrt(square);
  return [balance, -balance].map((b) => ({ u: addVectors(w, step, b), divisor: 2 * b * square }));
}

/** The curvature to expect in directions not yet seen: what all the nearest steps had at least. */
function commonCurvature(secants: readonly Secant[]): number {
  const seen = secants.slice(-3).map(({ step, change }) => dot(step, change) / dot(step, step));
  const least = Math.min(...seen);
  return Number.isFinite(least) ? Math.max(least, 0) : 0;
}
