import fc from "fast-check";
import { KNOWN_PROBLEMS, measureCoverage } from "../../bench/coverage.ts";
import { CancelledError, EvaluationError, InputError, localExecutor } from "../../src/core/mod.ts";
import { workerPool } from "../../src/parallel/mod.ts";
import { normalDistribution, randomStream, uniformDistribution } from "../../src/random/mod.ts";
import { expandLevels } from "../../src/uncertainty/estimators/levels.ts";
import { MEAN } from "../../src/uncertainty/estimators/moments.ts";
import {
  estimateStatistics,
  minimizeRobust,
  optimalAllocation,
} from "../../src/uncertainty/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertMatch,
  assertRejects,
  assertThrows,
} from "../support/assert.ts";
import { costly } from "./models.ts";

const normal = normalDistribution(), inputs = [normal, normal, normal];
const high = ([u]) => u;
const correlated = (rho, cost, other = 1) => ({
  model: (u) => rho * u[0] + Math.sqrt(1 - rho * rho) * u[other],
  cost,
});
const assertNear = ({ value, rmse }, truth) => assertAlmostEquals(value, truth, 4 * rmse);

Deno.test("the allocation has the published figures, and falls back where nothing is gained", () => {
  for (const [correlation, ratio, variance] of [[0.9, 11.309, 0.36025], [-0.95, 16.664, 0.2359]]) {
    const { ratios, varianceRatio } = optimalAllocation({ correlation, cost: 1 / 30 });
    assertAlmostEquals(ratios[0], ratio, 5e-4);
    assertAlmostEquals(varianceRatio, variance, 5e-6);
  }
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 99 }), fc.integer({ min: 1, max: 999 }), (r, tenths) => {
      const rho = r / 100 + 1e-4, w = tenths / 10;
      const { ratios } = optimalAllocation([{ correlation: rho, cost: 1 / w }]);
      assertEquals(ratios[0] > 0, w > 1 && rho ** 2 > 4 * w / (1 + w) ** 2);
    }),
    { seed: 1 },
  );
  const merits = [[0.9, 1e-3], [0.8, 0.1], [0.99, 0.05]]
    .map(([correlation, cost]) => ({ correlation, cost }));
  assertEquals(optimalAllocation(merits).ratios.map((ratio) => ratio > 1), [true, false, true]);
  assertThrows(() => optimalAllocation({ correlation: 1, cost: 1 }), InputError, "strictly");
});

Deno.test("fitted coefficients leave no bias at all, summed over every possible sample", () => {
  const odds = [0.6, 0.3, 0.1], a = [0, 1, 9], b = [0, 2, 3];
  let expected = 0;
  for (let code = 0; code < 3 ** 6; code++) {
    const draws = Array.from({ length: 6 }, (_, i) => Math.floor(code / 3 ** i) % 3);
    const levels = [[a, 4], [b, 6]]
      .map(([values, count]) => ({ count, columns: [draws.map((k) => values[k])] }));
    expected += draws.reduce((p, k) => p * odds[k], expandLevels(levels, MEAN)[0].value);
  }
  assertAlmostEquals(expected, 1.2, 1e-6);
});

Deno.test("over 500 repeats on a skewed output, means are unbiased and intervals cover", async () => {
  for (const [estimator, stop] of [["monte-carlo", "rmse"], ["multifidelity", "budget"]]) {
    const trial = { estimator, statistic: "mean", stop, calls: 150, repeats: 500 };
    const { coverage, bias } = await measureCoverage(KNOWN_PROBLEMS.lognormal, trial);
    assertAlmostEquals(coverage, 0.95, 0.03, estimator);
    assertLess(Math.abs(bias), 3, estimator);
  }
});

Deno.test("the combined estimator's error bar of a variance is its true error", async () => {
  const trial = { estimator: "combined", statistic: "variance", stop: "budget", calls: 300 };
  const { errorRatio, bias } = await measureCoverage(KNOWN_PROBLEMS.normal, {
    ...trial,
    repeats: 80,
  });
  assertAlmostEquals(errorRatio, 1, 0.25);
  assertLess(Math.abs(bias), 3);
});

