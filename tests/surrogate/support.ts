import { randomStream } from "../../src/random/mod.ts";
import { assertAlmostEquals } from "../support/assert.ts";

/** Uniform points in the unit cube, as plain arrays. */
export function cloud(count, inputs, seed = 0) {
  const random = randomStream(seed);
  return Array.from({ length: count }, () => [...random.uniforms(inputs)]);
}

export const wave = ([x, y]) => Math.sin(3 * x) * Math.cos(2 * y) + x * x;
export const waveGradient = ([x, y]) => [
  3 * Math.cos(3 * x) * Math.cos(2 * y) + 2 * x,
  -2 * Math.sin(3 * x) * Math.sin(2 * y),
];

export function assertAllClose(actual, expected, tolerance, note = "") {
  assertAlmostEquals(actual.length, expected.length, 0, note);
  expected.forEach((entry, i) => assertAlmostEquals(actual[i], entry, tolerance, note));
}

/** Compares a gradient with central differences of f, relative to its size. */
export function assertGradient(f, gradient, x, tolerance = 1e-6, note = "") {
  const h = 1e-5, moved = (a, step) => f(x.map((entry, b) => a === b ? entry + step : entry));
  const expected = x.map((_, a) => (moved(a, h) - moved(a, -h)) / (2 * h));
  assertAllClose(gradient, expected, tolerance * Math.hypot(...expected), note);
}

export const largestError = (model, f, points) =>
  Math.max(...points.map((x) => Math.abs(model.value(x) - f(x))));
