import {
  checkInteger,
  checkpoint,
  InputError,
  type Job,
  throwIfCancelled,
} from "../../core/mod.ts";
import { type Box, projectOnto } from "../box.ts";
import type { EvaluationOptions } from "../options.ts";
import { JournalSection } from "./journal.ts";
import { PointMap } from "./point_map.ts";
import type { Reader } from "./readers.ts";
import { BudgetSpent, endsRun, fatal } from "./stops.ts";

/** What an {@link Evaluator} must know of its function. */
export interface EvaluatorSettings<T> extends EvaluationOptions {
  /** Names the function in messages, counts and the journal. */
  readonly name: string;
  /** Every point is projected onto this. */
  readonly box: Box;
  /** Checks and copies an answer: `readNumber`, `vectorReader()` or the like. */
  readonly read: Reader<T>;
  /** A secondary function runs in this process if the executor does not serve it. */
  readonly secondary?: boolean;
  /** The function's arguments at a point, which is a copy. Default: the point. */
  readonly argumentsAt?: (x: Float64Array) => readonly unknown[];
  /** What tells this problem from others in a journal, besides the box: `{ start: x0.join() }`. */
  readonly identity?: Readonly<Record<string, string>>;
  /** Whether to fill `samples`. Default: true. */
  readonly keepSamples?: boolean;
}

/** A successful evaluation. */
export interface Sample<T> {
  readonly x: Float64Array;
  readonly output: T;
}

interface Slot<T> {
  state: "waiting" | "done" | "abandoned";
  output?: T;
  error?: string;
  /** The batch that is evaluating this point. */
  batch?: Promise<unknown>;
}

interface Call<T> {
  readonly x: Float64Array;
  readonly slot: Slot<T>;
}

/**
 * The only way by which optimizers call a user's function: inside the box, once at each point,
 * within the budget, through the executor and into the journal. A failed evaluation gives
 * `undefined`. A spent budget or a cancellation is thrown; `statusAfter` turns it into a status.
 * Outputs are shared with the cache, and must not be changed.
 */
export class Evaluator<T> {
  readonly name: string;
  readonly box: Box;
  /** The successful evaluations, in the order in which they were asked for. */
  readonly samples: Sample<T>[] = [];
  /** The evaluations so far, with the failed and the replayed ones. */
  count = 0;
  failures = 0;
  /** The evaluations that the journal answered. */
  replayed = 0;
  /** The message of the first thrown error, or else a note on the first non-finite answer. */
  firstError: string | undefined;

  readonly #job: Job<readonly unknown[], unknown>;
  readonly #settings: EvaluatorSettings<T>;
  readonly #executor: EvaluationOptions["executor"];
  readonly #budget: number;
  readonly #journal: JournalSection | undefined;
  readonly #slots = new PointMap<Slot<T>>();

