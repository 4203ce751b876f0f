import { HOCK_SCHITTKOWSKI } from "../../bench/optimizers/hock_schittkowski.ts";
import { MORE_GARBOW_HILLSTROM } from "../../bench/optimizers/more_garbow_hillstrom.ts";
import { isConstrained, isSolvedAt, listOf, pose } from "../../bench/optimizers/problem.ts";
import { InputError, NumericalError } from "../../src/core/mod.ts";
import { toSparse } from "../../src/linalg/mod.ts";
import {
  checkGradient,
  diagnoseNoise,
  finiteDifferenceGradient,
  finiteDifferenceJacobian,
  minimize,
  minimizeLbfgs,
  minimizeLevenbergMarquardt,
  minimizeNewtonCg,
  minimizeSqp,
} from "../../src/optimize/public.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
} from "../support/assert.ts";

const PROBLEMS = [...HOCK_SCHITTKOWSKI, ...MORE_GARBOW_HILLSTROM];
const named = (name, derivatives) => pose(PROBLEMS.find((p) => p.name === name), { derivatives });
const SCALAR_METHODS = [minimizeLbfgs, minimizeNewtonCg, minimizeSqp];

function assertNear(actual, expected, tolerance) {
  assertEquals(actual.length, expected.length);
  expected.forEach((entry, i) => assertAlmostEquals(actual[i], entry, tolerance));
}

function assertConverged({ status, x }, expected, tolerance) {
  assertEquals(status, "converged");
  assertNear(x, expected, tolerance);
}

for (
  const [solve, takes, residuals] of [
    [minimizeLbfgs, (problem) => !isConstrained(problem)],
    [minimizeNewtonCg, (problem) => !isConstrained(problem)],
    [minimizeLevenbergMarquardt, (problem) => !isConstrained(problem) && problem.residuals, true],
    [minimizeSqp, isConstrained],
  ]
) {
  Deno.test(`${solve.name} reaches the published minima of the classical problems`, async () => {
    for (const source of PROBLEMS.filter(takes)) {
      const { x, status } = await solve(pose(source, { derivatives: true, residuals }));
      assertEquals([source.name, status, isSolvedAt(source, x)], [source.name, "converged", true]);
    }
  });
}

Deno.test("one function may give everything, and HS71 has its known multipliers", async () => {
  const parts = named("HS71", true);
  const { x0, bounds, objective, ...others } = parts;
  const together = await minimize({
    x0,
    bounds,
    objective: (x) => ({
      value: objective(x),
      ...Object.fromEntries(Object.entries(others).map(([name, f]) => [name, f(x)])),
      equalityJacobian: toSparse(others.equalityJacobian(x)),
    }),
  });
  assertConverged(together, [1, 4.7429994, 3.8211503, 1.3794082], 1e-4);
  const { inequalities, equalities, bounds: atBounds } = together.multipliers;
  assertNear([...inequalities, ...equalities, ...atBounds], [
    0.5522937,
    0.1614686,
    -1.0878712,
    0,
    0,
    0,
  ], 1e-4);
  assertLess(together.optimality, 1e-4);
  assertEquals(together.x, (await minimize(parts)).x);
  assertEquals(Object.keys(together.calls), ["objective"]);
});

Deno.test("minimize picks its method from what is supplied", async () => {
  const base = { x0: [3], objective: ([a]) => a * a, gradient: ([a]) => [2 * a] };
  for (
    const [method, problem] of [
      ["lbfgs", base],
      ["newton-cg", { ...base, hessianProduct: (_, [v]) => [2 * v] }],
      ["sqp", { ...base, inequalities: ([a]) => a - 1 }],
      ["levenberg-marquardt", { x0: [3], residuals: (x) => x }],
      ["levenberg-marquardt", { x0: [3], objective: (x) => ({ residuals: x }) }],
    ]
  ) {
    const result = await minimize(problem);
    assertEquals(result.method, method);
    assertConverged(result, [0], 1e-5);
  }
});

Deno.test("SQP is indifferent to units, and to constraints that repeat each other", async () => {
  const { x0, bounds, objective, inequalities, equalities } = named("HS71", false);
  const units = [1e-6, 1e5, 1, 1e-4];
  const to = (x) => x.map((entry, i) => entry * units[i]);
  const from = (x) => x.map((entry, i) => entry / units[i]);
  const { status, x } = await minimizeSqp({
    x0: to(x0),
    bounds: { lower: to(bounds.lower), upper: to(bounds.upper) },
    objective: (x) => 1e-9 * objective(from(x)),
    inequalities: (x) => 1e6 * inequalities(from(x))[0],
    equalities: (x) => [1e-5, 0.3].map((factor) => factor * equalities(from(x))[0]),
  });
  assertConverged({ status, x: from(x) }, [1, 4.7429994, 3.8211503, 1.3794082], 1e-4);
});

