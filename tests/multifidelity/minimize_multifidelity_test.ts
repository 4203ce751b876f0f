import { InputError, localExecutor } from "../../src/core/mod.ts";
import { minimizeMultifidelity } from "../../src/multifidelity/mod.ts";
import { randomDesign } from "../../src/random/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertLessOrEqual,
  assertMatch,
  assertRejects,
} from "../support/assert.ts";
import { assertConverged, cube, hashOf, rosenbrock, squares, watched } from "./problems.ts";

const valley = { high: rosenbrock, low: squares, x0: [-2, 2] };
const bowl = ([a, b]) => (a - 1) ** 2 + 2 * (b - 1) ** 2 + (a - b) ** 4;

Deno.test("a perfect, a poor, a misleading and an absent cheap model all take half the thesis's calls", async () => {
  const cases = [[rosenbrock, 12], [squares, 38], [(x) => -squares(x), 65], [undefined, 53]];
  for (const [low, calls] of cases) {
    const result = await watched({ ...valley, low });
    assertConverged(result, [1, 1]);
    assertLessOrEqual(result.evaluations, calls);
  }
});

Deno.test("a cheap model on another scale finds Forrester's minimum in a few calls", async () => {
  const high = ([x]) => (6 * x - 2) ** 2 * Math.sin(12 * x - 4);
  const low = (x) => Promise.resolve(500 * high(x) + 1e4 * x[0]);
  const result = await watched({ high, low, x0: [0.6], bounds: cube(1, 0, 1) });
  assertConverged(result, [0.757249], 1e-5);
  assertLessOrEqual(result.evaluations, 10);
});

Deno.test("variables and values may have any scale, even when the start does not show it", async () => {
  const unscaled = ([a, b]) => [a * 1e4, b / 1e4];
  const high = (x) => 1e-30 * bowl(unscaled(x)), low = (x) => 1e9 * squares(unscaled(x));
  const result = await watched({ high, low, x0: [0, 0] });
  assertConverged({ ...result, x: unscaled(result.x) }, [1, 1]);
});

Deno.test("an optimum on bounds is met exactly, and a fixed variable stays", async () => {
  const bounds = { lower: [-3, 1.5, 0.1], upper: [0.3, 4, 0.1] };
  const { status, x } = await watched({ high: bowl, low: squares, x0: [-1, 9, 0], bounds });
  assertEquals([status, ...x], ["converged", 0.3, 1.5, 0.1]);
});

Deno.test("scattered failures of both models, the start included, do not stop convergence", async () => {
  const failing = (model) => (x) => {
    if (x[0] === -2) throw new Error("no mesh");
    return hashOf(x) < 0.19 ? NaN : model(x);
  };
  for (const method of ["adaptive", "rbf"]) {
    const result = await watched({ high: failing(bowl), low: failing(squares), x0: [-2, 2] }, {
      method,
      radius: 0.3,
    });
    assertConverged(result, [1, 1]);
    assertMatch(result.warnings.join(), /of high failed, the first with: no mesh/);
  }
});

Deno.test("the search slides along a failing area, and does not call its edge an optimum", async () => {
  const high = ([a, b]) => a + b > 1 ? NaN : (a - 1) ** 2 + 2 * (b - 1) ** 2;
  const { value, status } = await watched({ high, x0: [-1, -3] }, { tolerance: 1e-3 });
  assertAlmostEquals(value, 2 / 3, 0.02);
  assertEquals(status, "stalled");
});

Deno.test("a cheap model that fails at the optimum, or has a kink near it, does not hold the search", async () => {
  const gapped = (x) => bowl(x) < 1 ? NaN : bowl(x),
    kinked = (x) => bowl(x) + Math.abs(x[0] - 0.95);
  for (const low of [gapped, kinked]) {
    assertConverged(await watched({ high: bowl, low, x0: [-1, 0] }), [1, 1]);
  }
});

Deno.test("noise ends the search at its own level, with a warning", async () => {
  const result = await watched({
    high: (x) => bowl(x) + 1e-3 * hashOf(x),
    low: squares,
    x0: [-1, 0],
  });
  assertLess(bowl(result.x), 2e-3);
  assertLess(result.evaluations, 40);
  assertMatch(result.warnings.join(), /Noise of about/);
});

// Hock and Schittkowski's problem 14, without and with its equality.
const distance = ([a, b]) => (a - 2) ** 2 + (b - 1) ** 2;
const ellipse = ([a, b]) => a * a / 4 + b * b - 1, line = ([a, b]) => a - 2 * b + 1;
const ON_LINE = [(Math.sqrt(7) - 1) / 2, (Math.sqrt(7) + 1) / 4];
// The point of the unit disc nearest to (2, 1).
const disc = (x) => squares(x) - 1, ON_DISC = [2 / Math.sqrt(5), 1 / Math.sqrt(5)];

Deno.test("cheap inequalities and equalities are met from an infeasible start", async () => {
  const problem = {
    high: distance,
    low: squares,
    x0: [2, 2],
    inequalities: ellipse,
    equalities: line,
  };
  for (const method of ["adaptive", "rbf", "additive"]) {
    assertConverged(await watched(problem, { method }), ON_LINE);
  }
});

Deno.test("costly inequalities and equalities are met, also without cheap models of them", async () => {
  const high = (x) => ({
    value: distance(x),
    inequalities: [1e6 * ellipse(x)],
    equalities: [line(x)],
  });
  assertConverged(await watched({ high, low: squares, x0: [2, 2] }), ON_LINE, 1e-5);
});

