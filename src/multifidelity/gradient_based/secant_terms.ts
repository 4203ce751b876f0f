import { addVectors, dot, scaleVector, subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import type { ScalarTerm } from "../calibration/local_model.ts";
import type { Remainder } from "./remainder.ts";

interface Secant {
  readonly step: Float64Array;
  /** The gradient's change in that step. */
  readonly change: Float64Array;
}

/** An update is skipped if the cosine between its step and its direction is below this. */
const LEAST_COSINE = 1e-3;

/**
 * For each output, the quadratic ½sᵀAs whose A comes from symmetric rank-one updates, which allow
 * it to be indefinite. They follow the remainders, given nearest first, inwards to the centre.
 */
export function secantTerms(remainders: readonly Remainder[], outputs: number): ScalarTerm[] {
  const path = remainders.filter(({ gradients }) => gradients);
  return Array.from({ length: outputs }, (_, k) => {
    const secants = path.map(({ step, gradients }, i): Secant => {
      if (i === 0) return { step, change: gradients![k] };
      const nearer = path[i - 1], change = subtractVectors(gradients![k], nearer.gradients![k]);
      return { step: subtractVectors(step, nearer.step), change };
    });
    const product = rankOneProduct(secants.reverse());
    return { value: (step) => dot(step, product(step)) / 2, gradient: product };
  });
}

/** The product with A, which is never formed. */
function rankOneProduct(secants: readonly Secant[]): (v: Float64Array) => Float64Array {
  const first = commonCurvature(secants), updates: { u: Float64Array; divisor: number }[] = [];
  const product = (v: Float64Array) =>
    updates.reduce(
      (sum, { u, divisor }) => addVectors(sum, u, dot(u, v) / divisor),
      scaleVector(v, first),
    );
  for (const { step, change } of secants) {
    const u = subtractVectors(change, product(step)), divisor = dot(u, step);
    if (Math.abs(divisor) > LEAST_COSINE * vectorNorm(u) * vectorNorm(step)) {
      updates.push({ u, divisor });
    }
  }
  return product;
}

/** The curvature to expect in directions not yet seen: what all the latest steps had at least. */
function commonCurvature(secants: readonly Secant[]): number {
  const seen = secants.slice(-3).map(({ step, change }) => dot(step, change) / dot(step, step));
  return seen.length > 0 ? Math.max(0, Math.min(...seen)) : 0;
}
