// Coupled systems whose solutions are known in closed form.
import {
  logNormalDistribution,
  normalDistribution,
  truncatedNormalDistribution,
} from "../../src/random/mod.ts";
import type { DecomposedSystem, SubsystemAnswer } from "../../src/uncertainty/mod.ts";

type Received = Readonly<Record<string, Float64Array>>;

export function solveFirst([a]: Float64Array, { q: [q] }: Received): SubsystemAnswer {
  return { outputs: a + q / 2, sends: { p: a + q / 2 } };
}

export function solveSecond([b]: Float64Array, { p: [p] }: Received): SubsystemAnswer {
  return { outputs: b - p, sends: { q: b - p } };
}

/** p = a + q/2 and q = b − p, so that p = (2a + b)/3 and q = 2(b − a)/3 are normal. */
export const linearPair: DecomposedSystem = {
  inputs: { a: normalDistribution(3, 1), b: normalDistribution(6, 2) },
  subsystems: {
    first: { inputs: ["a"], solve: solveFirst },
    second: { inputs: ["b"], solve: solveSecond },
  },
  interfaces: {
    p: { from: "first", to: "second", initial: [0] },
    q: { from: "second", to: "first", initial: [0] },
  },
};

/**
 * Darcy flow through two layers that meet at a random point, with heads 0 and 1 at the ends. Each
 * layer's output is the head at ½ if it holds that point, and else 0, so that their means add.
 */
export const twoLayers: DecomposedSystem = {
  inputs: {
    k1: logNormalDistribution(0, 0.1),
    k2: logNormalDistribution(1, 0.1),
    contact: truncatedNormalDistribution(0.5, 0.05, 0.3, 0.7),
  },
  subsystems: {
    lower: {
      inputs: ["k1", "contact"],
      solve: ([k, contact], { head: [head] }) => ({
        outputs: contact >= 0.5 ? head / (2 * contact) : 0,
        sends: { flux: k * head / contact },
      }),
    },
    upper: {
      inputs: ["k2", "contact"],
      solve: ([k, contact], { flux: [flux] }) => ({
        outputs: contact < 0.5 ? 1 - flux / (2 * k) : 0,
        sends: { head: 1 - flux * (1 - contact) / k },
      }),
    },
  },
  interfaces: {
    flux: { from: "lower", to: "upper", initial: [0] },
    head: { from: "upper", to: "lower", initial: [0], relaxation: 0.5 },
  },
};

/** The head at ½ in {@link twoLayers}. */
export function middleHead([k1, k2, contact]: Float64Array): number {
  const flux = 1 / (contact / k1 + (1 - contact) / k2);
  return contact >= 0.5 ? flux / (2 * k1) : 1 - flux / (2 * k2);
}
