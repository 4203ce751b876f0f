import fc from "fast-check";
import { localExecutor } from "../../src/core/mod.ts";
import { aerostructuralWing } from "../../src/gallery/wing/aerostructural_wing.ts";
import { boxBeam } from "../../src/gallery/wing/box_beam.ts";
import { spanSpline } from "../../src/gallery/wing/span_spline.ts";
import { sellarProblem } from "../../src/gallery/sellar_problem.ts";
import { speedReducerProblem } from "../../src/gallery/speed_reducer_problem.ts";
import { multiplyVector } from "../../src/linalg/mod.ts";
import { Filter } from "../../src/multifidelity/filter/filter.ts";
import { secantTerms } from "../../src/multifidelity/gradient_based/secant_terms.ts";
import { minimizeMultidisciplinary, solveCoupled } from "../../src/multifidelity/mod.ts";
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "../support/assert.ts";
import { assertConverged, cube, hashOf, rosenbrock, watched } from "./problems.ts";

const METHODS = ["all-at-once", "mdf", "idf"];

const withDisciplines = (problem, change) => ({
  ...problem,
  disciplines: Object.fromEntries(
    Object.entries(problem.disciplines).map((
      [name, each],
    ) => [name, { ...each, ...change(each, name) }]),
  ),
});

/** Minimizes, and checks from outside what every method promises of its calls. */
async function solve(problem, options = {}) {
  const points = {}, breaches = [];
  const inside = (values, indices, box) =>
    !box ||
    values.every((v, k) => v >= box.lower[indices?.[k] ?? k] && v <= box.upper[indices?.[k] ?? k]);
  const spied = withDisciplines(problem, ({ high, variables, inputs }, name) => ({
    high(x, y) {
      const seen = points[name] ??= new Set(), key = `${x};${y}`;
      if (seen.has(key)) breaches.push("twice");
      if (!inside(x, variables, problem.bounds) || !inside(y, inputs, problem.couplingBounds)) {
        breaches.push("outside");
      }
      seen.add(key);
      return high(x, y);
    },
  }));
  const result = await minimizeMultidisciplinary(spied, options);
  assertEquals(breaches, []);
  for (const [name, seen] of Object.entries(points)) assertEquals(result.calls[name], seen.size);
  return result;
}

/** The minimum is 22/29 at x = 18/29, where y = (24, 12)/29. */
const linear = {
  x0: [0],
  disciplines: {
    a: { inputs: [1], outputs: [0], high: ([x], [y]) => x + y / 2 },
    b: { variables: [], inputs: [0], outputs: [1], high: (_, [y]) => y / 2 },
  },
  objective: ([x], [a, b]) => x ** 2 + (a - 1) ** 2 + (b - 1) ** 2,
};

Deno.test("every method reaches Sellar's minimum, with and without differences", async () => {
  for (const method of METHODS) {
    for (const derivativeFree of [true, false]) {
      const result = await solve({ ...sellarProblem(), x0: [1, 1, 3] }, { method, derivativeFree });
      assertConverged(result, [0, 0, 1.977639], 1e-4);
      assertAlmostEquals(result.value, 3.183394, 1e-5);
      assertAlmostEquals(result.y[1], 3.755278, 1e-4);
      assertEquals(result.history.at(-1).x.length, 3);
    }
  }
});

Deno.test("local and system constraints hold at the speed reducer's minimum", async () => {
  for (const options of [{}, { method: "mdf" }, { gaussNewton: true, filterSize: 3 }]) {
    const result = await solve(speedReducerProblem(), options);
    assertConverged(result, [3.5, 0.7, 17, 7.3, 7.71532, 3.350215, 5.286654], 1e-4);
    assertAlmostEquals(result.y[0] + result.y[1] + result.y[2], 2994.355, 2e-3);
  }
});

