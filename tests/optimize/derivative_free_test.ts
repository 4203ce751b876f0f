import fc from "fast-check";
import { InputError } from "../../src/core/mod.ts";
import { DenseMatrix, dot, vectorNorm } from "../../src/linalg/mod.ts";
import { ballStep } from "../../src/optimize/derivative_free/ball_step.ts";
import { changeOf } from "../../src/optimize/derivative_free/quadratic.ts";
import {
  minimizeDerivativeFree,
  minimizeDirect,
  minimizeNelderMead,
} from "../../src/optimize/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertLessOrEqual,
  assertRejects,
  assertStringIncludes,
} from "../support/assert.ts";

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

const branin = {
  objective: ([x, y]) =>
    (y - 5.1 / (4 * Math.PI ** 2) * x * x + 5 / Math.PI * x - 6) ** 2 +
    10 * (1 - 1 / (8 * Math.PI)) * Math.cos(x) + 10,
  bounds: { lower: [-5, 0], upper: [10, 15] },
};
const BRANIN_MINIMUM = 5 / (4 * Math.PI);

const goldsteinPrice = {
  objective: ([x, y]) =>
    (1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
    (30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y)),
  bounds: { lower: [-2, -2], upper: [2, 2] },
};

Deno.test("DIRECT needs the calls that Jones and Gablonsky publish, to come within 0.01%", async () => {
  const counts = [];
  for (const locallyBiased of [false, true]) {
    for (const [problem, least] of [[branin, BRANIN_MINIMUM], [goldsteinPrice, 3]]) {
      const result = await minimizeDirect(problem, { target: 1.0001 * least, locallyBiased });
      assertEquals(result.status, "converged");
      counts.push(result.evaluations);
    }
  }
  assertEquals(counts, [195, 191, 159, 115]);
});

Deno.test("DIRECT finds a minimum beside a region that fails, with a variable fixed", async () => {
  const { value, x } = await minimizeDirect({
    objective: (x) => x[0] < 3 ? NaN : branin.objective(x) + x[2],
    bounds: { lower: [-5, 0, 1], upper: [10, 15, 1] },
  }, { maxEvaluations: 400 });
  assertAlmostEquals(value, BRANIN_MINIMUM + 1, 1e-3);
  assertEquals(x[2], 1);
});

Deno.test("DIRECT and Nelder–Mead refuse what they cannot honour", async () => {
  await assertRejects(() => minimizeDirect({ objective: rosenbrock }), InputError, "finite bounds");
  const objective = (x) => ({ value: x[0], inequalities: [x[1]] });
  for (const minimize of [minimizeDirect, minimizeNelderMead]) {
    await assertRejects(() => minimize({ ...branin, objective, x0: [0, 1] }), InputError, "bounds");
  }
});

Deno.test("Nelder–Mead finds a minimum on a bound, and one at a kink", async () => {
  const bounds = { lower: [-2, 0], upper: [0.5, 1] };
  const bounded = await minimizeNelderMead({ objective: rosenbrock, x0: [-1.2, 1], bounds });
  assertEquals(bounded.status, "converged");
  assertAlmostEquals(bounded.value, 0.25, 1e-9);
  const objective = ([x, y, z]) => Math.abs(x - 1) + 3 * Math.abs(y + 2) + Math.abs(z);
  assertLess((await minimizeNelderMead({ objective, x0: [4, 4, 4] })).value, 1e-4);
});

Deno.test("Nelder–Mead leaves a bound onto which its simplex has collapsed", async () => {
  const { x, status } = await minimizeNelderMead({
    objective: ([x, y]) => (x - 0.01) ** 2 + (y - 0.02) ** 2,
    x0: [5, 5],
    bounds: { lower: [0, 0], upper: [9, 9] },
  });
  assertEquals(status, "converged");
  assertLess(Math.hypot(x[0] - 0.01, x[1] - 0.02), 1e-4);
});

