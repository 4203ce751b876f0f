import { inspect } from "node:util";
import { connectCluster, startClusterWorker } from "../../src/cluster/mod.ts";
import { Redis } from "../../src/cluster/packages.ts";
import {
  EvaluationError,
  type Executor,
  ExecutorError,
  InputError,
  runAll,
} from "../../src/core/mod.ts";
import { minimizeDirect } from "../../src/optimize/mod.ts";
import { workerPool } from "../../src/parallel/mod.ts";
import { parameterSweep, ParametricModel } from "../../src/systems/mod.ts";
import { assertRefused } from "../cli/support.ts";
import { block, echo, slowSquare, valley } from "../parallel/models.ts";
import {
  callLog,
  checkContract,
  eventually,
  freePort,
  MODULE,
  pause,
} from "../parallel/support.ts";
import {
  assertEquals,
  assertFalse,
  assertGreater,
  assertLess,
  assertRejects,
} from "../support/assert.ts";
import { needs } from "../support/outside.ts";
import { sharedRedis, startRedis } from "../support/redis.ts";
import { workerProcess } from "./support.ts";

async function optimizeAndSweep(executor?: Executor) {
  const bounds = { lower: [-2, -1], upper: [2, 3] };
  const model = new ParametricModel({
    kind: "first-order",
    parameters: [{ name: "h", lower: 1, upper: 10 }],
    A: [{ matrix: [[-1]] }, { matrix: [[1]], coefficient: "-h" }],
    B: [[1]],
    C: [[1]],
  });
  return {
    minimum: await minimizeDirect({ objective: valley, bounds }, { maxEvaluations: 80, executor }),
    responses: await parameterSweep(model, [[1], [3], [7]], { frequencies: [0, 2.5], executor }),
  };
}

Deno.test("a cluster is an executor", needs("redis"), async (test) => {
  await using server = await sharedRedis();
  const { url } = server, queue = crypto.randomUUID();
  await using executor = await connectCluster(url, { module: MODULE, queue, retries: 1 });
  await using hasty = await connectCluster(url, { queue, timeoutSeconds: 0.1, startSeconds: 0.5 });

  await test.step("having no worker is reported", async () => {
    await assertRejects(
      () => hasty.remote("valley")(Float64Array.of(0, 0)),
      ExecutorError,
      "There is no worker",
    );
  });

  await using _worker = await startClusterWorker(url, { module: MODULE, queue, concurrency: 1 });
  await checkContract(test, executor);

  await test.step("a client without the module names its functions", async () => {
    assertEquals(await executor.remote("valley")(Float64Array.of(0, 1)), 6);
    await assertRejects(
      () => hasty.remote<[]>("notAFunction")(),
      ExecutorError,
      "They serve: block, crash",
    );
    const error = await assertRejects(() => hasty.remote<[number]>("block")(1e6), EvaluationError);
    assertEquals(error.code, "timed_out");
  });

  await test.step("an optimizer and a sweep give the same here, on a pool and on the cluster", async () => {
    await using pool = await workerPool({ module: MODULE, concurrency: 2 });
    const [here, ...elsewhere] = await Promise.all(
      [undefined, pool, executor].map(optimizeAndSweep),
    );
    assertEquals(elsewhere, [here, here]);
    assertLess(here.minimum.value, 0.1);
    // H(0) = 1 / (1 + h).
    assertEquals(here.responses.map(([steady]) => steady.data[0]), [1 / 2, 1 / 4, 1 / 8]);
  });

  await test.step("workers with different modules share a queue", async () => {
    const module = "data:text/javascript,export const negate = (x) => -x";
    await using _other = await startClusterWorker(url, { module, queue, concurrency: 1 });
    const negate = executor.remote<[number]>("negate");
    const results = [1, 2, 3].flatMap((x) => [negate(x), executor.run(slowSquare, [x, 0])]);
    assertEquals(await Promise.all(results), [-1, 1, -2, 4, -3, 9]);
  });

  await test.step("closing withdraws the jobs, and none is left in Redis", async () => {
    using log = callLog();
    const calls = [1, 2].map(() =>
      assertRejects(() => executor.run(block, [1e6, log.path]), ExecutorError, "closed")
    );
    await eventually(() => log.calls()[0]);
    await Promise.all([executor.close(), ...calls]);
    const redis = new Redis(url), jobKeys = () => redis.keys(`abridge:${queue}:*-*-*`);
    await eventually(async () => (await jobKeys()).every((key) => key.includes(":worker:")))
      .finally(() => redis.disconnect());
  });
});