  constructor(job: Job<never, unknown>, settings: EvaluatorSettings<T>) {
    const { name, box, executor, journal, maxEvaluations = Infinity } = settings;
    if (typeof job !== "function") {
      throw new InputError("invalid_argument", `${name} must be a function.`);
    }
    if (maxEvaluations !== Infinity) checkInteger("maxEvaluations", maxEvaluations);
    this.name = name;
    this.box = box;
    this.#job = job as Job<readonly unknown[], unknown>;
    this.#settings = settings;
    this.#executor = settings.secondary && !executor?.serves(job) ? undefined : executor;
    this.#budget = maxEvaluations;
    this.#journal = journal === undefined ? undefined : new JournalSection(journal, name, {
      "number of variables": `${box.lower.length}`,
      bounds: `${box.lower.join()};${box.upper.join()}`,
      ...settings.identity,
    });
  }

  /** How many more evaluations the budget allows. */
  get remaining(): number {
    return this.#budget - this.count;
  }

  /** Whether x has been evaluated, successfully or not. */
  has(x: ArrayLike<number>): boolean {
    return this.#slots.get(projectOnto(this.box, x))?.state === "done";
  }

  /** The output at x if it is known. It never calls the function. */
  peek(x: ArrayLike<number>): T | undefined {
    return this.#slots.get(projectOnto(this.box, x))?.output;
  }

  /** Empties the cache, for a caller that will not return to any point. */
  forget(): void {
    this.#slots.clear();
  }

  /** The output at the projection of x onto the box. */
  async evaluate(x: ArrayLike<number>): Promise<T | undefined> {
    return (await this.evaluateAll([x]))[0];
  }

  /** The outputs at independent points. If the budget covers only the first few, it does those. */
  async evaluateAll(points: readonly ArrayLike<number>[]): Promise<(T | undefined)[]> {
    const calls: Call<T>[] = [], slots: Slot<T>[] = [];
    const projected = points.map((point) => this.#project(point));
    for (const x of projected) {
      const slot = this.#reserve(x, calls);
      if (!slot) break;
      slots.push(slot);
    }
    if (calls.length > 0) {
      const batch = this.#callAll(calls);
      for (const { slot } of calls) slot.batch = batch;
      await batch;
    }
    for (const slot of slots) if (slot.state !== "done") await slot.batch;
    if (slots.length < points.length) throw new BudgetSpent(this.name, this.#budget);
    return slots.map((slot) => slot.output);
  }

  #project(point: ArrayLike<number>): Float64Array {
    const { length } = this.box.lower;
    if (point.length === length) return projectOnto(this.box, point);
    const message = `${this.name} takes ${length} variables, not ${point.length}.`;
    throw fatal(new InputError("shape_mismatch", message));
  }

  /** The slot of x, added to `calls` if it is new; nothing if it is new and the budget is spent. */
  #reserve(x: Float64Array, calls: Call<T>[]): Slot<T> | undefined {
    for (let i = 0; i < x.length; i++) if (!Number.isFinite(x[i])) return { state: "done" };
    const known = this.#slots.get(x);
    if (known && known.state !== "abandoned") return known;
    if (this.count >= this.#budget) return undefined;
    const slot: Slot<T> = { state: "waiting", output: undefined, error: undefined };
    this.count++;
    this.#slots.set(x, slot);
    calls.push({ x, slot });
    return slot;
  }

  async #callAll(calls: readonly Call<T>[]): Promise<void> {
    const errors: unknown[] = [];
    let started = 0;
    const work = async (): Promise<void> => {
      try {
        while (errors.length === 0 && started < calls.length) await this.#call(calls[started++]);
      } catch (error) {
        errors.push(error);
      }
    };
    const workers = Math.min(this.#executor?.concurrency ?? 1, calls.length);
    await (workers > 1 ? Promise.all(Array.from({ length: workers }, work)) : work());
    // Tallying afterwards keeps the order of the samples independent of the executor.
    for (const call of calls) this.#tally(call);
    if (errors.length > 0) throw errors[0];
  }

  async #call({ x, slot }: Call<T>): Promise<void> {
    const { signal, argumentsAt } = this.#settings;
    await checkpoint(this.#settings);
    const earlier = this.#journal?.find(x);
    let answer = earlier?.output, error = earlier?.error;
    if (earlier) this.replayed++;
    else {
      const args = argumentsAt?.(x.slice()) ?? [x.slice()];
      try {
        answer = await (this.#executor?.run(this.#job, args, { signal }) ?? this.#job(...args));
      } catch (thrown) {
        if (endsRun(thrown)) throw thrown;
        error = String((thrown as Error | undefined)?.message ?? thrown);
      }
    }
    slot.output = error === undefined ? this.#read(answer) : undefined;
    slot.error = slot.output === undefined ? error ?? NOT_FINITE : undefined;
    slot.state = "done";
    // A model that was cut short has not failed at this point, and must be tried on resuming.
    if (slot.error !== undefined) throwIfCancelled(signal);
    if (this.#journal && !earlier) await this.#journal.record(x, slot.output, slot.error);
  }

  #read(answer: unknown): T | undefined {
    try {
      return this.#settings.read(answer, this.name);
    } catch (error) {
      throw fatal(error);
    }
  }

  #tally({ x, slot }: Call<T>): void {
    if (slot.state === "waiting") {
      slot.state = "abandoned";
      this.count--;
      return;
    }
    slot.batch = undefined;
    if (slot.output === undefined) {
      this.failures++;
      if ((this.firstError ?? NOT_FINITE) === NOT_FINITE) this.firstError = slot.error;
    } else if (this.#settings.keepSamples ?? true) this.samples.push({ x, output: slot.output });
  }
}

const NOT_FINITE = "the answer was NaN or infinite";