Deno.test("a step in the ball is the lowest of all, and with faces it is feasible and descends", () => {
  const entry = fc.integer({ min: -3, max: 3 }), angle = fc.integer({ min: 0, max: 11 });
  const faces = fc.array(fc.tuple(angle, fc.constantFrom(0, 0.3)), { maxLength: 4 });
  const around = (turn, r = 1) => Float64Array.of(r * Math.cos(turn), r * Math.sin(turn));
  const grid = Array.from({ length: 400 }, (_, i) => around(i, Math.min(1, (i % 12) / 8)));
  fc.assert(
    fc.property(fc.tuple(entry, entry, entry, entry, entry), faces, ([a, b, c, ...g], cuts) => {
      const hessian = new DenseMatrix(2, 2, Float64Array.of(a, b, b, c));
      const q = { value: 0, gradient: Float64Array.from(g), hessian };
      const walls = cuts.map(([k, limit]) => ({ normal: around(k * Math.PI / 6), limit }));
      const inside = (s) => walls.every(({ normal, limit }) => dot(normal, s) <= limit + 1e-9);
      const { step } = ballStep(q, 1, walls), convex = a >= 0 && c >= 0 && a * c >= b * b;
      assertLessOrEqual(vectorNorm(step), 1 + 1e-9);
      assertEquals(inside(step), true);
      const rivals = convex || walls.length === 0 ? grid.filter(inside) : [grid[0]];
      assertLessOrEqual(changeOf(q, step), Math.min(...rivals.map((s) => changeOf(q, s))) + 1e-7);
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("the model-based method solves Hock and Schittkowski's problem 71 in few calls", async () => {
  const { status, value, evaluations } = await minimizeDerivativeFree({
    objective: ([a, b, c, d]) => ({
      value: a * d * (a + b + c) + c,
      inequalities: [25 - a * b * c * d],
      equalities: [a * a + b * b + c * c + d * d - 40],
    }),
    x0: [1, 5, 5, 1],
    bounds: { lower: [1, 1, 1, 1], upper: [5, 5, 5, 5] },
  });
  assertEquals(status, "converged");
  assertAlmostEquals(value, 17.0140173, 1e-6);
  assertLess(evaluations, 60);
});

Deno.test("the model-based method ends exactly on the bounds that bind, in 20 variables", async () => {
  const target = Array.from({ length: 20 }, (_, i) => 2 * Math.sin(i));
  const { x } = await minimizeDerivativeFree({
    objective: (x) => x.reduce((sum, entry, i) => sum + (i + 1) * (entry - target[i]) ** 2, 0),
    x0: target.map(() => 0.1),
    bounds: { lower: target.map(() => -1), upper: target.map(() => 1) },
  });
  target.forEach((t, i) =>
    Math.abs(t) > 1 ? assertEquals(x[i], Math.sign(t)) : assertAlmostEquals(x[i], t, 1e-6)
  );
});

Deno.test("constraints of any size, repeated ones and a start where they are flat do no harm", async () => {
  const { status, x } = await minimizeDerivativeFree({
    objective: ([a, b]) => 1e-8 * (a + b),
    equalities: ([a, b]) => [1e7, 1, 0].map((size) => size * (a * a + b * b - 2)),
    x0: [0, 0],
  });
  assertEquals(status, "converged");
  assertLess(Math.hypot(x[0] + 1, x[1] + 1), 1e-6);
});

Deno.test("the model-based method goes round a region that fails, and along its edge", async () => {
  const around = await minimizeDerivativeFree({
    objective: ([x, y]) => Math.hypot(x - 2, y - 0.1) < 1 ? NaN : (x - 5) ** 2 + y * y,
    x0: [0, 0],
  });
  assertEquals(around.status, "converged");
  assertLess(around.value, 1e-12);
  const along = await minimizeDerivativeFree({
    objective: ([x, y]) => x + y > 1 ? NaN : (x - 3) ** 2 + (y - 1) ** 2,
    x0: [-3, 0],
  });
  assertStringIncludes(along.message, "edge");
  assertAlmostEquals(along.value, 4.5, 1e-5);
});

Deno.test("noise ends the search near its level, as success only if it was announced", async () => {
  for (const [noise, expected] of [[1e-3, "converged"], [undefined, "stalled"]]) {
    const random = randomStream(1), exact = ([a, b, c]) => a + b + c + 3;
    const { status, x, message } = await minimizeDerivativeFree({
      objective: (x) => exact(x) + 1e-3 * random.normal(),
      equalities: (x) => dot(x, x) - 3,
      x0: [1, 0, 0],
    }, { noise });
    assertEquals(status, expected);
    assertStringIncludes(message, "noise");
    assertLess(exact(x), 5e-3);
  }
});

Deno.test("variables without effect are taken neither for noise nor for a minimum in it", async () => {
  const x0 = [4, 0, 0, 0], random = randomStream(2), objective = ([x]) => (x - 0.3) ** 4;
  assertEquals((await minimizeDerivativeFree({ objective, x0 })).status, "converged");
  const noisy = (x) => objective(x) + 1e-6 * random.normal();
  const { x } = await minimizeDerivativeFree({ objective: noisy, x0 }, { noise: 1e-6 });
  assertLess(objective(x), 5e-6);
});

Deno.test("noisy constraints are met to within their noise", async () => {
  const random = randomStream(1);
  const { status, x: [a, b] } = await minimizeDerivativeFree({
    objective: ([a, b]) => ({
      value: a + b + 1e-3 * random.normal(),
      inequalities: [a * a + b * b - 2 + 1e-3 * random.normal()],
    }),
    x0: [1, 0],
  }, { noise: 1e-3 });
  assertEquals(status, "converged");
  assertAlmostEquals(a + b, -2, 5e-3);
  assertLess(a * a + b * b - 2, 5e-3);
});

Deno.test("a kink that stops the models is not called a minimum", async () => {
  const objective = ([x, y]) => Math.abs(x - 1) + 3 * Math.abs(x + y);
  const { status, message } = await minimizeDerivativeFree({ objective, x0: [3, 0] });
  assertEquals(status, "stalled");
  assertStringIncludes(message, "not smooth");
});
