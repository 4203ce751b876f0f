// A client's jobs in the queue. A job may run more than once, but its id is settled only once.
// Events only make that quick: a regular inspection finds whatever they have missed.
import { randomUUID } from "node:crypto";
import { ExecutorError, throwIfCancelled } from "../core/mod.ts";
import { type Call, type Reply, withinLimits } from "../parallel/mod.ts";
import { type JobData, KEPT_SECONDS, type Link } from "./link.ts";
import { Queue, QueueEvents } from "./packages.ts";
import { readRoster, type RosterEntry } from "./roster.ts";

/** The client's options, checked. */
export interface DispatchSettings {
  readonly retries: number;
  readonly timeoutSeconds: number | undefined;
  readonly outageSeconds: number;
}

interface Pending {
  readonly id: string;
  readonly call: Call;
  /** Settles when the job is in the queue. */
  added: Promise<void>;
  /** For how long no worker has served the function. */
  unservedSeconds: number;
  resolve(reply: Reply): void;
  reject(error: Error): void;
}

const TICK_SECONDS = 0.25, MOST_INSPECTED = 32, MOST_EVENTS = 1000;

export class Dispatcher {
  readonly #link: Link;
  readonly #settings: DispatchSettings;
  readonly #queue: Queue<JobData>;
  readonly #events: QueueEvents;
  readonly #timer: ReturnType<typeof setInterval>;
  readonly #pending = new Map<string, Pending>();
  readonly #tidying = new Set<Promise<unknown>>();
  readonly #everServed = new Set<string>();
  #roster: readonly RosterEntry[] = [];
  #inspecting = false;
  // Counted in ticks, so that a caller that computes for long is not taken for an outage.
  #silentSeconds = 0;
  #closing?: Promise<void>;

  static async start(link: Link, settings: DispatchSettings): Promise<Dispatcher> {
    const [[seconds], roster] = await Promise.all([link.redis.time(), readRoster(link)]);
    return new Dispatcher(link, settings, roster, `${1000 * Number(seconds) - 1}`);
  }

  private constructor(
    link: Link,
    settings: DispatchSettings,
    roster: RosterEntry[],
    lastEventId: string,
  ) {
    this.#link = link;
    this.#settings = settings;
    this.#noteRoster(roster);
    const streams = { events: { maxLen: MOST_EVENTS } };
    this.#queue = new Queue(link.queue, { ...link.bullOptions, streams });
    this.#events = new QueueEvents(link.queue, { ...link.bullOptions, lastEventId });
    // Lost connections are retried, and reported if they stay lost.
    this.#queue.on("error", () => {});
    this.#events.on("error", () => {});
    const finished = ({ jobId }: { jobId: string }) => {
      const job = this.#pending.get(jobId);
      if (job) this.#inspect(job).catch(() => {});
    };
    this.#events.on("completed", finished).on("failed", finished);
    this.#timer = setInterval(() => this.#tick(), 1000 * TICK_SECONDS);
  }

  /** How many calls the workers last seen can run at once. */
  get capacity(): number {
    return this.#roster.reduce((sum, { concurrency }) => sum + concurrency, 0);
  }

  async call(call: Call, signal: AbortSignal | undefined): Promise<Reply> {
    if (this.#closing) throw closedError();
    throwIfCancelled(signal);
    const id = randomUUID();
    const reply = new Promise<Reply>((resolve, reject) => {
      const added = this.#add(id, call);
      this.#pending.set(id, { id, call, added, unservedSeconds: 0, resolve, reject });
    });
    try {
      return await withinLimits("", reply, { signals: [signal] });
    } catch (error) {
      this.#giveUp(id, error as Error);
      throw error;
    }
  }

  close(): Promise<void> {
    return this.#closing ??= this.#close();
  }

  async #close(): Promise<void> {
    clearInterval(this.#timer);
    for (const id of this.#pending.keys()) this.#giveUp(id, closedError());
    await this.#link.briefly(Promise.all(this.#tidying));
    await this.#link.briefly(Promise.all([this.#events.close(), this.#queue.close()]));
    this.#link.close();
  }

  /** Adding an id that is already in the queue does nothing, so this is safe to repeat. */
  async #add(id: string, { name, args }: Call): Promise<void> {
    const { retries, timeoutSeconds } = this.#settings;
    await this.#queue.add(name, { args, timeoutSeconds }, {
      jobId: id,
      attempts: retries + 1,
      removeOnComplete: true,
      removeOnFail: { age: KEPT_SECONDS, count: MOST_EVENTS },
    }).catch((error) => this.#giveUp(id, this.#link.failure(error)));
  }

