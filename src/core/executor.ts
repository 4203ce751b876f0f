import { checkInteger } from "./checks.ts";
import { type TaskOptions, throwIfCancelled } from "./task.ts";

/** A user's function, which may answer at once or later. */
export type Job<A extends readonly unknown[], R> = (...args: A) => R | PromiseLike<R>;

/**
 * Where independent calls of a costly function run: in this process, on workers or on a cluster.
 *
 * Only arguments and results travel, never code. So an executor with workers serves a fixed set of
 * functions, which it recognizes by identity, and their arguments and results must be plain data:
 * numbers, strings, booleans, arrays, typed arrays and objects of those.
 */
export interface Executor {
  /** How many calls it is worth having under way at once. */
  readonly concurrency: number;
  /** Whether `run` accepts this function. */
  serves(job: Job<never, unknown>): boolean;
  /**
   * Calls the function. Rejects with what it threw, or with an `ExecutorError` or `CancelledError`
   * if the function is not at fault.
   */
  run<A extends readonly unknown[], R>(
    job: Job<A, R>,
    args: A,
    options?: { readonly signal?: AbortSignal },
  ): Promise<R>;
}

/** The options of every method that evaluates many independent points. */
export interface ExecutorOptions extends TaskOptions {
  /** Runs the costly calls. It changes the time taken, never the result. Default: in turn, here. */
  readonly executor?: Executor;
}

let startingSignal: AbortSignal | undefined;

/**
 * The signal of the call that a local executor is starting, for a function that can stop early.
 * It is there only until the function's first `await`.
 */
export function signalOfCall(): AbortSignal | undefined {
  return startingSignal;
}

function callWithSignal<R>(call: () => R, signal: AbortSignal | undefined): R {
  const outer = startingSignal;
  startingSignal = signal ?? outer;
  try {
    return call();
  } finally {
    startingSignal = outer;
  }
}

/**
 * An executor that calls any function in this process. A `concurrency` above 1 helps with functions
 * that wait, for a server or a program.
 */
export function localExecutor(
  { concurrency = 1 }: { readonly concurrency?: number } = {},
): Executor {
  let free = checkInteger("concurrency", concurrency, 1);
  const waiting: (() => void)[] = [];
  return {
    concurrency,
    serves: () => true,
    async run(job, args, { signal } = {}) {
      if (free > 0) free--;
      else await new Promise<void>((resolve) => waiting.push(resolve));
      try {
        throwIfCancelled(signal);
        return await callWithSignal(() => job(...args), signal);
      } finally {
        const next = waiting.shift();
        if (next) next();
        else free++;
      }
    },
  };
}

/** The executor for a function that need not travel, such as a cheap model: local if not served. */
export function executorFor(job: Job<never, unknown>, executor: Executor | undefined): Executor {
  return executor?.serves(job) ? executor : localExecutor();
}
