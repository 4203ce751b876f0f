import { unlessSingular } from "../../core/mod.ts";
import {
  addVectors,
  type DenseMatrix,
  identity,
  inverse,
  multiplyVector,
  subtractVectors,
} from "../../linalg/mod.ts";
import type { Surrogate } from "../../surrogate/mod.ts";

/** A subsystem's place in the coupled system, whose unknowns are all interfaces' coefficients. */
export interface SurrogatePart {
  /** Indices into the inputs. */
  readonly inputs: readonly number[];
  /** Indices into the unknowns. */
  readonly received: readonly number[];
  readonly sent: readonly number[];
  /** Absent if nothing that it sends varies. */
  readonly surrogate?: Surrogate;
}

const MOST_STEPS = 40;
const STEPS_PER_JACOBIAN = 4;
const TOLERANCE = 1e-5;

/** The inputs of a part's surrogate. */
export function localPoint(
  { inputs, received }: SurrogatePart,
  u: Float64Array,
  tau: Float64Array,
): Float64Array {
  return Float64Array.from([...inputs.map((i) => u[i]), ...received.map((j) => tau[j])]);
}

/**
 * Gives the solver of τ = h(u, τ) on the surrogates. That is the limit of the relaxed iteration,
 * but Newton's method reaches it in one step on planes, and in a few on kriging.
 */
export function surrogateSolver(
  parts: readonly SurrogatePart[],
  scales: readonly number[],
  centre: Float64Array,
): (u: Float64Array) => Float64Array | undefined {
  const start = new Float64Array(scales.length);
  function residual(u: Float64Array, tau: Float64Array): Float64Array {
    const image = new Float64Array(tau.length);
    for (const part of parts) {
      part.surrogate?.values(localPoint(part, u, tau)).forEach((value, j) =>
        image[part.sent[j]] = value
      );
    }
    return subtractVectors(image, tau);
  }
  function inverseJacobian(u: Float64Array, tau: Float64Array): DenseMatrix | undefined {
    const J = identity(tau.length);
    for (const part of parts) {
      const point = localPoint(part, u, tau);
      part.sent.forEach((row, j) => {
        const slopes = part.surrogate?.gradient(point, j).subarray(part.inputs.length);
        slopes?.forEach((slope, k) =>
          J.set(row, part.received[k], J.get(row, part.received[k]) - slope)
        );
      });
    }
    return unlessSingular(() => inverse(J));
  }
  if (scales.length === 0) return () => start;
  const atCentre = inverseJacobian(centre, start);
  return (u) => {
    let tau: Float64Array = start, M = atCentre;
    for (let k = 1; M && k <= MOST_STEPS; k++) {
      const step = multiplyVector(M, residual(u, tau));
      tau = addVectors(tau, step);
      if (!tau.every(Number.isFinite)) return undefined;
      if (step.every((change, j) => Math.abs(change) <= TOLERANCE * scales[j])) return tau;
      if (k % STEPS_PER_JACOBIAN === 0) M = inverseJacobian(u, tau);
    }
  };
}
