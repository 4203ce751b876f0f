// Radau IIA collocation with an odd number of stages: one is backward Euler, and three have order 5
// (Hairer and Wanner, 1996). Within a step the state is a polynomial in the fraction θ of the step,
// kept as its increments at the nodes.
import { type Complex, complexMultiply, eigen, inverse, tabulate } from "../../../linalg/mod.ts";
import { lagrange, radauNodes } from "../../simulation/radau/tableau.ts";

/** A real eigenvalue of the differentiation matrix, or one of a conjugate pair. */
export interface StageMode {
  readonly value: Complex;
  /** The weights that take the stages to this mode. */
  readonly from: readonly Complex[];
  /** The weights whose real part takes the mode, and its conjugate, back to the stages. */
  readonly to: readonly Complex[];
}

export interface Collocation {
  readonly nodes: readonly number[];
  /** The real one comes first. */
  readonly modes: readonly StageMode[];
  /** For each node, the weights of the increments in the derivative by θ there. */
  readonly slopes: readonly (readonly number[])[];
  /** The weights of the increments in the change up to θ, or in its derivative. */
  weights(theta: number, derivative?: boolean): number[];
}

const built: Collocation[] = [];

export function collocation(stages: 1 | 3): Collocation {
  return built[stages] ??= build(stages === 1 ? [1] : radauNodes(stages));
}

function build(nodes: readonly number[]): Collocation {
  const all = [0, ...nodes];
  const weights = (theta: number, derivative = false) =>
    nodes.map((_, j) => lagrange(all, j + 1, theta, derivative));
  const slopes = nodes.map((node) => weights(node, true));
  const { values, vectors } = eigen(tabulate(nodes.length, nodes.length, (i, j) => slopes[i][j]));
  const dual = inverse(vectors);
  const modes = values.map((value, k) => ({
    value,
    from: nodes.map((_, j) => dual.get(k, j)),
    to: nodes.map((_, i) => complexMultiply(vectors.get(i, k), value.im === 0 ? 1 : 2)),
  })).filter(({ value }) => value.im >= 0).sort((a, b) => a.value.im - b.value.im);
  return { nodes, modes, slopes, weights };
}

/** Adds Σ weights[j]·vectors[j] to `sum`, which is zero by default, and returns it. */
export function addCombination(
  vectors: readonly Float64Array[],
  weights: readonly number[],
  sum: Float64Array = new Float64Array(vectors[0].length),
): Float64Array {
  for (let j = 0; j < vectors.length; j++) {
    const vector = vectors[j], weight = weights[j];
    for (let i = 0; i < sum.length; i++) sum[i] += weight * vector[i];
  }
  return sum;
}
