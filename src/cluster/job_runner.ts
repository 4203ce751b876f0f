// What a worker does with a job. Whatever the function returns or throws is a reply, and completes
// the job, so a job that BullMQ calls failed is never the model's doing.
import { hasCode } from "../core/mod.ts";
import { failure, type Reply, type WorkerSet } from "../parallel/mod.ts";
import { type JobData, KEPT_SECONDS, type Link } from "./link.ts";
import { DelayedError, type QueueJob } from "./packages.ts";

const HAND_BACK_MILLISECONDS = 250;
// If a client still waits for so old a job, it adds the job again.
const ABANDONED_MILLISECONDS = 1000 * KEPT_SECONDS;

export class JobRunner {
  /** The ids of the jobs being computed. */
  readonly running = new Set<string>();
  /** How many calls have been answered. */
  answered = 0;
  readonly #link: Link;
  readonly #workers: WorkerSet;
  readonly #functions: readonly string[];

  constructor(link: Link, workers: WorkerSet, functions: readonly string[]) {
    this.#link = link;
    this.#workers = workers;
    this.#functions = functions;
  }

  /** The reply has a key of its own, since BullMQ keeps copies of return values among its events. */
  async process(job: QueueJob<JobData>, token?: string, signal?: AbortSignal): Promise<void> {
    const link = this.#link, id = job.id!;
    if (!this.#functions.includes(job.name)) return await this.#handBack(job, token);
    this.running.add(id);
    const reply = await this.#reply(job, signal).finally(() => this.running.delete(id));
    if (!reply) return void await link.redis.del(link.key("cancelled", id));
    await link.redis.set(link.key("reply", id), JSON.stringify(reply), "EX", KEPT_SECONDS);
    this.answered++;
  }

  /** The running jobs that their clients have cancelled. */
  async cancelled(): Promise<string[]> {
    const link = this.#link, ids = [...this.running];
    if (ids.length === 0) return [];
    const marks = await link.redis.mget(ids.map((id) => link.key("cancelled", id)));
    return ids.filter((_, k) => marks[k] !== null);
  }

  /** Leaves a job to a worker with another module, at no cost in attempts. */
  async #handBack(job: QueueJob<JobData>, token: string | undefined): Promise<void> {
    const link = this.#link, withdrawn = await link.redis.del(link.key("cancelled", job.id));
    if (withdrawn || Date.now() - job.timestamp > ABANDONED_MILLISECONDS) return;
    await job.moveToDelayed(Date.now() + HAND_BACK_MILLISECONDS, token);
    throw new DelayedError();
  }

  /** Nothing if the job is cancelled. An error from here makes BullMQ try again. */
  async #reply(
    job: QueueJob<JobData>,
    signal: AbortSignal | undefined,
  ): Promise<Reply | undefined> {
    const { name, data: { args, timeoutSeconds }, attemptsMade, opts: { attempts = 1 } } = job;
    try {
      return await this.#workers.call({ name, args }, { timeoutSeconds, signal });
    } catch (error) {
      if (hasCode(error, "cancelled")) return undefined;
      const crashedEveryTime = hasCode(error, "crashed") && attemptsMade + 1 >= attempts;
      if (crashedEveryTime || hasCode(error, "timed_out")) return failure(error);
      throw error;
    }
  }
}
