// What every method in the table promises, whatever its algorithm.
import { InputError, localExecutor } from "../../src/core/mod.ts";
import { METHODS, minimize } from "../../src/optimize/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLessOrEqual,
  assertRejects,
  assertStringIncludes,
} from "../support/assert.ts";

// Rosenbrock's valley without its factor 100, cut by a bound, and a fixed third variable.
const residualsAt = ([a, b, c]) => [b - a * a, 1 - a, c - 1];
const valueAt = (x) => residualsAt(x).reduce((sum, r) => sum + r * r, 0);
const bounds = { lower: [-2, -1, 2], upper: [0.5, 2, 2] }, x0 = [-3, 1.5, 0], MINIMUM = 1.25;

/** From 0 to 1, by the bits of x. */
function hashOf(x) {
  const mix = (hash, word) => Math.imul(hash ^ hash >>> 15 ^ word, 0x2c1b3c6d);
  return (new Int32Array(x.buffer).reduce(mix, 7) >>> 0) / 2 ** 32;
}

function memoryJournal(entries = []) {
  return { entries, append: (entry) => void entries.push(JSON.parse(JSON.stringify(entry))) };
}

function testContract(method, { constraints, needsResiduals }) {
  /** `before` may throw, wait, or give NaN to make the evaluation fail. */
  async function solve(options = {}, before = (_x, _count) => {}, extra = {}) {
    const seen = [], values = [];
    const model = async (x) => {
      const own = x.slice();
      x.fill(NaN);
      const failed = Number.isNaN(await before(own, seen.push([...own])));
      if (!failed) values.push(valueAt(own));
      if (needsResiduals) return failed ? [0, NaN, 0] : residualsAt(own);
      return failed ? NaN : valueAt(own);
    };
    const problem = { [needsResiduals ? "residuals" : "objective"]: model, x0, bounds, ...extra };
    const result = await minimize(problem, { method, ...options });
    assertEquals(new Set(seen.map(String)).size, seen.length, "a point was repeated");
    assert(seen.every((x) => x.every((v, i) => bounds.lower[i] <= v && v <= bounds.upper[i])));
    assertEquals(result.evaluations - result.replayed, seen.length);
    return { result, seen, values };
  }

  function assertSolved(result) {
    assertEquals([result.status, result.method], ["converged", method]);
    assertAlmostEquals(result.value, MINIMUM, 1e-3);
    assertEquals(result.value, valueAt(result.x));
  }

  Deno.test(`${method} converges within the bounds, and never repeats a point`, async () => {
    const { result } = await solve();
    assertSolved(result);
    assertEquals(result.history.length, result.iterations + 1);
    const fixed = await solve({}, undefined, { bounds: { lower: [0, 0, 2], upper: [0, 0, 2] } });
    assertEquals([fixed.result.status, fixed.seen], ["converged", [[0, 0, 2]]]);
  });

  Deno.test(`${method} steps around a failing start, NaN and thrown errors`, async () => {
    const { result } = await solve({}, (x, count) => {
      if (count === 1 || hashOf(x) < 0.09) throw new Error("the mesh is tangled");
      if (hashOf(x) < 0.19) return NaN;
    });
    assertSolved(result);
    assertGreater(result.failures, 1);
    assertStringIncludes(result.warnings.join(), "the mesh is tangled");
  });

  Deno.test(`${method} reports the first error if every evaluation fails`, async () => {
    const { result } = await solve(
      {},
      (_, count) => Promise.reject(new Error(`licence ${count}!`)),
    );
    assertEquals(result.status, "failed");
    assertStringIncludes(result.message, "licence 1!");
  });

  Deno.test(`${method} keeps its budget exactly, and gives its best point`, async () => {
    for (const maxEvaluations of [1, 2, 5, 9]) {
      const executor = localExecutor({ concurrency: 4 });
      const { result, values } = await solve({ maxEvaluations, executor });
      assertEquals([result.status, values.length], ["max_evaluations", maxEvaluations]);
      assertEquals(result.value, Math.min(...values));
    }
    const { result } = await solve({ maxIterations: 1 });
    assertEquals([result.status, result.iterations], ["max_iterations", 1]);
  });

  Deno.test(`${method} gives its best point when cancelled, and resumes from a journal`, async () => {
    const whole = await solve(), controller = new AbortController(), journal = memoryJournal();
    const cut = await solve({ journal, signal: controller.signal }, (_, count) => {
      if (count === 8) controller.abort();
    });
    assertEquals([cut.result.status, cut.seen.length], ["cancelled", 8]);
    assertEquals(cut.result.value, Math.min(...cut.values));
    const resumed = await solve({ journal: memoryJournal(journal.entries) });
    assertEquals([...cut.seen, ...resumed.seen], whole.seen);
    assertEquals(resumed.result, { ...whole.result, replayed: 8 });
  });

  Deno.test(`${method} uses the executor, with the same result at any concurrency`, async () => {
    const local = localExecutor({ concurrency: 3 });
    let runs = 0, running = 0, most = 0;
    const executor = { ...local, run: (...call) => (runs++, local.run(...call)) };
    const { result } = await solve({ executor }, async (x, count) => {
      most = Math.max(most, ++running);
      if (count <= 8) await new Promise((resolve) => setTimeout(resolve, 5 + 5 * hashOf(x)));
      else for (let turn = 0; turn < 40 * hashOf(x); turn++) await null;
      running--;
    });
    assertEquals(result, (await solve()).result);
    assertEquals(runs, result.evaluations);
    assertGreater(most, 1);
    assertLessOrEqual(most, 3);
  });

  Deno.test(`${method} never ignores a constraint`, async () => {
    const impossible = () =>
      solve({}, undefined, { inequalities: ([a, b]) => [1 + a * a + b * b] });
    if (constraints) assertEquals((await impossible()).result.status, "infeasible");
    else await assertRejects(impossible, InputError, "constraints");
  });
}

for (const [method, entry] of Object.entries(METHODS)) testContract(method, entry);
