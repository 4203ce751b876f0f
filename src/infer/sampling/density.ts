import {
  type Executor,
  InputError,
  isInterruption,
  type Job,
  NumericalError,
  short,
} from "../../core/mod.ts";

/** A point as messages show it. */
export function pointText(x: Float64Array): string {
  const shown = Array.from(x.subarray(0, 6), (entry) => short(entry, 6));
  return `(${shown.join(", ")}${x.length > shown.length ? ", …" : ""})`;
}

/** A log density as the user's function, which alone goes to the executor, and what surrounds it. */
export interface DensityParts {
  readonly name: string;
  readonly job: Job<[Float64Array], unknown>;
  /** The log density that the function's answer stands for. NaN is a failure. */
  read(answer: unknown): number;
  /** Added to it. Where it is −∞ the function is not called. */
  logPrior?(x: Float64Array): number;
}

export function checkedLogarithm(name: string, value: unknown): number {
  if (typeof value === "number") return value;
  throw new InputError("invalid_argument", `${name} must return a number, but gave ${value}.`);
}

/** One chain's calls of a log density. A failure counts as zero probability. */
export class Density {
  calls = 0;
  failures = 0;
  firstFailure: { readonly text: string; readonly cause?: unknown } | undefined;

  constructor(
    readonly parts: DensityParts,
    readonly executor: Executor,
    readonly signal: AbortSignal | undefined,
  ) {
    if (typeof parts.job === "function") return;
    throw new InputError("invalid_argument", `${parts.name} must be a function.`);
  }

  async at(x: Float64Array): Promise<number> {
    const { name, job, read, logPrior } = this.parts, prior = logPrior?.(x) ?? 0;
    if (prior === -Infinity) return prior;
    let answer: unknown;
    this.calls++;
    try {
      answer = await this.executor.run(job, [x.slice()], { signal: this.signal });
    } catch (error) {
      if (isInterruption(error)) throw error;
      return this.#fail(x, `threw "${error instanceof Error ? error.message : error}"`, error);
    }
    const value = prior + read(answer);
    if (Number.isNaN(value)) return this.#fail(x, "gave NaN");
    if (value < Infinity) return value;
    throw new NumericalError(
      "unsolvable",
      `The density from ${name} is infinite at ${
        pointText(x)
      }, so no chain could leave that point.`,
    );
  }

  #fail(x: Float64Array, what: string, cause?: unknown): number {
    this.failures++;
    this.firstFailure ??= { text: `${this.parts.name} ${what} at ${pointText(x)}`, cause };
    return -Infinity;
  }
}
