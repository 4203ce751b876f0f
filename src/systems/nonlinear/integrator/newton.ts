import { addVectors, complex, maxNorm, subtractVectors } from "../../../linalg/mod.ts";
import type { Conditions } from "../terms/types.ts";
import { type ImplicitSystem, solveVector } from "./implicit_system.ts";

export interface NewtonResult {
  readonly state: Float64Array;
  readonly converged: boolean;
  readonly iterations: number;
}

export interface NewtonSettings {
  /** The reciprocal of the time step, or 0 for a steady state. */
  readonly rate: number;
  /** The last correction, as a fraction of the largest state. */
  readonly tolerance: number;
  readonly maxIterations?: number;
}

const LEAST_DAMPING = 1e-10;

/**
 * Solves rate·E·(x − start) = f(x) from `start`: a backward Euler step. A correction is halved until
 * the next one would be shorter (Deuflhard, 2004), a test that the equations' units cannot spoil.
 */
export function dampedNewton(
  system: ImplicitSystem,
  start: Float64Array,
  conditions: Conditions,
  { rate, tolerance, maxIterations = 50 }: NewtonSettings,
): NewtonResult {
  const residual = (x: Float64Array) =>
    addVectors(
      system.model.rightHandSide(x, conditions),
      system.mass(subtractVectors(x, start)),
      -rate,
    );
  let state = start, left = residual(start), iterations = 0;
  while (iterations < maxIterations) {
    if (maxNorm(left) === 0) return { state, converged: true, iterations };
    iterations++;
    using factors = system.linearize(state, conditions) ? system.factor(complex(rate)) : undefined;
    const step = factors && solveVector(factors, left);
    if (!factors || !step) break;
    const length = maxNorm(step);
    if (length <= tolerance * Math.max(maxNorm(state), maxNorm(start))) {
      return { state: addVectors(state, step), converged: true, iterations };
    }
    for (let damping = 1;; damping /= 2) {
      if (damping < LEAST_DAMPING) return { state, converged: false, iterations };
      const trial = addVectors(state, step, damping), trialLeft = residual(trial);
      const next = solveVector(factors, trialLeft);
      if (!next || !(maxNorm(next) <= (1 - damping / 4) * length)) continue;
      [state, left] = [trial, trialLeft];
      break;
    }
  }
  return { state, converged: false, iterations };
}