Deno.test("the published scheme for a costly constraint stays feasible once it is", async () => {
  const high = (x) => ({ value: distance(x), inequalities: [disc(x)] });
  const low = (x) => ({ value: 1.1 * distance(x), inequalities: [0.9 * disc(x) + 0.1] });
  const result = await watched({ high, low, x0: [-3, 2] }, { method: "rbf" });
  assertConverged(result, ON_DISC);
  const inside = result.history.slice(
    result.history.findIndex(({ violation }) => violation === 0) + 1,
  );
  assert(
    inside.every(({ violation, value }, k) => violation === 0 && !(value > inside[k - 1]?.value)),
  );
});

Deno.test("the costly model is never called where a hard constraint fails", async () => {
  const problem = {
    high: distance,
    low: squares,
    x0: [-3, 2],
    inequalities: disc,
    hardConstraints: true,
  };
  for (const method of ["adaptive", "rbf"]) {
    assertConverged(await watched(problem, { method }), ON_DISC);
  }
});

Deno.test("contradictory constraints and a model that always fails are not successes", async () => {
  const contradictory = ([a]) => ({ value: a, inequalities: [a * a + 1] });
  assertEquals((await watched({ high: contradictory, x0: [2] })).status, "infeasible");
  assertEquals((await watched({ high: () => NaN, x0: [2] })).status, "failed");
  const barred = await watched({
    high: squares,
    x0: [2],
    inequalities: ([a]) => a * a + 1,
    hardConstraints: true,
  });
  assertMatch(barred.message, /hard constraints/);
});

Deno.test("the published methods find the minimum", async () => {
  const near = (x) => 1 + 1.2 * bowl(x) + 0.1 * x[0],
    problem = { high: (x) => 1 + bowl(x), low: near, x0: [0, 0.5] };
  const runs = [
    [{}, { method: "rbf", length: "likelihood" }],
    [{ low: [near, squares] }, { method: "rbf" }],
    [{ low: [near, squares] }, { method: "nested", tolerance: 0.02 }],
    [{}, { method: "additive" }],
    [{}, { method: "multiplicative" }],
    [{ bounds: cube(2, -1, 2) }, { method: "ego", tolerance: 1e-4 }],
  ];
  for (const [changes, options] of runs) {
    const accuracy = options.tolerance ? 0.05 : 1e-3;
    assertConverged(
      await watched({ ...problem, ...changes }, { radius: 0.2, ...options }),
      [1, 1],
      accuracy,
    );
  }
});

Deno.test("a budget is kept exactly, and a cancelled run gives its best point", async () => {
  for (const method of ["adaptive", "rbf", "ego"]) {
    const values = [], controller = new AbortController();
    const high = (x) => (values.push(rosenbrock(x)) === 4 && controller.abort(), values.at(-1));
    const problem = { ...valley, high, bounds: cube(2, -3, 3) };
    const spent = await watched(problem, { method, maxEvaluations: 2 });
    assertEquals([spent.status, spent.evaluations, spent.value], [
      "max_evaluations",
      2,
      Math.min(...values),
    ]);
    values.length = 0;
    const cancelled = await watched(problem, { method, signal: controller.signal });
    assertEquals([cancelled.status, values.length, cancelled.value], [
      "cancelled",
      4,
      Math.min(...values),
    ]);
  }
});

Deno.test("a run resumes from its journal without a repeated call, on any executor", async () => {
  const entries = [],
    journal = {
      entries,
      append: (entry) => void entries.push(structuredClone(entry)),
    };
  let calls = 0;
  const high = (x) => (calls++, { value: distance(x), inequalities: [disc(x)] });
  const problem = { high, low: squares, x0: [2, 2] }, whole = await minimizeMultifidelity(problem);
  calls = 0;
  await minimizeMultifidelity(problem, { journal, maxEvaluations: 5 });
  const resumed = await minimizeMultifidelity(problem, {
    journal,
    executor: localExecutor({ concurrency: 3 }),
  });
  assertEquals([resumed.x, resumed.replayed, calls], [whole.x, 5, whole.evaluations]);
});

Deno.test("bad input gets an error that names the cause", async () => {
  const cases = [
    [{ high: undefined }, {}, "the function high"],
    [{ low: [squares, 3] }, {}, "low[1] must be a function"],
    [{ x0: [1, NaN] }, {}, "x0[1]"],
    [{ low: () => "1" }, {}, "low must give a number"],
    [
      { low: () => ({ value: 1, inequalities: [1] }) },
      {},
      "low gave 1 inequalities, but high gave 0",
    ],
    [{ hardConstraints: true, equalities: line }, {}, "no equalities"],
    [{}, { method: "newton" }, "method must be one of"],
    [{}, { method: "nested" }, "takes 2"],
    [{}, { method: "ego" }, "finite bounds"],
    [{}, { radius: 0 }, "radius"],
  ];
  for (const [changes, options, text] of cases) {
    await assertRejects(
      () => minimizeMultifidelity({ ...valley, ...changes }, options),
      InputError,
      text,
    );
  }
});

Deno.test("the criticality loop frees a model that is wrongly near its minimum", async () => {
  const x0 = randomDesign(cube(2, -5, 5), 20, { seed: 1 })[2];
  const problem = { high: rosenbrock, low: ([a, b]) => a ** 4 + b * b, x0 };
  assertLess((await watched(problem, { method: "rbf", maxEvaluations: 25 })).value, 4);
});