Deno.test("SQP gets past linearizations that have no solution", async () => {
  const fromCentre = await minimizeSqp({
    objective: ([a, b]) => a * a + 2 * b * b,
    gradient: ([a, b]) => [2 * a, 4 * b],
    equalities: ([a, b]) => a * a + b * b - 1,
    equalityJacobian: ([a, b]) => [2 * a, 2 * b],
    x0: [0, 0],
  });
  assertConverged({ ...fromCentre, x: fromCentre.x.map(Math.abs) }, [1, 0], 1e-5);
  // The example of Wächter and Biegler (2000).
  const trap = await minimizeSqp({
    objective: ([a]) => a,
    equalities: ([a, b, c]) => [a * a - b - 1, a - c - 0.5],
    bounds: { lower: [-Infinity, 0, 0], upper: [Infinity, Infinity, Infinity] },
    x0: [-2, 3, 1],
  });
  assertConverged(trap, [1, 0, 0.5], 1e-5);
});

Deno.test("SQP sizes a cantilever of 200 segments, as in closed form", async () => {
  const loads = listOf(200, (i) => 1 + 3 * i * i / 200);
  const { status, value } = await minimizeSqp({
    x0: loads.map(() => 5),
    bounds: { lower: loads.map(() => 0.01), upper: loads.map(() => 1e3) },
    objective: (x) => ({
      value: x.reduce((sum, entry) => sum + entry),
      gradient: x.map(() => 1),
      inequalities: [x.reduce((sum, entry, i) => sum + loads[i] / entry ** 3, -1)],
      inequalityJacobian: [x.map((entry, i) => -3 * loads[i] / entry ** 4)],
    }),
  });
  assertEquals(status, "converged");
  assertAlmostEquals(value, loads.reduce((sum, load) => sum + load ** 0.25, 0) ** (4 / 3), 1e-5);
});

Deno.test("a loaded string comes to rest on an obstacle, as in closed form", async () => {
  const h = 1 / 40, nodes = listOf(39, (i) => i * h);
  const stiffness = (x) => x.map((u, i) => (2 * u - (x[i - 1] ?? 0) - (x[i + 1] ?? 0)) / h);
  const problem = {
    x0: nodes.map(() => 0),
    bounds: { lower: nodes.map(() => -0.5), upper: nodes.map(() => Infinity) },
    objective: (x) => stiffness(x).reduce((sum, force, i) => sum + x[i] * (force / 2 + 16 * h), 0),
    gradient: (x) => stiffness(x).map((force) => force + 16 * h),
    hessianProduct: (_, v) => stiffness(v),
  };
  const shape = nodes.map((t) => 8 * Math.max(Math.abs(t - 0.5) - 0.25, 0) ** 2 - 0.5);
  for (const solve of SCALAR_METHODS) {
    const result = await solve(problem);
    assertConverged(result, shape, 1e-5);
    assertAlmostEquals(result.multipliers.bounds[19], -16 * h, 1e-3);
  }
});

Deno.test("rounded outputs and a large offset do not pass for a minimum", async () => {
  const bowl = ([a, b]) => (a - 1) ** 2 + 3 * (b + a / 2) ** 2;
  for (const solve of SCALAR_METHODS) {
    for (const round of [Math.fround, (value) => Number(value.toFixed(6))]) {
      const { x, warnings } = await solve({ objective: (x) => round(2 + bowl(x)), x0: [3, 1] });
      assertNear(x, [1, -0.5], 3e-3);
      assertStringIncludes(warnings[0], "rounded");
    }
    assertNear((await solve({ objective: (x) => 1e9 + bowl(x), x0: [3, 1] })).x, [1, -0.5], 0.02);
    assertEquals((await solve({ objective: bowl, x0: [3, 1] })).warnings, []);
  }
});

