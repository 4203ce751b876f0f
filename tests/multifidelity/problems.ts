import { minimizeMultifidelity } from "../../src/multifidelity/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import { assertAlmostEquals, assertEquals } from "../support/assert.ts";

export const rosenbrock = ([a, b]) => (b - a * a) ** 2 + (1 - a) ** 2;
export const squares = (x) => x.reduce((sum, entry) => sum + entry * entry, 0);
export const cube = (size, least, most) => ({
  lower: Array(size).fill(least),
  upper: Array(size).fill(most),
});

/** A number from 0 to 1 that depends on every bit of the point. */
export const hashOf = (x) => randomStream().split(x.join()).uniform();

/** Minimizes, and checks from outside what every method promises of its calls. */
export async function watched(problem, options = {}) {
  const points = new Set(), breaches = [], { bounds, hardConstraints, inequalities } = problem;
  const inside = (model) => (x) => {
    if (bounds && !x.every((entry, i) => entry >= bounds.lower[i] && entry <= bounds.upper[i])) {
      breaches.push("outside");
    }
    return model(x);
  };
  const high = (x) => {
    if (points.has(x.join())) breaches.push("twice");
    if (hardConstraints && [inequalities(x)].flat().some((value) => value > 0)) {
      breaches.push("infeasible");
    }
    points.add(x.join());
    return problem.high(x);
  };
  const low = Array.isArray(problem.low)
    ? problem.low.map(inside)
    : problem.low && inside(problem.low);
  const result = await minimizeMultifidelity({ ...problem, high: inside(high), low }, options);
  assertEquals(breaches, []);
  assertEquals(result.evaluations, points.size);
  return result;
}

export function assertConverged({ status, x }, expected, tolerance = 1e-3) {
  assertEquals(status, "converged");
  expected.forEach((entry, i) => assertAlmostEquals(x[i], entry, tolerance));
}
