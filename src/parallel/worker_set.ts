import { availableParallelism } from "node:os";
import { checkInteger, ExecutorError, hasCode, throwIfCancelled } from "../core/mod.ts";
import { type TimeoutOptions, withinLimits } from "./limits.ts";
import { messageOf, type Reply } from "./reply.ts";
import { workerArguments } from "./worker_command.ts";
import type { Call } from "./worker_main.ts";
import { WorkerProcess } from "./worker_process.ts";

/** The options of whatever starts worker processes. */
export interface WorkerOptions {
  /**
   * The module whose exported functions are served: a URL, or a path from the current folder.
   * Without one, only the library's own jobs are.
   */
  readonly module?: string | URL;
  /** The most calls at once, each in a process of its own. Default: the number of cores. */
  readonly concurrency?: number;
  /**
   * The options for `deno run`, `node` or `bun`. Default: those of this process; on Deno, its
   * unrestricted permissions and the `deno.json` nearest to the module.
   */
  readonly runtimeOptions?: readonly string[];
}

/** Worker processes for one module, which start when needed and are replaced when lost. */
export class WorkerSet {
  readonly concurrency: number;
  readonly #arguments: readonly string[];
  readonly #workers = new Set<WorkerProcess>();
  readonly #idle: WorkerProcess[] = [];
  readonly #waiting = new Set<() => void>();
  readonly #closing = new AbortController();
  #free: number;

  constructor(url: string | undefined, { concurrency, runtimeOptions }: WorkerOptions) {
    this.#free = this.concurrency = checkInteger("concurrency", concurrency ?? coreCount(), 1);
    this.#arguments = workerArguments(url, runtimeOptions);
  }

  /** Starts a first worker, which shows that the module loads, and gives its functions' names. */
  async start(signal?: AbortSignal): Promise<string[]> {
    const worker = this.#spawn();
    try {
      const names = await withinLimits("", worker.ready, { signals: [signal] });
      this.#idle.push(worker);
      return names;
    } catch (error) {
      await this.#retire(worker);
      throw hasCode(error, "crashed") ? startFailure(error) : error;
    }
  }

  /** Gives the function's reply. Rejects if there is none: on a crash, time-out or cancellation. */
  async call(call: Call, limits: TimeoutOptions & { signal?: AbortSignal }): Promise<Reply> {
    const signals = [limits.signal, this.#closing.signal];
    try {
      await this.#takeTurn(signals);
      return await this.#callInTurn(call, limits.timeoutSeconds, signals);
    } catch (error) {
      if (!this.#closing.signal.aborted) throw error;
      throw new ExecutorError("closed", "The pool of workers is closed.");
    }
  }

  /** Stops every worker, busy or not. */
  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([...this.#workers].map((worker) => this.#retire(worker)));
  }

  async #takeTurn(signals: readonly (AbortSignal | undefined)[]): Promise<void> {
    if (this.#free > 0) return void this.#free--;
    let wake!: () => void;
    const turn = new Promise<void>((resolve) => this.#waiting.add(wake = resolve));
    await withinLimits("", turn, { signals }).catch((error) => {
      if (!this.#waiting.delete(wake)) this.#passTurn();
      throw error;
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (this.#waiting.delete(next)) next();
    else this.#free++;
  }

  async #callInTurn(
    call: Call,
    timeoutSeconds: number | undefined,
    signals: readonly (AbortSignal | undefined)[],
  ): Promise<Reply> {
    let worker: WorkerProcess | undefined;
    try {
      signals.forEach(throwIfCancelled);
      while ((worker = this.#idle.pop()) && !worker.alive) this.#workers.delete(worker);
      worker ??= this.#spawn();
      await withinLimits("", worker.ready.catch(startFailure), { signals });
      const what = `A call of ${call.name}`;
      const reply = await withinLimits(what, worker.call(call), { timeoutSeconds, signals });
      this.#idle.push(worker);
      return reply;
    } catch (error) {
      if (worker) await this.#retire(worker);
      throw error;
    } finally {
      this.#passTurn();
    }
  }

  #spawn(): WorkerProcess {
    try {
      const worker = new WorkerProcess(this.#arguments);
      this.#workers.add(worker);
      return worker;
    } catch (error) {
      return startFailure(error);
    }
  }

  async #retire(worker: WorkerProcess): Promise<void> {
    await worker.stop();
    this.#workers.delete(worker);
  }
}

/** A worker that cannot start says nothing of the point that it was to evaluate. */
function startFailure(cause: unknown): never {
  throw new ExecutorError("worker_lost", `A worker could not start. ${messageOf(cause)}`, {
    cause,
  });
}

function coreCount(): number {
  return globalThis.navigator?.hardwareConcurrency ?? availableParallelism();
}