Deno.test("a region where the model fails is passed, and false minima are not claimed", async () => {
  const bowl = ([a, b]) => a * a + b * b, x0 = [10, 0];
  for (const solve of SCALAR_METHODS) {
    const blocked = (x) =>
      Math.hypot(x[0] - 2, x[1]) < 1.9 || Math.hypot(x[0] + 4, x[1]) < 3.9 ? NaN : bowl(x);
    assertConverged(await solve({ objective: blocked, x0: [4.5, 0] }), [0, 0], 1e-5);
    const walled = (x) => x[0] < 1 ? NaN : bowl(x);
    assertEquals((await solve({ objective: walled, x0 })).status, "stalled");
    assertEquals(
      (await solve({ objective: bowl, gradient: ([a]) => [-a, 0], x0 })).status,
      "stalled",
    );
    assertEquals((await solve({ objective: ([a, b]) => a + b * b, x0 })).status, "unbounded");
  }
});

Deno.test("a gradient that fails is replaced by differences", async () => {
  const result = await minimize({
    objective: ([a]) => a - 2 * Math.sqrt(a),
    gradient: ([a]) => [1 - 1 / Math.sqrt(a)],
    bounds: { lower: [0], upper: [9] },
    x0: [0],
  });
  assertConverged(result, [1], 1e-2);
  assertStringIncludes(result.warnings[0], "of gradient failed");
});

Deno.test("bad problems and options are refused, with their cause", async () => {
  const base = { objective: ([a]) => a * a, x0: [1] };
  for (
    const [cause, problem, options] of [
      ["either objective or residuals", { objective: undefined }],
      ["x0[0] must be a finite number", { x0: [NaN] }],
      ["leaves it no value", { bounds: { lower: [2], upper: [1] } }],
      ["gave 2 numbers, not 1", { gradient: () => [1, 2] }],
      ['gave "constraints"', { objective: () => ({ value: 1, constraints: [1] }) }],
      ['has "constraints"', { constraints: () => [1] }],
      ["no inequalities", { inequalityJacobian: () => [[1]] }],
      ["has 2 rows, but must have 1", { equalities: () => 1, equalityJacobian: () => [[1], [1]] }],
      ["method must be one of", {}, { method: "bfgs" }],
      ["needs residuals", {}, { method: "levenberg-marquardt" }],
      ["tolerance must be a positive number", {}, { tolerance: 0 }],
      ["maxEvaluations must be a whole number", {}, { maxEvaluations: 1.5 }],
    ]
  ) await assertRejects(() => minimize({ ...base, ...problem }, options), InputError, cause);
});

const curve = ([a, b]) => [Math.exp(a) * b, Math.sin(3 * b)];
const slopes = ([a, b]) => [[Math.exp(a) * b, Math.exp(a)], [0, 3 * Math.cos(3 * b)]];

Deno.test("differences keep their order of accuracy in a corner of the bounds", async () => {
  const bounds = { lower: [1, -5], upper: [3, 2] }, exact = slopes([1, 2]);
  const inside = (x) => x[0] >= 1 && x[1] <= 2 ? curve(x) : [0, 0];
  const J = await finiteDifferenceJacobian(inside, [1, 2], { bounds, differences: "central" });
  assertNear(J.to1DArray(), exact.flat(), 1e-8);
  const failingAbove = (x) => x[0] > 1 ? NaN : curve(x)[0];
  assertNear(await finiteDifferenceGradient(failingAbove, [1, 2]), exact[0], 1e-6);
  const broken = () => Promise.reject(new Error("no licence"));
  await assertRejects(() => finiteDifferenceGradient(broken, [1]), NumericalError, "no licence");
});

Deno.test("the gradient checker passes right derivatives, and names a wrong entry", async () => {
  for (const source of PROBLEMS) {
    const { objective, gradient, x0, bounds } = pose(source, { derivatives: true });
    assert((await checkGradient(objective, gradient, x0, { bounds })).agrees, source.name);
  }
  const wrong = (x) => slopes(x).map((row, k) => k === 1 ? [0, row[1] * 1.001] : row);
  const { mismatches } = await checkGradient(curve, wrong, [1, 2]);
  assertEquals(mismatches.map(({ output, variable }) => [output, variable]), [[1, 1]]);
});

Deno.test("the noise diagnosis finds a plateau only where differences can be trusted", async () => {
  const rounded = (digits) => (x) => Number(curve(x)[0].toPrecision(digits));
  const [smooth, fair, coarse] = await Promise.all(
    [17, 8, 3].map((d) => diagnoseNoise(rounded(d), [1, 2])),
  );
  assertEquals([smooth.usable, fair.usable, coarse.usable], [true, true, false]);
  assertLess(smooth.differenceStep, 1e-6);
  assertGreater(fair.differenceStep, 1e-6);
  assertEquals(smooth.evaluations, 37);
});
