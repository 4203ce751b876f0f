import fc from "fast-check";
import { localExecutor } from "../../src/core/mod.ts";
import { barnesProblem } from "../../src/gallery/barnes_problem.ts";
import { gappyPod } from "../../src/linalg/mod.ts";
import { Region } from "../../src/multifidelity/calibration/region.ts";
import { consistentModel } from "../../src/multifidelity/gradient_based/consistent_model.ts";
import { lowSpaceOf } from "../../src/multifidelity/mapping/low_space.ts";
import { VariableMap } from "../../src/multifidelity/mapping/variable_map.ts";
import { minimizeMultifidelity, podMapping } from "../../src/multifidelity/mod.ts";
import { boxOf } from "../../src/optimize/mod.ts";
import { randomDesign } from "../../src/random/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertRejects,
  assertThrows,
} from "../support/assert.ts";
import { assertConverged, cube, hashOf, rosenbrock, squares, watched } from "./problems.ts";

const slopes = ([a, b]) => [-4 * a * (b - a * a) - 2 * (1 - a), 2 * (b - a * a)];
const high = (x) => ({ value: rosenbrock(x), gradient: slopes(x) });
const low = ([a, b]) => ({ value: a ** 4 + b * b, gradient: [4 * a ** 3, 2 * b] });
const valley = { high, low, x0: [-2, 2], bounds: cube(2, -5, 5) };
const CORRECTIONS = ["first-order", "quasi-newton", "cokriging", "one-gradient"];

function assertClose(actual, expected, tolerance) {
  assertEquals(actual.length, expected.length);
  expected.forEach((entry, i) => assertAlmostEquals(actual[i], entry, tolerance));
}

/** A vector function, with its Jacobian, as a sample and as a cheap function. */
const sampled = (f) => (x) => ({ x, output: Float64Array.from(f(x)[0]), jacobian: f(x)[1] });
const cheapFrom = (f) => ({
  evaluateAll: (points) => Promise.resolve(points.map((x) => sampled(f)(x).output)),
  jacobian: (x) => Promise.resolve(f(x)[1]),
});
const costly = ([a, b]) => [[Math.exp(a) * b, Math.sin(a + b)], [
  [Math.exp(a) * b, Math.exp(a)],
  [Math.cos(a + b), Math.cos(a + b)],
]];
const crude = ([a, b]) => [[a * b, a * a], [[b, a], [2 * a, 0]]];

async function modelOf(f, points, correction, cheap = [cheapFrom(crude)]) {
  const [anchor, ...samples] = points.map(sampled(f));
  const region = new Region(boxOf(undefined, 2), anchor.x, 1, Float64Array.of(1, 1));
  const model = await consistentModel(region, { anchor, samples, cheap, correction });
  return { model, region, anchor, samples };
}

Deno.test("every correction has the costly values and gradients at the centre", async () => {
  const consistent = async (seed, count, correction) => {
    const points = randomDesign(cube(2, -1, 1), count, { seed });
    const { model, region, anchor } = await modelOf(costly, points, correction);
    assertClose(await model.change(region.origin), [0, 0], 1e-12);
    const rows = await model.jacobian(region.origin), step = Float64Array.of(0.3, -0.2);
    rows.forEach((row, k) => assertClose(row, anchor.jacobian[k], 1e-12));
    const [ahead, behind] = [await model.change([0.301, -0.2]), await model.change([0.299, -0.2])];
    const differences = ahead.map((value, k) => (value - behind[k]) / 2e-3);
    assertClose((await model.jacobian(step)).map((row) => row[0]), differences, 1e-4);
  };
  const cases = [fc.nat(), fc.integer({ min: 1, max: 4 }), fc.constantFrom(...CORRECTIONS)];
  await fc.assert(fc.asyncProperty(...cases, consistent), { seed: 1, numRuns: 12 });
});

Deno.test("cokriging matches every sample's gradient, and one-gradient kriging its value", async () => {
  const points = randomDesign(cube(2, -2, 2), 4, { seed: 3 });
  for (const correction of ["cokriging", "one-gradient"]) {
    const { model, region, anchor, samples } = await modelOf(costly, points, correction);
    for (const { x, output, jacobian } of samples) {
      const rise = output.map((value, k) => value - anchor.output[k]), step = region.stepTo(x);
      assertClose(await model.change(step), rise, 1e-5);
      if (correction === "one-gradient") continue;
      (await model.jacobian(step)).forEach((row, k) => assertClose(row, jacobian[k], 1e-5));
    }
  }
});

Deno.test("the secant correction learns a saddle, and an exact cheap model needs none", async () => {
  const points = randomDesign(cube(2, -1, 1), 4, { seed: 2 }), step = Float64Array.of(1, -0.5);
  const saddle = ([a, b]) => [[a * b - a * a], [[b - 2 * a, a]]];
  for (const [f, cheap] of [[saddle, []], [costly, [cheapFrom(costly)]]]) {
    const { model, region, anchor } = await modelOf(f, points, "quasi-newton", cheap);
    const rise = f(region.pointAt(step))[0].map((value, k) => value - anchor.output[k]);
    assertClose(await model.change(step), rise, 1e-9);
  }
});

