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
const sweeps = (count: number, length: number): [number[]][] =>
  Array.from({ length: count }, (_, k) => [Array.from({ length }, (_, j) => (k + 1) / 100 + j)]);
const COSTLY_CALLS = {
  "24 models at one frequency": sweeps(24, 1),
  "8 models at 40 frequencies": sweeps(8, 40),
};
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
  for (const [label, calls] of Object.entries(COSTLY_CALLS)) {
    const costly = checkedRun(heatGain, calls);
    const [here, alone, together] = await inTurns([localExecutor(), one, two].map(costly), 3);
    report(
      `${name}, ${label}`,
      `in process ${seconds(here)}`,
      `one worker ${seconds(alone)}`,
      `two ${seconds(together)} (${(alone / together).toFixed(2)}× faster)`,
    );
  }
  const empty = checkedRun(first, EMPTY_CALLS);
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