Deno.test("a run survives a killed worker and a restart of Redis", needs("redis"), async (test) => {
  await using server = await startRedis({ password: "open/sesame" });
  const start = () => workerProcess(server.url, "--lock", "1", MODULE);
  const started = await Promise.all([start(), start()]);
  await using first = started[0], second = started[1];
  await using executor = await connectCluster(server.url, { module: MODULE });
  const inputs = Array.from({ length: 12 }, (_, k) => k + 0.1),
    expected = inputs.map((x) => slowSquare(x, 0));

  /** Does `mischief` while both workers are in the middle of a job. */
  async function checkRun(mischief: () => Promise<unknown>) {
    using log = callLog();
    let counted = 0;
    const calls = inputs.map((
      x,
      k,
    ): Parameters<typeof slowSquare> => [x, k < 2 ? 600 : 20, log.path]);
    const results = runAll(slowSquare, calls, { executor, stage: "", onProgress: () => counted++ });
    await eventually(() => log.calls().length >= 2);
    await mischief();
    assertEquals([await results, counted], [expected, inputs.length]);
    return log.calls().length;
  }

  await test.step("Redis is killed and restarted", async () => {
    await checkRun(async () => {
      await server.kill();
      await pause(300);
      await server.start();
    });
  });

  await test.step("a worker is killed, and the other repeats its job", async () => {
    assertGreater(await checkRun(() => first.stop("SIGKILL")), inputs.length);
  });

  await test.step("a job that blocks for longer than its lock runs once, and SIGTERM lets it end", async () => {
    using log = callLog();
    const result = executor.run(block, [2000, log.path]);
    await eventually(() => log.calls()[0]);
    await pause(1400);
    const redis = new Redis(server.url);
    assertEquals((await redis.keys("*:lock").finally(() => redis.disconnect())).length, 1);
    const { code, stdout, stderr } = await second.stop("SIGTERM");
    assertEquals([await result, log.calls().length, code], [2000, 1, 0]);
    assertGreater(JSON.parse(stdout).answered, inputs.length);
    assertFalse(stderr.includes("sesame"), stderr);
  });
});

Deno.test(
  "jobs that Redis loses are added again, and a lasting outage is reported",
  needs("redis"),
  async () => {
    await using server = await startRedis();
    await using executor = await connectCluster(server.url, { module: MODULE, outageSeconds: 0.5 });
    const redis = new Redis(server.url), result = executor.run(echo, [1]);
    await eventually(() => redis.llen("abridge:default:wait"));
    await redis.flushall().finally(() => redis.disconnect());
    await using _worker = await startClusterWorker(server.url, { module: MODULE, concurrency: 1 });
    assertEquals(await result, [1]);
    await server.kill();
    const error = await assertRejects(
      () => executor.run(echo, [2]),
      ExecutorError,
      "not answered for 0.5 s",
    );
    assertEquals(error.code, "unreachable");
  },
);

async function assertUnreachable(url: string, message: string, startSeconds = 10) {
  const error = await assertRejects(
    () => connectCluster(url, { startSeconds }),
    ExecutorError,
    message,
  );
  assertEquals([error.code, inspect(error, { depth: 9 }).includes("sesame")], [
    "unreachable",
    false,
  ]);
}

Deno.test("a wrong password is reported, and not shown", needs("redis"), async () => {
  await using server = await startRedis({ password: "secret" });
  await assertUnreachable(server.url.replace("secret", "sesame"), "WRONGPASS");
});

Deno.test("a Redis that is not there, or is silent, gives a clear error", async () => {
  const url = (port: number) => `redis://:sesame@127.0.0.1:${port}`, port = freePort();
  await assertUnreachable(
    url(port),
    `Cannot use Redis at redis://127.0.0.1:${port}: connect ECONNREFUSED`,
  );
  await assertRefused(`worker --redis ${url(port)}`, "", "ECONNREFUSED");
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await assertUnreachable(url(silent.addr.port), "took over 0.1 s", 0.1);
});

Deno.test("bad settings are refused before anything connects", async () => {
  const url = `redis://127.0.0.1:${freePort()}`;
  for (
    const bad of ["localhost:1", "redis://me:1/sesame@localhost", "redis://:sesame%@localhost:1"]
  ) {
    const { message } = await assertRejects(
      () => connectCluster(bad),
      InputError,
      "must be redis://",
    );
    assertFalse(message.includes("sesame"));
  }
  await assertRejects(() => connectCluster(url, { queue: "a:b" }), InputError, "queue's name");
  await assertRefused(`worker ${url}`, "", "needs --redis URL");
  await assertRefused(`worker --redis ${url} --lock 0`, "", "--lock must be");
  await assertRefused(`worker --redis ${url} missing.ts`, "", "Cannot load");
});