Deno.test("a run finds the optimal ratio, and drops the models that do not pay", async () => {
  const low = [correlated(0.3, 0.2, 2), correlated(0.9, 1 / 30)];
  const { calls, selected, mean } = await estimateStatistics({ high, low, inputs }, {
    budget: 2000,
  });
  assertEquals(selected, [1]);
  assertAlmostEquals(calls.low[1] / calls.high, 11.309, 1);
  assertAlmostEquals(mean.rmse ** 2 * 2000, 0.36025, 0.04);
  const weak = { high, low: correlated(0.7, 1 / 4), inputs };
  assertEquals((await estimateStatistics(weak, { budget: 3000 })).estimator, "monte-carlo");
});

Deno.test("two cheap models that both pay beat either alone", async () => {
  const low = [correlated(0.9, 0.005), correlated(0.995, 0.1, 2)];
  const [both, ...alone] = await Promise.all(
    [low, ...low].map((low) => estimateStatistics({ high, low, inputs }, { rmse: 0.015 })),
  );
  assertEquals(both.selected, [0, 1]);
  assertNear(both.mean, 0);
  for (const { effort } of alone) assertLess(both.effort, effort);
});

Deno.test("any budget is kept and spent, and no sample is evaluated twice", async () => {
  const earlier = await estimateStatistics({ high, inputs, x: [0] }, { budget: 200 });
  const budgets = fc.integer({ min: 40, max: 2500 }).map((tenths) => tenths / 10);
  const costs = fc.array(fc.constantFrom(0.03, 0.1, 1 / 3, 2), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(budgets, costs, fc.boolean(), async (budget, costs, reuses) => {
      const seen = [1, ...costs].map(() => []);
      const [high, ...cheap] = seen.map((log, k) => (u, x) => {
        log.push(`${u};${x}`);
        return u[0] + 0.1 * k * u[1];
      });
      const low = cheap.map((model, k) => ({ model, cost: costs[k] }));
      const options = { budget, reuse: reuses ? earlier : [] };
      const { calls, effort } = await estimateStatistics({ high, low, inputs, x: [1] }, options);
      assertEquals([calls.high, ...calls.low], seen.map((log) => log.length));
      assertEquals(seen.map((log) => new Set(log).size), seen.map((log) => log.length));
      assertEquals(effort, costs.reduce((sum, cost, k) => sum + cost * calls.low[k], calls.high));
      assertLessOrEqual(effort, budget);
      assertGreater(effort, budget - 2);
    }),
    { seed: 1, numRuns: 25 },
  );
});

Deno.test("scaling and shifting a cheap model changes nothing", async () => {
  const { model } = correlated(0.95, 0);
  const [first, second] = await Promise.all(
    [model, (u) => 1e3 - 7 * model(u)].map((model) =>
      estimateStatistics({ high, low: { model, cost: 0.05 }, inputs }, { budget: 100 })
    ),
  );
  assertAlmostEquals(first.mean.value, second.mean.value, 1e-12);
  assertAlmostEquals(first.variance.value, second.variance.value, 1e-12);
});

Deno.test("reuse at the same design pools the estimates, with new draws from the same seed", async () => {
  const seen = new Set(), problem = { high: ([u]) => (seen.add(u), u), inputs, x: [0] };
  const far = await estimateStatistics({ high: ([u]) => u + 9, inputs, x: [5] }, { budget: 50 });
  const earlier = await estimateStatistics(problem, { budget: 1000 });
  const reuse = JSON.parse(JSON.stringify([earlier, far]));
  const { mean, estimator } = await estimateStatistics(problem, { budget: 400, reuse });
  assertEquals([estimator, seen.size], ["reuse", 1200]);
  assertAlmostEquals(mean.rmse ** 2 * 1200, 1, 0.1);
  const unrelated = { high: (u, [x]) => u[x], inputs, x: [1] };
  const fallen = await estimateStatistics(unrelated, { budget: 400, reuse: earlier });
  assertEquals(fallen.estimator, "monte-carlo");
});

