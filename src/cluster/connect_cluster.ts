import {
  checkInteger,
  checkPositive,
  type Executor,
  InputError,
  type Job,
  signalOfCall,
} from "../core/mod.ts";
import {
  type AttemptOptions,
  callOf,
  checkedRetries,
  checkedTimeout,
  jobNames,
  moduleUrl,
  unpack,
} from "../parallel/mod.ts";
import { Dispatcher } from "./dispatcher.ts";
import { Link, type QueueOptions } from "./link.ts";

/** Options of {@link connectCluster}. */
export interface ClusterOptions extends QueueOptions, AttemptOptions {
  /**
   * This machine's copy of the workers' module: a URL, or a path from the current folder. Its
   * exported functions are then recognized by identity. Without it, use `remote`.
   */
  readonly module?: string | URL;
  /**
   * How many jobs a method keeps in the queue. Default: twice what the workers run at once, and at
   * least 16.
   */
  readonly concurrency?: number;
  /** How long calls wait when Redis, or every worker of a function, has gone away. Default: 120. */
  readonly outageSeconds?: number;
}

/** An executor with workers on other machines. It keeps the program running until it is closed. */
export interface Cluster extends Executor, AsyncDisposable {
  /** A function that stands for the workers' export of this name. Calling it calls that. */
  remote<A extends readonly unknown[] = [Float64Array], R = number>(
    name: string,
  ): (...args: A) => Promise<R>;
  /** Withdraws this client's jobs, whose calls reject with an `ExecutorError`, and disconnects. */
  close(): Promise<void>;
}

// Workers that join during a run should find something to do.
const LEAST_CONCURRENCY = 16;

/**
 * An executor that hands calls to the workers of a BullMQ queue in Redis, which are started with
 * `abridge worker` or {@link startClusterWorker}. A job holds a function's name and plain data.
 *
 * Each call gives exactly one result, also when a worker is killed or Redis restarts. The function
 * itself may then run more than once.
 *
 * @param redis A URL such as `redis://:password@host:6379`, or `rediss://…` for TLS.
 *
 * @example
 * ```ts ignore
 * import { connectCluster } from "@abridge/mor/cluster";
 *
 * await using executor = await connectCluster("redis://localhost:6379");
 * const drag = executor.remote("drag");
 * await drag(Float64Array.of(1.2, 0.04));
 * ```
 */
export async function connectCluster(
  redis: string | URL,
  options: ClusterOptions = {},
): Promise<Cluster> {
  const { module, concurrency, outageSeconds = 120 } = options;
  const settings = {
    retries: checkedRetries(options),
    timeoutSeconds: checkedTimeout(options),
    outageSeconds: checkPositive("outageSeconds", outageSeconds),
  };
  if (concurrency !== undefined) checkInteger("concurrency", concurrency, 1);
  const link = new Link(redis, options);
  const names = await jobNames(module === undefined ? undefined : moduleUrl(module));
  const dispatcher = await link.open(options.signal, () => Dispatcher.start(link, settings));

  async function run<A extends readonly unknown[], R>(
    job: Job<A, R>,
    args: A,
    { signal }: { readonly signal?: AbortSignal } = {},
  ): Promise<R> {
    return unpack(await dispatcher.call(callOf(job, args, names), signal)) as R;
  }

  function remote<A extends readonly unknown[], R>(name: string): (...args: A) => Promise<R> {
    if (typeof name !== "string" || name === "") {
      throw new InputError("invalid_argument", "remote takes the name of an exported function.");
    }
    const standIn = (...args: A): Promise<R> => run(standIn, args, { signal: signalOfCall() });
    names.set(standIn, name);
    return standIn;
  }

  const close = () => dispatcher.close();
  return {
    get concurrency() {
      return concurrency ?? Math.max(LEAST_CONCURRENCY, 2 * dispatcher.capacity);
    },
    serves: (job) => names.has(job),
    run,
    remote,
    close,
    [Symbol.asyncDispose]: close,
  };
}