Deno.test("the published update of the targets is biased, and says so", async () => {
  assertConverged(await solve(linear, { method: "idf", penalty: 1 }), [18 / 29], 1e-4);
  const biased = await solve(linear, { method: "idf", penalty: 1, targetUpdate: "published" });
  assertAlmostEquals(biased.x[0], 3 / 7, 1e-4);
  assertEquals(biased.status, "stalled");
});

Deno.test("a local constraint on an input has its multiplier, in any units", async () => {
  const problem = withDisciplines(linear, (_, name) => ({
    high: name === "a"
      ? ([x], [y]) => ({ outputs: 1e6 * (x + 1e4 * y / 2), inequalities: [1e4 * y - 0.2] })
      : (_, [y]) => 1e-10 * y / 2,
  }));
  problem.objective = (x, [a, b]) => linear.objective(x, [a / 1e6, b * 1e4]);
  for (const method of METHODS) {
    const result = await solve(problem, { method });
    assertConverged(result, [0.3], 1e-4);
    // With x = 3b/2 and a = 2b, the objective falls by 3.1 for each unit of b.
    assertAlmostEquals(result.multipliers.inequalities[0], 3.1, 0.01);
    assertEquals(result.multipliers.equalities.length, 0);
  }
});

Deno.test("a state and its residual can be left to the optimizer", async () => {
  const high = ([x, u]) => ({
    outputs: u,
    outputJacobian: [0, 1],
    equalities: [u ** 3 + u - x],
    equalityJacobian: [-1, 3 * u * u + 1],
  });
  const objective = ([x], [u]) => (u - 1) ** 2 + (x - 2) ** 2;
  const problem = { x0: [0, 0], disciplines: { only: { outputs: [0], high } }, objective };
  for (const method of METHODS) assertConverged(await solve(problem, { method }), [2, 1]);
});

Deno.test("wrong cheap models do not move the minimum, and are counted apart", async () => {
  const problem = withDisciplines(
    linear,
    ({ high }) => ({ low: (x, y) => 0.7 * high(x, y) + y[0] ** 2 / 20 }),
  );
  for (const method of METHODS) {
    const result = await solve(problem, { method });
    assertConverged(result, [18 / 29]);
    assert(result.calls["a.low"] > 0);
    assertEquals(result.evaluations, result.calls.a + result.calls.b);
  }
});

Deno.test("a fifth of the evaluations may fail, and outputs may be rounded", async () => {
  const failing = withDisciplines(linear, ({ high }) => ({
    high(x, y) {
      if (hashOf([...x, ...y]) < 0.1) throw new Error("the mesh is tangled");
      return hashOf([...x, ...y]) < 0.19 ? NaN : high(x, y);
    },
  }));
  for (const method of METHODS) {
    const result = await solve(failing, { method });
    assertConverged(result, [18 / 29]);
    assert(result.failures > 0);
  }
  const rounded = withDisciplines(
    linear,
    ({ high }) => ({ high: (x, y) => +high(x, y).toFixed(7) }),
  );
  assertConverged(await solve({ ...rounded, x0: [2.2] }, { method: "mdf" }), [18 / 29]);
});

Deno.test("disciplines overlap under an executor only, which changes no result", async () => {
  let running = 0, most = 0;
  const slow = withDisciplines(linear, ({ high }) => ({
    async high(x, y) {
      most = Math.max(most, ++running);
      for (let turn = 0; turn < 20 + 40 * hashOf(y); turn++) await null;
      running--;
      return high(x, y);
    },
  }));
  for (const method of METHODS) {
    most = 0;
    const alone = await solve(slow, { method, sweep: "jacobi" });
    assertEquals(most, 1);
    const executor = localExecutor({ concurrency: 4 });
    assertEquals(await solve(slow, { method, sweep: "jacobi", executor }), alone);
    assert(most > 1);
  }
});