  #tidy(work: Promise<unknown>): void {
    const done: Promise<unknown> = work.catch(() => {}).then(() => this.#tidying.delete(done));
    this.#tidying.add(done);
  }

  #giveUp(id: string, error: Error): void {
    const job = this.#pending.get(id);
    if (!job) return;
    this.#pending.delete(id);
    job.reject(error);
    this.#tidy(this.#withdraw(job));
  }

  /** A running job is locked against removal, so its worker is told to stop it. */
  async #withdraw({ id, added }: Pending): Promise<void> {
    const link = this.#link;
    await added;
    if (await this.#queue.remove(id)) await link.redis.del(link.key("reply", id));
    else await link.redis.set(link.key("cancelled", id), 1, "EX", KEPT_SECONDS);
  }

  /** Settles the job if its reply is there. */
  async #collect(job: Pending): Promise<boolean> {
    const key = this.#link.key("reply", job.id), text = await this.#link.redis.get(key);
    if (text === null) return false;
    const reply = JSON.parse(text);
    this.#pending.delete(job.id);
    job.resolve(reply);
    // The job is still there if its worker was lost just after it replied.
    this.#tidy(Promise.all([this.#link.redis.del(key), this.#queue.remove(job.id)]));
    return true;
  }

  async #inspect(job: Pending): Promise<void> {
    await job.added;
    if (await this.#collect(job)) return;
    const { id, call } = job, state = await this.#queue.getJobState(id);
    if (state === "failed") {
      const reason = (await this.#queue.getJob(id))?.failedReason;
      const message = `The workers could not finish a call of ${call.name}: ${reason}`;
      this.#giveUp(id, new ExecutorError("worker_lost", message));
    } else if (state === "unknown" && !await this.#collect(job) && this.#pending.has(id)) {
      // Redis has lost it.
      job.added = this.#add(id, call);
    }
  }

  #noteRoster(roster: readonly RosterEntry[]): void {
    this.#roster = roster;
    for (const { functions } of roster) for (const name of functions) this.#everServed.add(name);
  }

  #checkServed(job: Pending): void {
    const { name } = job.call, { queue, location, startSeconds } = this.#link;
    const served = this.#roster.some(({ functions }) => functions.includes(name));
    job.unservedSeconds = served ? 0 : job.unservedSeconds + TICK_SECONDS;
    const limit = this.#everServed.has(name) ? this.#settings.outageSeconds : startSeconds;
    if (job.unservedSeconds <= limit) return;
    const where = `the queue "${queue}" at ${location}`;
    const offered = [...new Set(this.#roster.flatMap(({ functions }) => functions))].join(", ");
    const message = this.#roster.length === 0
      ? `There is no worker on ${where}. Start one with: abridge worker --redis URL MODULE`
      : `No worker on ${where} serves ${name}. They serve: ${offered}.`;
    this.#giveUp(job.id, new ExecutorError("not_served", message));
  }

  #tick(): void {
    const { outageSeconds } = this.#settings;
    if (this.#pending.size === 0) this.#silentSeconds = 0;
    else if ((this.#silentSeconds += TICK_SECONDS) > outageSeconds + TICK_SECONDS) {
      const error = this.#link.failure(`it has not answered for ${outageSeconds} s`);
      for (const id of this.#pending.keys()) this.#giveUp(id, error);
    }
    if (this.#inspecting) return;
    this.#inspecting = true;
    // A failure here counts as silence.
    this.#inspectAll().catch(() => {}).finally(() => this.#inspecting = false);
  }

  async #inspectAll(): Promise<void> {
    this.#noteRoster(await readRoster(this.#link));
    const jobs = [...this.#pending.values()];
    await Promise.all(jobs.slice(0, MOST_INSPECTED).map((job) => this.#inspect(job)));
    for (const job of jobs) this.#checkServed(job);
    this.#silentSeconds = 0;
  }
}

function closedError(): ExecutorError {
  return new ExecutorError("closed", "The connection to the cluster is closed.");
}
