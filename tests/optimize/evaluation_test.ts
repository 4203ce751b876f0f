import fc from "fast-check";
import { ExecutorError, FileError, InputError, localExecutor } from "../../src/core/mod.ts";
import { openJournal } from "../../src/files/open_journal.ts";
import {
  boxOf,
  BudgetSpent,
  Evaluator,
  OptimizationRun,
  outputsReader,
  radiusRule,
  readNumber,
  solveProblem,
  trustRegion,
  vectorReader,
} from "../../src/optimize/mod.ts";
import { assert, assertAlmostEquals, assertEquals, assertRejects } from "../support/assert.ts";

const box = boxOf({ lower: [0, 0], upper: [9, 9] }, 2);
const delay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function counted(f, settings = {}) {
  const seen = [];
  const job = (x) => (seen.push([...x]), f(x));
  return { seen, evaluator: new Evaluator(job, { name: "f", box, read: readNumber, ...settings }) };
}

async function withPath(use) {
  const folder = await Deno.makeTempDir();
  try {
    await use(`${folder}/run.jsonl`);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("any batches are evaluated in the box, once a point and within the budget", async () => {
  const coordinate = fc.constantFrom(-1, -0, 0, 1, 1 + 2 ** -52, 9, 12);
  const batches = fc.array(fc.array(fc.tuple(coordinate, coordinate)));
  await fc.assert(
    fc.asyncProperty(
      batches,
      fc.nat(20),
      fc.integer({ min: 1, max: 4 }),
      async (all, budget, k) => {
        const executor = localExecutor({ concurrency: k });
        const { seen, evaluator } = counted((x) => x[0] - x[1], {
          maxEvaluations: budget,
          executor,
        });
        const clip = (x) => x.map((entry) => Math.min(Math.max(entry, 0), 9));
        await Promise.all(all.map((points) =>
          evaluator.evaluateAll(points).then(
            (values) => assertEquals(values, points.map(clip).map(([a, b]) => a - b)),
            (error) => assert(error instanceof BudgetSpent),
          )
        ));
        const distinct = [...new Set(all.flat().map(clip).map(String))];
        assertEquals(seen.map(String).sort(), distinct.slice(0, budget).sort());
        assertEquals(evaluator.count, seen.length);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("samples and the first error keep their order when calls finish out of order", async () => {
  const { evaluator } = counted(async ([a]) => {
    await delay(12 - 2 * a);
    if (a % 2 === 0) throw new Error(`mesh ${a}`);
    return a === 1 ? NaN : a;
  }, { executor: localExecutor({ concurrency: 5 }) });
  await evaluator.evaluateAll([1, 2, 3, 4, 5].map((a) => [a, 0]));
  assertEquals(evaluator.samples.map(({ output }) => output), [3, 5]);
  assertEquals([evaluator.failures, evaluator.firstError], [3, "mesh 2"]);
});

Deno.test("a function may change its argument and reuse its answer's array", async () => {
  const answer = new Float64Array(2);
  const { evaluator } = counted((x) => (answer.set(x), x.fill(7), answer), {
    read: vectorReader(),
  });
  await evaluator.evaluateAll([[1, 2], [3, 4]]);
  assertEquals(evaluator.samples.map(({ x, output }) => [...x, ...output]), [
    [1, 2, 1, 2],
    [3, 4, 3, 4],
  ]);
});

Deno.test("wrong answers, lost workers and inner budgets are not failed evaluations", async () => {
  const call = (f) => counted(f).evaluator.evaluate([1, 1]);
  await assertRejects(() => call(() => {}), InputError, "f must give a number, but gave undefined");
  await assertRejects(() => call(() => call(() => "1")), InputError, 'but gave "1"');
  const lost = () => Promise.reject(new ExecutorError("unreachable", "no workers"));
  await assertRejects(() => call(lost), ExecutorError);
  const inner = counted(() => 1, { maxEvaluations: 0 }).evaluator;
  await assertRejects(() => call((x) => inner.evaluate(x)), BudgetSpent);
});

Deno.test("a journal cut at any byte replays its whole lines, and only the rest is redone", () =>
  withPath(async (path) => {
    const points = [[0.1, 1 / 3], [2, 2], [1e-300, 5]];
    const f = ([a, b]) => a === 2 ? NaN : [a / 7, b];
    const evaluate = async () => {
      const journal = await openJournal(path, { label: "flügel" });
      const { seen, evaluator } = counted(f, { journal, read: vectorReader() });
      return { seen, outputs: await evaluator.evaluateAll(points) };
    };
    const { outputs } = await evaluate(), bytes = await Deno.readFile(path);
    const ends = [...bytes.keys()].filter((k) => bytes[k] === 10).slice(2);
    for (const cut of [0, 9, 60, ends[0] - 1, ends[0], ends[1] + 1, ends[2] - 5, bytes.length]) {
      await Deno.writeFile(path, bytes.subarray(0, cut));
      const resumed = await evaluate();
      assertEquals(resumed, { outputs, seen: points.filter((_, k) => ends[k] > cut) });
      assertEquals(await Deno.readFile(path), bytes);
    }
  }));

Deno.test("functions share a journal, which refuses other problems and other files", () =>
  withPath(async (path) => {
    const journal = await openJournal(path);
    await counted(() => 1, { journal }).evaluator.evaluate([1, 1]);
    assertEquals(await counted(() => 2, { journal, name: "g" }).evaluator.evaluate([1, 1]), 2);
    const solve = (problem) =>
      solveProblem("none", { objective: () => 0, ...problem }, { journal }, () => ({}));
    await solve({ x0: [1, 2] });
    await assertRejects(() => solve({ x0: [1] }), InputError, "number of variables");
    await assertRejects(() => solve({ x0: [1, 3] }), InputError, "start");
    await assertRejects(() => solve({ x0: [1, 2], bounds: box }), InputError, "bounds");
    await assertRejects(() => openJournal(path, { label: "v2" }), InputError, 'none, not "v2"');
    await Deno.writeTextFile(path, "{}\n", { append: true });
    await assertRejects(() => openJournal(path), FileError, "Line 8");
    await Deno.writeTextFile(path, "my notes");
    await assertRejects(() => openJournal(path), FileError, "not a journal");
    assertEquals(await Deno.readTextFile(path), "my notes");
    await assertRejects(() => openJournal(`${path}.d/run`), FileError, "no such file or folder");
  }));

Deno.test("a method's claim of success is overruled at an infeasible point", async () => {
  const problem = { objective: () => 0, x0: [0], inequalities: () => [1] };
  const result = await solveProblem(
    "liar",
    problem,
    {},
    (_, point) => ({ status: "converged", point }),
  );
  assertEquals([result.status, result.violation], ["infeasible", 1]);
});

Deno.test("the trust-region loop follows its ratio test, retries and restarts", async () => {
  const at = (x) => ({ x: Float64Array.of(x), value: x * x, violation: 0 });
  const along = (x, length) => ({
    x: Float64Array.of(x - Math.sign(x) * length),
    length,
    predicted: 2 * Math.abs(x) * length,
  });
  const run = new OptimizationRun("linear", Float64Array.of(10), {});
  const result = await run.complete(() =>
    trustRegion(run, at(10), {
      prepare: ({ radius }) => radius === 100 ? { radius: 2 } : undefined,
      propose: ({ center, radius }) => along(center.x[0], radius),
      evaluate: ({ x }) => x[0] === 4 ? undefined : at(x[0]),
      retry: (first, _, { center }) => along(center.x[0], first.length / 4),
      resize: radiusRule(),
      collapse: () => ({ status: "converged" }),
    }, { radius: 100, minRadius: 1e-9 })
  );
  // On x², a linear model's ratio is 1 − length / (2 |x|).
  assertEquals(result.history.slice(1, 5).map(({ x, radius, ratio }) => [x[0], radius, ratio]), [
    [8, 2, 0.9],
    [7, 4, 15 / 16],
    [-1, 8, 3 / 7],
    [-1, 8, -3],
  ]);
  assertEquals(result.status, "converged");
  assertAlmostEquals(result.x[0], 0, 1e-9);
});

Deno.test("a journal of version 1 is replayed, also as Windows saves it", () =>
  withPath(async (path) => {
    const text = await Deno.readTextFile(
      new URL("../fixtures/version_1/journal.jsonl", import.meta.url),
    );
    for (const saved of [text, `\ufeff${text.replaceAll("\n", "\r\n")}\r\n`]) {
      await Deno.writeTextFile(path, saved);
      const journal = await openJournal(path, { label: "fixture" }), { x } = journal.entries[2];
      const settings = { name: "objective", box: boxOf(undefined, 1), read: outputsReader(1) };
      const { seen, evaluator } = counted(() => NaN, { ...settings, journal });
      const [failed, outputs] = await evaluator.evaluateAll([[1], x]);
      assertEquals([seen, failed, evaluator.firstError], [[], undefined, "no mesh"]);
      assertEquals(outputs, { value: x[0] ** 2, gradient: Float64Array.of(2 * x[0]) });
    }
  }));
