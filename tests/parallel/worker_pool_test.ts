import fc from "fast-check";
import { EvaluationError, ExecutorError, InputError, runAll } from "../../src/core/mod.ts";
import { workerPool } from "../../src/parallel/mod.ts";
import { decode, encode } from "../../src/parallel/plain_data.ts";
import { inFolder } from "../files/support.ts";
import {
  assertEquals,
  assertFalse,
  assertGreater,
  assertRejects,
  assertThrows,
} from "../support/assert.ts";
import { block, echo, processId } from "./models.ts";
import { callLog, checkContract, eventually, isRunning, MODULE } from "./support.ts";

const throughJson = (data: unknown) => decode(JSON.parse(JSON.stringify(encode(data, "data"))));

Deno.test("any plain data survives being encoded as JSON", () => {
  const data = fc.anything({ withBigInt: true, withTypedArray: true, stringUnit: "binary" });
  fc.assert(fc.property(data, (value) => assertEquals(throughJson(value), value)), {
    seed: 1,
    numRuns: 300,
  });
  for (const value of [["undefined"], ["number", "NaN"], JSON.parse('{"__proto__":1}')]) {
    assertEquals(throughJson(value), value);
  }
  const shared = [1], cyclic: unknown[] = [shared, shared];
  assertEquals(throughJson(cyclic), [[1], [1]]);
  cyclic.push(cyclic);
  assertThrows(() => throughJson(cyclic), ExecutorError, "contains itself");
});

Deno.test("a pool is an executor", async (test) => {
  await using pool = await workerPool({ module: MODULE, concurrency: 1, retries: 1 });
  await checkContract(test, pool);
});

Deno.test("a pool shares calls among its processes, and closing ends them", async () => {
  using log = callLog();
  const pool = await workerPool({ module: MODULE, concurrency: 2 });
  const pids = await runAll(processId, [[], [], [], []], { executor: pool });
  assertEquals(new Set(pids).size, 2);
  const busy = assertRejects(() => pool.run(block, [1e6, log.path]), ExecutorError, "closed");
  await eventually(() => log.calls()[0]);
  await pool.close();
  await busy;
  assertFalse(pids.some(isRunning));
  await assertRejects(() => pool.run(echo, []), ExecutorError, "closed");
});

Deno.test("a worker that times out is replaced", async () => {
  await using pool = await workerPool({ module: MODULE, concurrency: 1, timeoutSeconds: 0.4 });
  const pid = await pool.run(processId, []);
  const error = await assertRejects(() => pool.run(block, [1e6]), EvaluationError, "0.4 s");
  assertEquals([error.code, isRunning(pid)], ["timed_out", false]);
  assertEquals(await pool.run(echo, [1]), [1]);
});

Deno.test("a pool refuses bad options and modules", async () => {
  for (
    const [options, message] of [
      [MODULE, "workerPool({ module })"],
      [{ concurrency: 0 }, "concurrency"],
      [{ retries: -1 }, "retries"],
      [{ timeoutSeconds: 0 }, "timeoutSeconds"],
      [{ module: { echo } }, "a path or a URL"],
      [{ module: "no/such/module.ts" }, "Cannot load"],
      [{ module: "data:text/javascript,export const a = 1" }, "exports no function"],
    ] as const
  ) await assertRejects(() => workerPool(options as never), InputError, message);
});

Deno.test("a script with its own import map ends although its pool is left open", () =>
  inFolder({
    "deno.json": '{ "imports": { "gain": "./gain.js" }, "lock": false }',
    "gain.js": "export default 3;",
    "model.js": `import gain from "gain";
      export const scale = (x) => [gain * x, Deno.permissions.querySync({ name: "net" }).state];`,
    "main.js": `import { workerPool } from "${
      import.meta.resolve("../../src/parallel/worker_pool.ts")
    }";
      import { scale } from "./model.js";
      await workerPool({ module: import.meta.url }).catch((error) => console.log(error.code));
      const pool = await workerPool({ module: "model.js" });
      console.log((await pool.run(scale, [2])).join());`,
  }, async (cwd) => {
    const args = ["run", "--allow-read", "--allow-env", "--allow-run", "main.js"];
    const { stdout, stderr, code } = await new Deno.Command(Deno.execPath(), { args, cwd })
      .output();
    const [out, error] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
    assertEquals([code, out], [0, "invalid_argument\n6,prompt\n"], error);
  }));

Deno.test("a worker ends when its parent is killed with a reply unread", async () => {
  const script = `import { workerPool } from "${
    import.meta.resolve("../../src/parallel/worker_pool.ts")
  }";
    import { block, processId } from "${MODULE}";
    const pool = await workerPool({ module: "${MODULE}" });
    console.log(String(await pool.run(processId, [])));
    pool.run(block, [50]);
    setTimeout(() => block(200) && Deno.kill(Deno.pid, "SIGKILL"), 10);`;
  await using parent = new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
    stdout: "piped",
  }).spawn();
  const reader = parent.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const pid = Number((await reader.read()).value);
  assertGreater(pid, 0);
  await parent.status;
  await eventually(() => !isRunning(pid));
  await reader.cancel();
});
