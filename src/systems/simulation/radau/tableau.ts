// Radau IIA collocation with six stages: order 11, L-stable and stiffly accurate (Hairer and
// Wanner, 1996). In the eigenvectors of its differentiation matrix the stages decouple, and each
// conjugate pair needs one solve with K(λ/h).
import {
  blockDiagonal,
  type Complex,
  complexDivide,
  type ComplexMatrix,
  complexMultiply,
  type DenseMatrix,
  eigen,
  inverse,
  multiply,
  symmetricEigenvalues,
  tabulate,
  toDense,
} from "../../../linalg/mod.ts";

export const STAGES = 6;

/**
 * Within a step, a variable is a polynomial of degree six in the fraction θ of the step. It is kept
 * as seven numbers: its value at θ = 0, and the real and imaginary parts of its decoupled increments.
 * The functionals below are columns of weights for those.
 */
export interface Tableau {
  /** Where the stages lie. The last is 1. */
  readonly nodes: readonly number[];
  /** One λ of each conjugate pair. */
  readonly eigenvalues: readonly Complex[];
  /** For each λ, the weights that turn values at the stages into its decoupled one. */
  readonly decouple: readonly (readonly Complex[])[];
  /** The values at the given fractions, or the derivatives by θ there. */
  at(fractions: ArrayLike<number>, derivative?: boolean): DenseMatrix;
  /** The value at θ = 1. */
  readonly end: DenseMatrix;
  /** The value at θ = 0 of the polynomial through the stages alone. */
  readonly backwards: DenseMatrix;
  /** The coefficient of the last Chebyshev polynomial: what one degree less would miss. */
  readonly roughness: DenseMatrix;
}

let built: Tableau | undefined;

export function radauTableau(): Tableau {
  return built ??= buildTableau();
}

/** The zeros of a Jacobi polynomial, from its recurrence (Golub and Welsch, 1969), and 1. */
export function radauNodes(stages: number): number[] {
  const recurrence = tabulate(stages - 1, stages - 1, (i, j) => {
    const k = Math.max(i, j);
    if (i === j) return -1 / ((2 * k + 1) * (2 * k + 3));
    return Math.abs(i - j) === 1 ? Math.sqrt(k * (k + 1)) / (2 * k + 1) : 0;
  });
  return [...symmetricEigenvalues(recurrence).map((x) => (x + 1) / 2), 1];
}

/** The Lagrange polynomial of node j at θ, or its derivative. */
export function lagrange(
  nodes: readonly number[],
  j: number,
  theta: number,
  derivative = false,
): number {
  let value = 1, slope = 0;
  for (let k = 0; k < nodes.length; k++) {
    if (k === j) continue;
    slope = (slope * (theta - nodes[k]) + value) / (nodes[j] - nodes[k]);
    value *= (theta - nodes[k]) / (nodes[j] - nodes[k]);
  }
  return derivative ? slope : value;
}

function buildTableau(): Tableau {
  const nodes = radauNodes(STAGES), all = [0, ...nodes];
  const { values, vectors } = eigen(
    tabulate(STAGES, STAGES, (i, j) => lagrange(all, j + 1, nodes[i], true)),
  );
  const dual: ComplexMatrix = inverse(vectors);
  const upper = values.flatMap(({ im }, k) => im > 0 ? [k] : []);
  // Scaled so that a constant has the decoupled value 1.
  const sums = multiply(dual, tabulate(STAGES, 1, () => 1));
  const toStages = tabulate(STAGES, STAGES, (part, stage) => {
    const k = upper[part >> 1], { re, im } = complexMultiply(vectors.get(stage, k), sums.get(k, 0));
    return part % 2 === 0 ? 2 * re : -2 * im;
  });
  const coupling = blockDiagonal([toDense([[1]]), toStages]);
  const functional = (origin: number, weight: (stage: number) => number) =>
    multiply(coupling, tabulate(STAGES + 1, 1, (i) => i === 0 ? origin : weight(i - 1)));
  const leading = (j: number) =>
    all.reduce((product, node) => node === nodes[j] ? product : product / (nodes[j] - node), 1);
  return {
    nodes,
    eigenvalues: upper.map((k) => values[k]),
    decouple: upper.map((k) => nodes.map((_, j) => complexDivide(dual.get(k, j), sums.get(k, 0)))),
    at: (fractions, derivative = false) =>
      multiply(
        coupling,
        tabulate(STAGES + 1, fractions.length, (i, j) =>
          i === 0 ? Number(!derivative) : lagrange(all, i, fractions[j], derivative)),
      ),
    end: functional(1, (j) => Number(j === STAGES - 1)),
    backwards: functional(1, (j) => lagrange(nodes, j, 0)),
    roughness: functional(0, (j) => leading(j) / 2 ** (2 * STAGES - 1)),
  };
}
