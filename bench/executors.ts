// What a second worker gains on a costly model, and what a job costs by itself.
import { setThreads } from "../mod.ts";
import { connectCluster } from "../src/cluster/mod.ts";
import { type Executor, type Job, localExecutor, runAll } from "../src/core/mod.ts";
import { workerPool } from "../src/parallel/mod.ts";
import { workerProcess } from "../tests/cluster/support.ts";
import { needs } from "../tests/support/outside.ts";
import { startRedis } from "../tests/support/redis.ts";
import { first, heatGain } from "./executor_models.ts";
import { inTurns, report, seconds, timeOf } from "./measure.ts";

const MODULE = import.meta.resolve("./executor_models.ts");
const COSTLY_CALLS = Array.from({ length: 24 }, (_, k): [number] => [(k + 1) / 100]);
const EMPTY_CALLS = Array.from(
  { length: 500 },
  (_, k): [Float64Array] => [new Float64Array(10).fill(k)],
);

/** A run that stops the benchmark unless it gives exactly what this process does. */
function checkedRun<A extends readonly unknown[]>(job: Job<A, number>, calls: readonly A[]) {
  const expected = calls.map((args) => job(...args));
  return (executor: Executor) => async () => {
    const results = await runAll(job, calls, { executor });
    if (results.some((result, k) => result !== expected[k])) throw new Error("The results differ.");
  };
}

async function compare(name: string, one: Executor, two: Executor): Promise<void> {
  const costly = checkedRun(heatGain, COSTLY_CALLS), empty = checkedRun(first, EMPTY_CALLS);
  const [here, alone, together] = await inTurns([localExecutor(), one, two].map(costly), 3);
  report(
    `${name}, ${COSTLY_CALLS.length} solves of a heat model`,
    `in process ${seconds(here)}`,
    `one worker ${seconds(alone)}`,
    `two ${seconds(together)} (${(alone / together).toFixed(2)}× faster)`,
  );
  const perJob = async (executor: Executor) =>
    seconds(await timeOf(empty(executor), 3) / EMPTY_CALLS.length);
  report(
    `${name}, a job that does nothing`,
    `one at a time ${await perJob({ ...one, concurrency: 1 })}`,
    `in a batch on two workers ${await perJob(two)}`,
  );
}

async function benchPool(): Promise<void> {
  await using one = await workerPool({ module: MODULE, concurrency: 1 });
  await using two = await workerPool({ module: MODULE, concurrency: 2 });
  await compare("pool", one, two);
}

async function benchCluster(): Promise<void> {
  await using stack = new AsyncDisposableStack();
  const { url } = stack.use(await startRedis());
  for (const queue of ["one", "two", "two"]) {
    stack.use(await workerProcess(url, "--queue", queue, MODULE));
  }
  const connect = async (queue: string) =>
    stack.use(await connectCluster(url, { module: MODULE, queue }));
  await compare("cluster", await connect("one"), await connect("two"));
}

export async function benchExecutors(): Promise<void> {
  console.log("Workers, each with one thread");
  setThreads(1);
  await benchPool();
  if (needs("redis").ignore) console.log("  redis-server is not installed; the cluster is skipped");
  else await benchCluster();
  setThreads(undefined);
}