Deno.test("budgets are exact, a journal resumes, and a cancelled run gives its best", async () => {
  for (const method of METHODS) {
    const entries = [], journal = { entries, append: (entry) => void entries.push(entry) };
    const cut = await solve(linear, { method, journal, maxEvaluations: 5 });
    assertEquals([cut.status, Math.max(cut.calls.a, cut.calls.b)], ["max_evaluations", 5]);
    const resumed = await minimizeMultidisciplinary(linear, { method, journal });
    assertConverged(resumed, [18 / 29]);
    assertEquals(resumed.replayed, cut.evaluations);
    const controller = new AbortController();
    const onIteration = ({ iteration }) => iteration === 1 && controller.abort();
    const stopped = await solve(linear, { method, signal: controller.signal, onIteration });
    assertEquals(stopped.status, "cancelled");
    assertAlmostEquals(stopped.value, linear.objective(stopped.x, stopped.y), 1e-12);
  }
});

Deno.test("disciplines that cannot agree, or always fail, never give success", async () => {
  const apart = withDisciplines(
    linear,
    (_, name) => ({ high: (_, [y]) => name === "a" ? y + 1 : y }),
  );
  const broken = withDisciplines(linear, () => ({ high: () => NaN }));
  for (const method of METHODS) {
    const { status } = await solve(apart, { method, maxIterations: 15 });
    assert(["infeasible", "failed", "max_iterations"].includes(status), `${method}: ${status}`);
    assertEquals((await solve(broken, { method })).status, "failed");
  }
  await assertRejects(() => solveCoupled(apart, [0]), Error, "do not agree");
});

