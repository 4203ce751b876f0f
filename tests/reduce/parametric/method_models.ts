// What the tests of the named parametric methods share.
import { diagonal, frobeniusNorm, identity, scale, subtract } from "../../../src/linalg/mod.ts";
import { ParametricModel } from "../../../src/systems/mod.ts";
import { randomReal } from "../../support/matrices.ts";
import { chain, channel, logSpaced } from "./models.ts";

export const gap = (A, B) => frobeniusNorm(subtract(A, B)) / frobeniusNorm(B);
export const euler = { duration: 20, steps: 30, integrator: "backward-euler" };
export const flow = channel(6), structure = chain(12, 0.05);
export const rate = [{ name: "a", lower: 1, upper: 2 }];
export const lag = (changes = {}) =>
  new ParametricModel({
    kind: "first-order",
    parameters: rate,
    A: { matrix: [[-1]], coefficient: "a" },
    B: [[1]],
    C: [[1]],
    ...changes,
  });

/** Unsymmetric, with two inputs, a general E, and coefficients that are not linear. */
export function general(outputs = 2, n = 30) {
  const noise = (seed) => scale(randomReal(n, n, seed), 0.1);
  return new ParametricModel({
    kind: "first-order",
    parameters: [...rate, { name: "b", lower: 0.5, upper: 2, scale: "log" }],
    A: [diagonal(logSpaced(2, 50, n).map((x) => -x)), { matrix: noise(1), coefficient: "a" }, {
      matrix: noise(2),
      coefficient: "a / b",
    }],
    E: [identity(n), { matrix: noise(3), coefficient: "b / 3" }],
    B: [randomReal(n, 2, 4), { matrix: randomReal(n, 2, 5), coefficient: "sin(b)" }],
    C: randomReal(outputs, n, 6),
  });
}