Deno.test("several outputs of an async model each reach their own tolerance", async () => {
  const { outputs, status } = await estimateStatistics({
    high: ([u]) => Promise.resolve([1e9 + u, 10 * u * u, 7]),
    inputs: (random) => random.uniform(),
  }, { statistic: "deviation", rmse: [0.01, 0.05, Infinity], deviations: [1, -2, 0] });
  assertEquals(status, "met");
  assertNear(outputs[0].variance, 1 / 12);
  assertNear(outputs[1].robust, 10 / 3 - 2 * Math.sqrt(400 / 45));
  assertLessOrEqual(outputs[0].deviation.rmse, 0.01);
  assertAlmostEquals(outputs[1].deviation.rmse, 0.045, 0.005);
  assertEquals(outputs[2].mean.interval, [7, 7]);
});

Deno.test("a fair coin's variance has an error, though none to first order", async () => {
  const coin = { high: ([u]) => 1e50 * Math.sign(u), inputs };
  const { variance, status } = await estimateStatistics(coin, {
    statistic: "variance",
    rmse: 4e97,
  });
  assertEquals(status, "met");
  assertAlmostEquals(variance.value, 1e100, 1.2e98);
  assertGreater(variance.rmse, 0);
});

Deno.test("a missed tolerance and an output that never varied are both said", async () => {
  const missed = await estimateStatistics({ high, inputs }, { rmse: 1e-3, budget: 100 });
  assertEquals([missed.status, missed.effort], ["missed", 100]);
  assertMatch(missed.warnings[0], /budget was reached/);
  const rare = await estimateStatistics({ high: ([u]) => Number(u > 5), inputs }, { rmse: 0.1 });
  assertMatch(rare.warnings[0], /rare events/);
});

Deno.test("failed runs are never dropped in silence", async () => {
  const inputs = [uniformDistribution()], low = { model: high, cost: 0.1 };
  const fragile = ([u]) => u > 0.8 ? NaN : u, problem = { high: fragile, low, inputs };
  await assertRejects(
    () => estimateStatistics(problem, { budget: 99 }),
    EvaluationError,
    "u = [0.",
  );
  const skipping = await estimateStatistics(problem, { budget: 1000, onFailure: "skip" });
  assertNear(skipping.mean, 0.4);
  assertAlmostEquals(skipping.skipped, 200, 50);
  assertLessOrEqual(skipping.effort, 1000);
  assertMatch(skipping.warnings[0], /successful runs alone/);

  const patchy = { model: ([u]) => u > 0.97 ? BigInt(u) : u, cost: 0.05 };
  const patched = await estimateStatistics({ high, low: patchy, inputs }, { budget: 300 });
  assertNear(patched.mean, 0.5);
  assertMatch(patched.warnings[0], /low\[0\] failed.*BigInt/);
});

Deno.test("bad input is refused by name, and a signal ends the run", async () => {
  const refusals = [
    [{}, { rmse: undefined }, "rmse, budget or both"],
    [{}, { budget: 2 }, "budget must allow"],
    [{}, { rmse: [1, 1] }, "has 1 outputs"],
    [{}, { estimator: "multifidelity" }, "needs a cheap model"],
    [{}, { confidence: 95 }, "below 1"],
    [{}, { reuse: { mean: 1 } }, "results of estimateStatistics"],
    [{ low: high }, {}, "{ model, cost }"],
    [{ low: { model: () => [1, 2], cost: 0.1 } }, {}, "low[0] gave 2 numbers, not 1"],
    [{ high: () => "1" }, {}, "high must give"],
    [{ inputs: () => [Math.random()] }, {}, "only from the stream"],
    [{ inputs: [1] }, {}, "array of distributions"],
  ];
  for (const [problem, options, text] of refusals) {
    const run = () => estimateStatistics({ high, inputs, ...problem }, { rmse: 1, ...options });
    await assertRejects(run, InputError, text);
  }
  const control = new AbortController(), onProgress = () => control.abort();
  const options = { rmse: 1e-3, signal: control.signal, onProgress };
  await assertRejects(() => estimateStatistics({ high, inputs }, options), CancelledError);
});