Deno.test("a coupled solve converges where plain sweeps diverge", async () => {
  const gain = fc.double({ min: -20, max: 20, noNaN: true });
  const property = fc.asyncProperty(
    gain,
    gain,
    fc.constantFrom("jacobi", "gauss-seidel"),
    async (p, q, sweep) => {
      fc.pre(Math.abs(1 - p * q) > 0.01);
      const problem = withDisciplines(linear, (_, name) => ({
        high: name === "a" ? ([x], [y]) => x + p * y : (_, [y]) => 1 + q * y,
      }));
      const { y } = await solveCoupled(problem, [2], { sweep }), exact = (2 + p) / (1 - p * q);
      assertAlmostEquals(y[0], exact, 1e-6 * (1 + Math.abs(exact)));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("bad wiring and bad answers are refused by name", async () => {
  const changed = (part) => withDisciplines(linear, (_, name) => name === "b" ? part : {});
  const cases = [
    [changed({ outputs: [0] }), "Both a and b"],
    [changed({ outputs: [2] }), "No discipline lists y[1]"],
    [changed({ inputs: [5] }), "b.inputs[0]"],
    [changed({ constraints: () => 0 }), '"constraints"'],
    [changed({ high: () => [1, 2] }), "gave 2 numbers, not 1"],
    [changed({ high: () => ({ outputs: 1, inequality: [0] }) }), '"inequality"'],
    [changed({ high: () => ({ outputs: 1, outputJacobian: [[1], [1]] }) }), "2 rows for 1"],
    [{ ...linear, couplingBounds: cube(1, 0, 1) }, "couplingBounds"],
    [{ ...linear, objective: undefined }, "objective"],
  ];
  for (const method of METHODS) {
    for (const [problem, words] of cases) {
      await assertRejects(() => minimizeMultidisciplinary(problem, { method }), Error, words);
    }
  }
  await assertRejects(() => minimizeMultidisciplinary(linear, { penalty: 1 }), Error, "idf");
});

Deno.test("no pair of a filter beats another, and its cap never rises", () => {
  const entry = fc.integer({ min: 0, max: 20 });
  const pairs = fc.array(fc.record({ value: entry, infeasibility: entry }), { maxLength: 30 });
  const property = fc.property(pairs, (offered) => {
    const filter = new Filter(15, 3);
    for (const pair of offered) {
      if (!filter.accepts(pair, 0, 0)) continue;
      const { cap } = filter;
      filter.add(pair);
      assert(pair.infeasibility < filter.cap && filter.cap <= cap && filter.pairs.includes(pair));
      filter.pairs.slice(1).forEach(({ value, infeasibility }, k) =>
        assert(value < filter.pairs[k].value && infeasibility > filter.pairs[k].infeasibility)
      );
    }
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("the filter method meets a costly equality, from values or from gradients", async () => {
  const values = ([a, b]) => ({ value: a + b, equalities: [a * a + b * b - 2] });
  const gradients = (x) => ({
    ...values(x),
    gradient: [1, 1],
    equalityJacobian: [2 * x[0], 2 * x[1]],
  });
  const low = ([a, b]) => ({ value: a, equalities: [a * a + 2 * b * b] });
  for (const high of [values, gradients]) {
    for (const variant of [{}, { gaussNewton: true }, { restoration: 0.995 }, { filterSize: 2 }]) {
      const problem = { high, low, x0: [1.5, -0.5], bounds: cube(2, -2, 2) };
      assertConverged(await watched(problem, { method: "filter", ...variant }), [-1, -1]);
    }
  }
  const high = (x) => hashOf(x) < 0.19 ? NaN : rosenbrock(x);
  assertConverged(await watched({ high, x0: [-2, 2] }, { method: "filter" }), [1, 1], 5e-3);
});

Deno.test("a model stays finite when a secant is met exactly, or has no length", () => {
  const step = Float64Array.of(1), values = Float64Array.of(1);
  const samples = [2, 2 + 1e-9].map((slope) => ({
    step,
    values,
    gradients: [Float64Array.of(slope)],
  }));
  assertAlmostEquals(secantTerms(samples, 1)[0].value(step), 1, 1e-8);
});

Deno.test("the box beam bends and twists as a uniform cantilever must", () => {
  const [width, height, skin, spar, young] = [1, 0.3, 0.004, 0.002, 7e10];
  const elements = Array(5).fill({ length: 2, width, height, skin, spar });
  const loads = { lifts: Array(5).fill(2000), torques: Array(5).fill(600) };
  const beam = boxBeam(elements, loads, { young, poisson: 0.25 });
  const inertia = 2 * width * skin * (height / 2) ** 2 + 2 * spar * height ** 3 / 12;
  const torsion = 4 * (width * height) ** 2 / (2 * width / skin + 2 * height / spar);
  assertAlmostEquals(beam.deflections[5], 1000 * 10 ** 4 / (8 * young * inertia), 1e-14);
  assertAlmostEquals(beam.twists[5], 300 * 10 ** 2 / 2 / (young / 2.5 * torsion), 1e-14);
  const bending = 1000 * 10 ** 2 / 2 * height / 2 / inertia,
    shear = 3000 / (2 * width * height * skin);
  assertAlmostEquals(beam.skinStresses[0], Math.sqrt(bending ** 2 + 3 * shear ** 2), 1e-6);
});

Deno.test("the splines along the span reproduce cubics", () => {
  const cubic = (t) => 2 - t + 3 * t ** 3, places = [0, 0.13, 0.77, 1];
  for (const count of [4, 7]) {
    const knots = Array.from({ length: count }, (_, k) => cubic(k / (count - 1)));
    multiplyVector(spanSpline(count, places), knots)
      .forEach((value, k) => assertAlmostEquals(value, cubic(places[k]), 1e-12));
  }
});

Deno.test("a small wing's optimum is coupled, carries its weight and is fully stressed", async () => {
  const wing = aerostructuralWing({ twists: 1, bays: 2 });
  const problem = withDisciplines(wing, () => ({ low: undefined }));
  const { x, y, status } = await solve(problem, { method: "mdf" });
  const again = await solveCoupled(wing, x),
    cheap = await solveCoupled(wing, x, { fidelity: "low" });
  assertEquals(status, "converged");
  y.forEach((entry, j) => assertAlmostEquals(again.y[j], entry, 1e-5));
  assertAlmostEquals(y[8] - y[13], 0.8 * 64.5 * 4.448222, 1e-3);
  assertAlmostEquals(Math.max(...again.inequalities.slice(-4)), 0, 1e-5);
  assertAlmostEquals(cheap.value / again.value, 1, 0.05);
});
