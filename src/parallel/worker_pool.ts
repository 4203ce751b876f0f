import { checkInteger, type Executor, hasCode, InputError, type Job } from "../core/mod.ts";
import { moduleUrl } from "./job_module.ts";
import { callOf, jobNames } from "./job_names.ts";
import { checkedTimeout, type TimeoutOptions } from "./limits.ts";
import { type Reply, unpack } from "./reply.ts";
import type { Call } from "./worker_main.ts";
import { type WorkerOptions, WorkerSet } from "./worker_set.ts";

/** How often a call may be tried, and for how long. */
export interface AttemptOptions extends TimeoutOptions {
  /**
   * How often a call is repeated if its worker process crashes, before it fails with an
   * `EvaluationError`. A call that throws or times out is not repeated. Default: 2.
   */
  readonly retries?: number;
}

/** Options of {@link workerPool}. */
export interface WorkerPoolOptions extends WorkerOptions, AttemptOptions {}

/** An executor with workers on this machine. */
export interface WorkerPool extends Executor, AsyncDisposable {
  /** Stops the workers. Calls under way reject with an `ExecutorError`. */
  close(): Promise<void>;
}

/** The number of retries. */
export function checkedRetries({ retries = 2 }: AttemptOptions): number {
  return checkInteger("retries", retries);
}

/**
 * An executor that runs a module's exported functions, and the library's own jobs, in worker
 * processes on this machine. Pass a method the function as imported from that module: it is
 * recognized by identity, and only its arguments and result travel.
 *
 * Workers start when needed, and one that crashes, times out or is cancelled is replaced. An idle
 * pool does not keep the program from ending.
 *
 * @example
 * ```ts ignore
 * import { workerPool } from "@abridge/mor/parallel";
 * import { drag } from "./model.ts";
 *
 * await using executor = await workerPool({ module: import.meta.resolve("./model.ts") });
 * await Promise.all([1, 2, 3].map((speed) => executor.run(drag, [speed])));
 * ```
 */
export async function workerPool(options: WorkerPoolOptions = {}): Promise<WorkerPool> {
  checkOptionsObject(options);
  const url = options.module === undefined ? undefined : moduleUrl(options.module);
  const timeoutSeconds = checkedTimeout(options), retries = checkedRetries(options);
  const workers = new WorkerSet(url, options), names = await jobNames(url);
  await workers.start();

  async function attempt(call: Call, signal: AbortSignal | undefined): Promise<Reply> {
    for (let left = retries;; left--) {
      try {
        return await workers.call(call, { timeoutSeconds, signal });
      } catch (error) {
        if (left === 0 || !(hasCode(error, "crashed") || hasCode(error, "worker_lost"))) {
          throw error;
        }
      }
    }
  }

  const close = () => workers.close();
  return {
    concurrency: workers.concurrency,
    serves: (job) => names.has(job),
    async run<A extends readonly unknown[], R>(
      job: Job<A, R>,
      args: A,
      { signal }: { readonly signal?: AbortSignal } = {},
    ): Promise<R> {
      return unpack(await attempt(callOf(job, args, names), signal)) as R;
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** A module in place of the options would otherwise give a pool that serves none of it. */
function checkOptionsObject(options: unknown): void {
  if (typeof options === "object" && !(options instanceof URL)) return;
  throw new InputError("invalid_argument", "workerPool takes options: workerPool({ module }).");
}