Deno.test("a pool of workers gives the same bits as this process", async () => {
  const low = { model: ([u, v], [x]) => [u * x, v], cost: 0.1 };
  const problem = { high: costly, low, inputs: [normal, normal], x: [1] };
  const reuse = await estimateStatistics({ ...problem, x: [1.1] }, { budget: 400 });
  const run = (executor?) =>
    estimateStatistics(problem, { budget: 150, reuse, seed: randomStream(3), executor });
  await using pool = await workerPool({
    module: import.meta.resolve("./models.ts"),
    concurrency: 2,
  });
  assertEquals(await run(pool), await run());
});

// Its mean + 2·deviation is (x − 2)² + x + (y − 1)², and the constraint's is x + y − 1.8.
const design = {
  high: ([u, v], [x, y]) => [(x - 2) ** 2 + (y - 1) ** 2 + 0.5 * x * u, x + y - 2 + 0.1 * v],
  low: { model: ([u, v], [x]) => [x * u + 0.05 * v, v], cost: 0.1 },
  inputs: [normal, normal],
  x0: [0.5, 0.5],
  bounds: { lower: [0, 0], upper: [3, 3] },
  deviations: 2,
};

Deno.test("robust optimization reaches a constrained optimum with each estimator", async () => {
  for (const estimator of ["monte-carlo", "multifidelity", "reuse", "combined"]) {
    const { x: [x, y], status, statistics } = await minimizeRobust(design, {
      estimator,
      rmse: [0.08, 0.03],
    });
    const value = (x - 2) ** 2 + x + (y - 1) ** 2;
    assertEquals(status, "converged", estimator);
    assertAlmostEquals(value, 1.995, 0.3, estimator);
    assertLess(x + y - 1.8, 0.09, estimator);
    assertNear(statistics.robust, value);
  }
});

Deno.test("a robust run keeps its limits, and resumes from a journal to the same result", async () => {
  const entries = [],
    journal = { entries, append: (e) => entries.push(JSON.parse(JSON.stringify(e))) };
  let calls = 0;
  const problem = {
    ...design,
    high: (
      u,
      x,
    ) => (calls++, assert(x.every((entry) => entry >= 0 && entry <= 3)), design.high(u, x)),
    inequalities: ([x]) => x - 2,
  };
  const first = await minimizeRobust(problem, { rmse: 0.2, journal, maxEvaluations: 300 });
  assertEquals([first.status, first.evaluations], ["max_evaluations", calls]);
  assertLessOrEqual(calls, 300);
  const executor = localExecutor({ concurrency: 3 });
  const resumed = await minimizeRobust(problem, { rmse: 0.2, journal, budget: 900, executor });
  assertGreater(resumed.replayed, 200);
  assertLessOrEqual(resumed.effort, 900);
  assertEquals(
    { ...resumed, replayed: 0 },
    await minimizeRobust(problem, { rmse: 0.2, budget: 900 }),
  );
  const other = () => minimizeRobust(problem, { rmse: 0.2, journal, seed: 1 });
  await assertRejects(other, InputError, "another problem");
});

Deno.test("a robust run steps around failing designs, and does not call infeasible a success", async () => {
  const problem = { inputs: [normal], x0: [0], bounds: { lower: [-2], upper: [2] } };
  const holed = ([u], [x]) => x > 0.3 && u > 0 ? NaN : (x + 1) ** 2 + 0.01 * u;
  const around = await minimizeRobust({ ...problem, high: holed }, { rmse: 0.02 });
  assertAlmostEquals(around.x[0], -1, 0.2);
  assertGreater(around.failures, 0);
  assertMatch(around.warnings[0], /high failed at u/);
  const hopeless = ([u], [x]) => [x + 0.01 * u, x * x - 0.01 + 0.02 * u];
  const { status } = await minimizeRobust({ ...problem, high: hopeless }, { rmse: 0.02 });
  assertEquals(status, "infeasible");
  const wrong = () => minimizeRobust({ ...problem, high: () => null }, { rmse: 1 });
  await assertRejects(wrong, InputError, "high must give");
});
