import { CancelledError, ExecutorError } from "./errors.ts";
import { type ExecutorOptions, type Job, localExecutor } from "./executor.ts";
import { checkpoint } from "./task.ts";

/** Options of {@link runAll}. */
export interface RunAllOptions<R> extends ExecutorOptions {
  /** The stage to report after each call. Without one, no progress is reported. */
  readonly stage?: string;
  /** Gives the result of a call that threw. Without it, the earliest such error is thrown. */
  readonly recover?: (error: unknown, index: number) => R;
}

/** Whether an error ends the whole computation, and says nothing of the point being evaluated. */
export function isInterruption(error: unknown): error is CancelledError | ExecutorError {
  return error instanceof CancelledError || error instanceof ExecutorError;
}

/**
 * Calls a function on each list of arguments, through the executor. The results are in the order
 * of the calls. After an error no call is started, and those under way are waited for.
 */
export async function runAll<A extends readonly unknown[], R>(
  job: Job<A, R>,
  calls: readonly A[],
  options: RunAllOptions<R> = {},
): Promise<R[]> {
  const { executor = localExecutor(), signal, stage, recover } = options;
  const results = new Array<R>(calls.length);
  const errors = new Map<number, unknown>();
  let started = 0, finished = 0;

  async function call(index: number): Promise<R> {
    try {
      return await executor.run(job, calls[index], { signal });
    } catch (error) {
      if (!recover || isInterruption(error)) throw error;
      return recover(error, index);
    }
  }
  async function work(): Promise<void> {
    while (errors.size === 0 && started < calls.length) {
      const index = started++;
      try {
        results[index] = await call(index);
        const fraction = ++finished / calls.length;
        await checkpoint(options, stage === undefined ? undefined : { stage, fraction });
      } catch (error) {
        errors.set(index, error);
      }
    }
  }

  await Promise.all(Array.from({ length: Math.min(executor.concurrency, calls.length) }, work));
  if (errors.size > 0) throw errors.get(Math.min(...errors.keys()));
  return results;
}
