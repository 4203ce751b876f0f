import {
  EvaluationError,
  type Executor,
  executorFor,
  type ExecutorOptions,
  InputError,
  runAll,
} from "../../core/mod.ts";
import { vectorReader } from "../../optimize/mod.ts";
import type { Level } from "./levels.ts";
import { meanOf } from "./moments.ts";
import type { Request } from "./request.ts";
import type { UncertainModel } from "./types.ts";

/** Which models an estimator uses, and whether it also runs them at the earlier design. */
export interface Scheme {
  /** The model of each level: 0, and then cheap ones. */
  readonly models: readonly number[];
  readonly reuse: boolean;
}

/** The calls of each model. They are counted here so that they are known after an error too. */
export interface Tally {
  readonly calls: number[];
  readonly failures: number[];
  /** Called before each batch. It may throw to end the estimate. */
  readonly admit?: (model: number, calls: number) => void;
}

class Failure {
  constructor(readonly reason: unknown) {}
}

// Bounds the inputs held at once, and the calls spent on a model that has begun to fail.
const BATCH = 4096;
// Ends a run whose model has stopped working for good.
const MOST_SKIPPED_PER_SUCCESS = 100;

export function emptyTally({ models }: Request): Tally {
  return { calls: models.map(() => 0), failures: models.map(() => 0) };
}

export const effortOf = ({ models }: Request, calls: readonly number[]): number =>
  models.reduce((sum, { cost }, model) => sum + cost * calls[model], 0);

export const nameOf = (model: number): string => model === 0 ? "high" : `low[${model - 1}]`;

/** The outputs of every model on the start of one stream of inputs. None is computed twice. */
export class Samples {
  /** The failed calls of the costly model that were left out. */
  skipped = 0;
  /** Whether the costly model has answered at every sample of the earlier design. */
  reusable = true;

  readonly #request: Request;
  readonly #options: ExecutorOptions;
  readonly #tally: Tally;
  readonly #read = vectorReader();
  /** By model, design (this one, or the earlier), output and sample. */
  readonly #values: number[][][][];
  readonly #standIns: (number[] | undefined)[][];
  readonly #firstFailures: (string | undefined)[] = [];

  constructor(request: Request, options: ExecutorOptions, tally: Tally) {
    this.#request = request;
    this.#options = options;
    this.#tally = tally;
    this.#values = request.models.map(() => [[], []]);
    this.#standIns = request.models.map(() => []);
  }

  get outputs(): number {
    return this.#values[0][0].length;
  }

  count(model: number, design = 0): number {
    return this.#values[model][design][0]?.length ?? 0;
  }

  levels({ models, reuse }: Scheme, output: number): Level[] {
    return models.map((model) => ({
      count: this.count(model),
      columns: this.#values[model].slice(0, reuse ? 2 : 1).map((design) => design[output]),
    }));
  }

  /** Brings each level up to its count. It stops short if a failure has spoilt the scheme. */
  async extend({ models, reuse }: Scheme, counts: readonly number[]): Promise<void> {
    for (const [level, model] of models.entries()) {
      for (const design of reuse ? [0, 1] : [0]) {
        let next = this.count(model, design);
        const offset = model === 0 ? this.skipped : 0;
        for (; next < counts[level]; next += BATCH) {
          await this.#run(model, design, offset + next, Math.min(BATCH, counts[level] - next));
        }
        if (this.skipped > 0) return;
        if (!this.reusable) break;
      }
    }
  }

  /** A sentence for each model that has failed. */
  get warnings(): string[] {
    const { calls, failures } = this.#tally;
    return this.#firstFailures.flatMap((first, model) => {
      const consequence = model > 0
        ? "A constant stood in for them, which costs accuracy but adds no bias."
        : this.skipped > 0
        ? "The statistics are those of the successful runs alone."
        : "That was at the earlier design, which was therefore not reused.";
      return `${failures[model]} of ${calls[model]} calls of ${nameOf(model)} failed. ` +
        `${consequence} The first was ${first}`;
    });
  }

  async #run(model: number, design: number, first: number, count: number): Promise<void> {
    const { models, draw, earlier, x: here } = this.#request, { signal } = this.#options;
    const job = models[model].model, x = design === 0 ? here : earlier!.x;
    this.#tally.admit?.(model, count);
    const calls = Array.from({ length: count }, (_, k) => {
      const u = draw(first + k);
      return (x ? [u, new Float64Array(x)] : [u]) as Parameters<UncertainModel>;
    });
    const answers = await runAll<Parameters<UncertainModel>, unknown>(job, calls, {
      executor: this.#countingExecutor(model),
      signal,
      recover: (error) => new Failure(error),
    });
    const rows = answers.map((answer) =>
      answer instanceof Failure ? undefined : this.#read(answer, nameOf(model))
    );
    const columns = this.#values[model][design], failed = rows.indexOf(undefined);
    if (failed >= 0) {
      this.#tally.failures[model] += rows.filter((row) => !row).length;
      this.#handleFailure(model, design, rows, draw(first + failed), answers[failed]);
    }
    for (const row of rows) {
      const outputs = row ?? this.#standIns[model][design];
      if (outputs?.length === 0) throw new InputError("shape_mismatch", "high gave no outputs.");
      outputs?.forEach((value, output) => (columns[output] ??= []).push(value));
    }
  }

  #countingExecutor(model: number): Executor {
    const given = this.#options.executor, { calls } = this.#tally;
    const executor = model === 0 && given || executorFor(this.#request.models[model].model, given);
    return {
      concurrency: executor.concurrency,
      serves: (job) => executor.serves(job),
      run(job, args, options) {
        calls[model]++;
        return executor.run(job, args, options);
      },
    };
  }

  #handleFailure(
    model: number,
    design: number,
    rows: readonly (Float64Array | undefined)[],
    u: Float64Array,
    answer: unknown,
  ): void {
    const cause = answer instanceof Failure ? answer.reason : "the answer was NaN or infinite";
    const where = `at u = [${u.join(", ")}]: ${(cause as Error | undefined)?.message ?? cause}`;
    const fail = (message: string) => new EvaluationError("evaluation_failed", message, { cause });
    const sound = rows.filter((row) => row !== undefined), known = this.#values[model][design];
    this.#firstFailures[model] ??= where;
    if (model === 0 && design === 1) {
      this.reusable = false;
    } else if (sound.length === 0 && known.length === 0) {
      throw fail(
        `${nameOf(model)} failed at all of its first ${rows.length} samples, first ${where}`,
      );
    } else if (model > 0) {
      // A cheap model that gives a constant where it fails is just another cheap model.
      this.#standIns[model][design] ??= known.length > 0
        ? known.map((column) => meanOf(column))
        : Array.from(sound[0], (_, output) => meanOf(sound.map((row) => row[output])));
    } else if (this.#request.onFailure === "skip") {
      this.skipped += rows.length - sound.length;
      if (this.skipped > MOST_SKIPPED_PER_SUCCESS * (this.count(0) + sound.length)) {
        throw fail(`high has failed at ${this.skipped} samples, nearly all, lately ${where}`);
      }
    } else {
      throw fail(
        `Leaving out a failed run would bias the estimate, so return a value for it, or ask for ` +
          `onFailure: "skip". high failed ${where}`,
      );
    }
  }
}