Deno.test("a gradient, in the answer or on its own, selects the gradient method", async () => {
  const together = await watched(valley);
  const apart = await watched({ ...valley, high: rosenbrock, gradient: slopes });
  for (const result of [together, apart]) {
    assertConverged(result, [1, 1], 1e-5);
    assertEquals(result.method, "gradient");
    assertLess(result.evaluations, 25);
  }
  assertEquals(apart.calls.gradient, apart.history.filter((r) => r.accepted !== false).length);
});

Deno.test("cheap models in other units or in parts are weighted, and useless ones do no harm", async () => {
  const helpful = [(x) => 1e3 * rosenbrock(x), [
    ([a, b]) => (b - a * a) ** 2,
    ([a]) => (1 - a) ** 2,
  ]];
  for (const low of helpful) assertLess((await watched({ ...valley, low })).evaluations, 8);
  const useless = [
    undefined,
    () => NaN,
    (x) => x[0] > 0 ? NaN : high(x),
    (x) => Number(low(x).value.toFixed(4)),
  ];
  for (const low of useless) assertConverged(await watched({ ...valley, low }), [1, 1]);
});

Deno.test("each scheme finds Barnes's minimum and its multiplier, with either kind of map", async () => {
  const barnes = barnesProblem(), x0 = [30, 40], { bounds } = barnes;
  for (const method of ["gradient", "sqp-like", "lagrangian", "separate-lagrangian", "maestro"]) {
    for (const lowVariables of [{ map: (x) => x, bounds }, { y0: x0, bounds }]) {
      const result = await watched({ ...barnes, x0, lowVariables }, { method, tolerance: 1e-7 });
      assertConverged(result, [49.52629, 19.62283]);
      assertAlmostEquals(result.value, -31.63681, 1e-5);
      assertClose(result.multipliers.inequalities, [0, 3.6507, 0], 1e-3);
    }
  }
});

Deno.test("every correction solves Hock and Schittkowski's problem 71, half of it cheap", async () => {
  const model = (weight) => ([a, b, c, d]) => ({
    value: a * d * (a + b + c) + weight * c,
    gradient: [d * (2 * a + b + c), a * d, a * d + weight, a * (a + b + c)],
    inequalities: [25 - weight * a * b * c * d],
    inequalityJacobian: [[b * c * d, a * c * d, a * b * d, a * b * c].map((g) => -weight * g)],
  });
  const problem = { high: model(1), low: model(1.1), x0: [1, 5, 5, 1], bounds: cube(4, 1, 5) };
  for (const correction of CORRECTIONS) {
    const result = await watched({ ...problem, equalities: (x) => squares(x) - 40 }, {
      correction,
    });
    assertConverged(result, [1, 4.742999, 3.82115, 1.379408], 1e-4);
    assertAlmostEquals(result.value, 17.0140173, 1e-5);
  }
});

Deno.test("hard constraints are never crossed, and impossible ones are reported", async () => {
  const disc = { ...valley, inequalities: (x) => squares(x) - 1, hardConstraints: true };
  assertAlmostEquals((await watched(disc)).value, 0.04091904, 1e-7);
  const impossible = (x) => ({
    ...high(x),
    inequalities: [1 + x[0] ** 2],
    inequalityJacobian: [[2 * x[0], 0]],
  });
  const { status, violation } = await watched({ ...valley, high: impossible });
  assertEquals(status, "infeasible");
  assertAlmostEquals(violation, 1, 1e-6);
});

Deno.test("scattered failures and a failing region across the way are stepped around", async () => {
  const scattered = (x) => hashOf(x) < 0.19 || x[0] === -2 ? NaN : high(x);
  const result = await watched({ ...valley, high: scattered });
  assertConverged(result, [1, 1]);
  assert(result.failures > 1);
  const bowl = (x) => {
    if (Math.hypot(x[0] - 2, x[1]) < 1) throw new Error("no mesh");
    return { value: squares(x), gradient: x.map((entry) => 2 * entry) };
  };
  assertConverged(await watched({ high: bowl, x0: [3.5, 0] }, { radius: 0.1 }), [0, 0]);
});

Deno.test("a start that works is kept if the nearest feasible point fails", async () => {
  const holed = (x) => Math.hypot(x[0], x[1] - 2) < 0.5 ? NaN : high(x);
  const result = await watched({ ...valley, high: holed, inequalities: ([a]) => -a });
  assertEquals([[...result.history[0].x], result.history[0].evaluations], [valley.x0, 2]);
  assertConverged(result, [1, 1]);
});

Deno.test("a wrong gradient stalls, and is not called converged", async () => {
  const wrong = (x) => ({ value: rosenbrock(x), gradient: slopes(x).map((slope) => -slope) });
  assertEquals((await watched({ ...valley, high: wrong })).status, "stalled");
});

