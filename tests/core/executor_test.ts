import { CancelledError, ExecutorError, localExecutor, runAll } from "../../src/core/mod.ts";
import { assertEquals, assertLess, assertRejects } from "../support/assert.ts";

const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const calls = Array.from({ length: 12 }, (_, k) => [k] as const);

Deno.test("results keep their order, and runs that share an executor share its limit", async () => {
  const executor = localExecutor({ concurrency: 3 });
  let running = 0, most = 0;
  async function square(k: number) {
    most = Math.max(most, ++running);
    await pause(k % 3);
    running--;
    return k * k;
  }
  const both = await Promise.all([1, 2].map(() => runAll(square, calls, { executor })));
  assertEquals(both, [1, 2].map(() => calls.map(([k]) => k * k)));
  assertEquals(most, 3);
});

Deno.test("the earliest error is thrown whichever came first, and later calls do not start", async () => {
  let started = 0;
  async function job(k: number) {
    started++;
    await pause(k === 1 ? 10 : 0);
    if (k > 0) throw new Error(`call ${k}`);
  }
  const executor = localExecutor({ concurrency: 3 });
  await assertRejects(() => runAll(job, calls, { executor }), Error, "call 1");
  assertLess(started, 6);
});

Deno.test("a function's error can be recovered from, but not the executor's or a cancellation", async () => {
  const recover = () => NaN,
    failWith = (error: Error) => (k: number) => {
      if (k === 1) throw error;
      return k;
    };
  assertEquals(await runAll(failWith(new Error()), calls.slice(0, 3), { recover }), [0, NaN, 2]);
  const lost = failWith(new ExecutorError("unreachable", "gone"));
  await assertRejects(() => runAll(lost, calls, { recover }), ExecutorError);
  const signal = AbortSignal.abort();
  await assertRejects(() => runAll(Number, calls, { recover, signal }), CancelledError);
});
