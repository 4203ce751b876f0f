import { randomUUID } from "node:crypto";
import { checkPositive } from "../core/mod.ts";
import {
  libraryJobs,
  moduleUrl,
  withinLimits,
  type WorkerOptions,
  WorkerSet,
} from "../parallel/mod.ts";
import { JobRunner } from "./job_runner.ts";
import { type JobData, Link, PARTING_SECONDS, type QueueOptions } from "./link.ts";
import { Worker } from "./packages.ts";
import { enlist, strikeOff } from "./roster.ts";

/** Options of {@link startClusterWorker}. */
export interface ClusterWorkerOptions extends QueueOptions, WorkerOptions {
  /**
   * After this long without a sign of life, a worker's jobs go to others. It need not be longer
   * than a job. Default: 30.
   */
  readonly lockSeconds?: number;
  /** Told of trouble that the worker survives, such as a lost connection. */
  readonly onWarning?: (message: string) => void;
}

/** A running worker of a cluster. */
export interface ClusterWorker extends AsyncDisposable {
  /** Where Redis is, without credentials. */
  readonly location: string;
  /** The queue's name. */
  readonly queue: string;
  /** The names of the module's functions. */
  readonly functions: readonly string[];
  /** The most calls at once. */
  readonly concurrency: number;
  /** How many calls it has answered. */
  readonly answered: number;
  /** Takes no more jobs, finishes those under way, and disconnects. */
  close(): Promise<void>;
}

const TICK_SECONDS = 0.25;
// Models run in other processes, so a stall is bad luck, as on machines that may be taken back.
const MOST_STALLS = 5;

/** Calls `step` regularly, but never while it is still waiting for Redis. */
function repeat(
  step: () => Promise<void>,
  milliseconds: number,
  warn: (error: unknown) => void,
): () => void {
  let busy = false;
  const timer = setInterval(() => {
    if (busy) return;
    busy = true;
    step().catch(warn).finally(() => busy = false);
  }, milliseconds);
  return () => clearInterval(timer);
}

/** Passes on each kind of trouble once, until Redis is back. */
function warner(
  link: Link,
  onWarning: ClusterWorkerOptions["onWarning"],
): (error: unknown) => void {
  let last: string | undefined;
  link.redis.on("ready", () => last = undefined);
  return (error) => {
    const message = link.describe(error);
    if (message !== last) onWarning?.(last = message);
  };
}

/** Waits for the jobs under way, but not for a Redis that is away when they are done. */
async function drain(worker: Worker, runner: JobRunner, link: Link): Promise<void> {
  const paused = worker.pause().then(() => true, () => true);
  const pausedSoon = () =>
    withinLimits("", paused, { timeoutSeconds: TICK_SECONDS }).catch(() => false);
  for (let idleSeconds = 0; !await pausedSoon();) {
    idleSeconds = runner.running.size > 0 ? 0 : idleSeconds + TICK_SECONDS;
    if (idleSeconds > (link.connected ? PARTING_SECONDS : 0)) return;
  }
}

/**
 * Serves a module's exported functions, and the library's own jobs, to the clients of a queue.
 * This is what `abridge worker` runs. The functions run in processes of their own, so a long
 * computation does not keep this one from renewing its locks.
 *
 * @param redis A URL such as `redis://:password@host:6379`, or `rediss://…` for TLS.
 */
export async function startClusterWorker(
  redis: string | URL,
  options: ClusterWorkerOptions = {},
): Promise<ClusterWorker> {
  const { module, signal, lockSeconds = 30 } = options, id = randomUUID();
  const lockDuration = Math.ceil(1000 * checkPositive("lockSeconds", lockSeconds));
  const link = new Link(redis, options), warn = warner(link, options.onWarning);
  const processes = new WorkerSet(module === undefined ? undefined : moduleUrl(module), options);
  const [functions, library] = await Promise.all([processes.start(signal), libraryJobs()]);
  const { concurrency } = processes, served = [...functions, ...library.keys()];
  const announce = () => enlist(link, id, { functions: served, concurrency }, lockDuration);
  await link.open(signal, announce).catch(async (error) => {
    await processes.close();
    throw error;
  });

  const runner = new JobRunner(link, processes, served);
  const worker = new Worker<JobData>(
    link.queue,
    (job, token, signal) => runner.process(job, token, signal),
    {
      ...link.bullOptions,
      concurrency,
      lockDuration,
      stalledInterval: Math.ceil(lockDuration / 2),
      maxStalledCount: MOST_STALLS,
      runRetryDelay: 1000,
      // An idle worker may overlook a job that was handed back, until it next looks.
      drainDelay: 1,
    },
  ).on("error", warn);
  const stopAnnouncing = repeat(announce, Math.min(lockDuration / 4, 1000), warn);
  const stopWatching = repeat(
    async () => {
      for (const jobId of await runner.cancelled()) worker.cancelJob(jobId);
    },
    1000 * TICK_SECONDS,
    warn,
  );

  async function shutDown(): Promise<void> {
    await drain(worker, runner, link);
    stopAnnouncing();
    stopWatching();
    await link.briefly(Promise.all([strikeOff(link, id), worker.close(true)]));
    link.close();
    await processes.close();
  }
  let closing: Promise<void> | undefined;
  const close = () => closing ??= shutDown();
  return {
    location: link.location,
    queue: link.queue,
    functions,
    concurrency,
    get answered() {
      return runner.answered;
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}