Deno.test("budget, cancellation, executor and journal hold, with differences and a map", async () => {
  const problem = { ...valley, high: rosenbrock, lowVariables: { map: (x) => x } };
  const entries = [], journal = { entries, append: (entry) => void entries.push(entry) };
  const whole = await watched(problem, { executor: localExecutor({ concurrency: 3 }) });
  const cut = await minimizeMultifidelity(problem, { maxEvaluations: 11, journal });
  assertEquals([cut.status, cut.evaluations], ["max_evaluations", 11]);
  const resumed = await minimizeMultifidelity(problem, { journal });
  assertEquals([resumed.x, resumed.evaluations, resumed.replayed], [
    whole.x,
    whole.evaluations,
    11,
  ]);

  const controller = new AbortController();
  const onIteration = ({ iteration }) => iteration === 3 && controller.abort();
  const cancelled = await watched(valley, { signal: controller.signal, onIteration });
  assertEquals(cancelled.status, "cancelled");
  assertLess(cancelled.value, rosenbrock(valley.x0));
});

Deno.test("a cheap model with fewer variables stays in its own bounds, and hides no optimum", async () => {
  const target = [0.9, -0.4, 0.3, 1.5], bounds = cube(2, -0.5, 0.5);
  const fine = (x) => ({
    value: x.reduce((sum, entry, i) => sum + Math.cosh(entry - target[i]), 0),
    gradient: x.map((entry, i) => Math.sinh(entry - target[i])),
  });
  for (const given of [{ map: (x) => [x[0], x[3]] }, { y0: [0, 0] }]) {
    let farthest = 0;
    const coarse = ([a, b]) => {
      farthest = Math.max(farthest, Math.abs(a), Math.abs(b));
      return Math.cosh(a - 1) + Math.cosh(b - 1);
    };
    const lowVariables = { ...given, bounds };
    assertConverged(
      await watched({ high: fine, low: coarse, x0: [0, 0, 0, 0], lowVariables }),
      target,
    );
    assertEquals(farthest, 0.5);
  }
});

Deno.test("space mapping makes the corrected cheap model meet earlier costly values", async () => {
  const cheap = cheapFrom(([y]) => [[Math.exp(y)], [[Math.exp(y)]]]);
  const fine = ([a, b]) => [[Math.exp(a - b / 2)], [[1, -0.5].map((c) => c * Math.exp(a - b / 2))]];
  const [anchor, ...samples] = [[0, 0], [0.5, 0.2], [0.4, -0.3], [-0.2, -0.6]]
    .map((x) => sampled(fine)(Float64Array.from(x)));
  const worstMiss = async (fit) => {
    const space = lowSpaceOf({ y0: [0], fit }, anchor.x), scale = Float64Array.of(1, 1);
    const mapped = await new VariableMap(space, boxOf(undefined, 2), scale)
      .compose(cheap, anchor, samples);
    const points = [anchor, ...samples].map(({ x }) => x);
    const { model } = await modelOf(fine, points, "first-order", [mapped]), misses = [];
    for (const { x, output } of samples) misses.push(1 + (await model.change(x))[0] - output[0]);
    return Math.max(...misses.map(Math.abs));
  };
  assertLess(await worstMiss(true), 0.1 * await worstMiss(false));
});

Deno.test("gappy POD recovers any vector in the span", () => {
  const basis = [0, 1, 2, 3, 4].map((t) => [1, t, t * t]), weight = fc.integer({ min: -9, max: 9 });
  const recovers = (a, b, c, gaps) => {
    const full = basis.map(([, t]) => a + b * t + c * t * t);
    assertClose(gappyPod(basis, full.map((v, i) => gaps.includes(i) ? NaN : v)), full, 1e-10);
  };
  const gaps = fc.subarray([0, 1, 2, 3, 4], { maxLength: 2 });
  fc.assert(fc.property(weight, weight, weight, gaps, recovers), { seed: 1, numRuns: 30 });
  assertThrows(() => gappyPod(basis, [1, 2]), Error, "5");
  assertThrows(() => gappyPod([[1]], [NaN]), Error, "not NaN");
});

Deno.test("a POD mapping recovers an affine relation, both ways", () => {
  const coarse = randomDesign(cube(2, -1, 1), 20), refine = ([a, b]) => [a + 1, (a + b) / 2, b];
  const fine = coarse.map(refine);
  assertClose(podMapping(fine, coarse)(refine([3, -7])), [3, -7], 1e-10);
  assertClose(podMapping(coarse, fine)([3, -7]), refine([3, -7]), 1e-10);
  assertClose(podMapping(coarse, coarse, { center: false })([3, -7]), [3, -7], 1e-12);
  assertThrows(() => podMapping(fine, coarse.slice(1)), Error, "equally many");
});

Deno.test("bad maps and options are refused by name", async () => {
  const refused = (change, options, text) =>
    assertRejects(() => minimizeMultifidelity({ ...valley, ...change }, options), Error, text);
  await refused({ lowVariables: {} }, {}, "either map or y0");
  await refused({ lowVariables: { map: () => [NaN] } }, {}, "lowVariables.map at x0");
  await refused({ lowVariables: { y0: [0] } }, { method: "rbf" }, "takes no lowVariables");
  await refused({}, { correction: "kriging" }, "correction must be one of");
  await refused({ high: () => ({ value: 1, gradient: [1] }) }, {}, "gave 1 numbers, not 2");
});
