import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  checkPositive,
  type Job,
} from "../core/mod.ts";
import { Evaluator, type EvaluatorSettings } from "./evaluation/evaluator.ts";
import { statusAfter } from "./evaluation/stops.ts";
import type { OptimizationOptions } from "./options.ts";
import type {
  Iterate,
  IterationRecord,
  Multipliers,
  OptimizationResult,
  OptimizationStatus,
} from "./result.ts";

/** How a method ended. */
export interface Outcome {
  readonly status: OptimizationStatus;
  /** Where it ended. Default: the best point. */
  readonly point?: Iterate;
  /** A sentence in place of the status's usual one. */
  readonly message?: string;
  readonly multipliers?: Multipliers;
  readonly optimality?: number;
}

const MESSAGES: Readonly<Record<OptimizationStatus, string>> = {
  converged: "The tolerances are met.",
  stalled: "No step makes progress, but the point does not pass the test of optimality. " +
    "The model may be noisy, not smooth or failing there, or its derivatives may be wrong.",
  infeasible: "No feasible point was found. The constraints may contradict each other.",
  unbounded: "The objective seems to fall without limit.",
  max_evaluations: "The evaluations allowed are spent.",
  max_iterations: "The iterations allowed are spent.",
  cancelled: "The run was cancelled.",
  failed: "No evaluation succeeded.",
};

/** The largest violation of inequalities (≤ 0) and equalities. */
export function violationOf(
  inequalities: ArrayLike<number>,
  equalities: ArrayLike<number> = [],
): number {
  let largest = 0;
  for (let i = 0; i < inequalities.length; i++) largest = Math.max(largest, inequalities[i]);
  for (let i = 0; i < equalities.length; i++) largest = Math.max(largest, Math.abs(equalities[i]));
  return largest;
}

/** The books of one optimization: its evaluators, best point, history and warnings. */
export class OptimizationRun {
  readonly options: OptimizationOptions;
  readonly constraintTolerance: number;
  readonly history: IterationRecord[] = [];
  readonly warnings: string[] = [];
  /** The name that the result gives. */
  method: string;
  /** The lowest feasible point that has been considered, or else the least infeasible. */
  best: Iterate | undefined;

  readonly #x0: Float64Array;
  readonly #evaluators: Evaluator<unknown>[] = [];
  readonly #costly: Evaluator<unknown>[] = [];

  constructor(method: string, x0: Float64Array, options: OptimizationOptions) {
    const { constraintTolerance = 1e-6, tolerance, maxIterations = Infinity } = options;
    if (tolerance !== undefined) checkPositive("tolerance", tolerance);
    if (maxIterations !== Infinity) checkInteger("maxIterations", maxIterations);
    this.constraintTolerance = checkNonNegative("constraintTolerance", constraintTolerance);
    this.method = method;
    this.options = options;
    this.#x0 = x0;
  }

  /**
   * An evaluator with the run's budget, journal, executor and signal, whose calls the result
   * reports. A cheap model wants `{ secondary: true, maxEvaluations: Infinity, journal: undefined }`.
   */
  evaluator<T>(job: Job<never, unknown>, settings: EvaluatorSettings<T>): Evaluator<T> {
    const { maxEvaluations, journal, executor, signal } = this.options;
    const identity = journal && { start: this.#x0.join(), ...settings.identity };
    const shared = { maxEvaluations, journal, executor, signal };
    const evaluator = new Evaluator(job, { ...shared, ...settings, identity });
    this.#evaluators.push(evaluator);
    if (!settings.secondary) this.#costly.push(evaluator);
    return evaluator;
  }

  /** The calls of the functions that are not secondary. */
  get evaluations(): number {
    return this.#costly.reduce((sum, { count }) => sum + count, 0);
  }

  /** The failed calls of all functions. */
  get failures(): number {
    return this.#evaluators.reduce((sum, { failures }) => sum + failures, 0);
  }

  /** The iterations recorded, the start not counted. */
  get iterations(): number {
    return Math.max(this.history.length - 1, 0);
  }

  isFeasible(point: Iterate): boolean {
    return point.violation <= this.constraintTolerance;
  }

  /** Whether the objective has fallen so far below the start's that it can have no minimum. */
  isUnbounded(point: Iterate): boolean {
    const start = Math.abs(this.history[0]?.value ?? point.value);
    const far = point.x.some((entry, i) => Math.abs(entry) > 1e20 * (1 + Math.abs(this.#x0[i])));
    return this.isFeasible(point) && (point.value < -1e100 * (1 + start) || far);
  }

  /** Keeps the point if it is the best so far. */
  consider(point: Iterate): void {
    const { best } = this;
    if (!Number.isFinite(point.value + point.violation)) return;
    const better = !best ||
      (this.isFeasible(point) && this.isFeasible(best)
        ? point.value < best.value
        : point.violation < best.violation);
    if (better) this.best = point;
  }

  /** Adds a warning, once. */
  warn(warning: string): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Adds the start or an iteration to the history, reports it, and honours the signal. */
  record(
    point: Iterate,
    step?: Pick<IterationRecord, "radius" | "ratio" | "accepted">,
  ): Promise<void> {
    const { value, violation } = point, iteration = this.history.length;
    const { evaluations, options } = this;
    const record = { iteration, x: point.x.slice(), value, violation, evaluations, ...step };
    this.consider(point);
    this.history.push(record);
    options.onIteration?.(record);
    return checkpoint(options, options.onProgress && { stage: `iteration ${iteration}` });
  }

  /** Runs a method to its result. A spent budget or a cancellation gives the best point. */
  async complete(method: () => Promise<Outcome>): Promise<OptimizationResult> {
    try {
      return this.#result(await method());
    } catch (error) {
      return this.#result({ status: statusAfter(error) });
    }
  }

  #result(outcome: Outcome): OptimizationResult {
    if (outcome.point) this.consider(outcome.point);
    const ended = outcome.point ?? this.best;
    const sound = ended && Number.isFinite(ended.value) && this.isFeasible(ended);
    const point = outcome.status === "converged" && sound ? ended : this.best;
    const status = this.#honestStatus(outcome.status, Boolean(sound));
    const failing = this.#evaluators.filter(({ failures }) => failures > 0);
    const notes = failing.map(({ name, failures, count, firstError }) =>
      `${failures} of ${count} evaluations of ${name} failed, the first with: ${firstError}`
    );
    const message = status === outcome.status && outcome.message || MESSAGES[status];
    const { multipliers, optimality } = point === ended ? outcome : {} as Partial<Outcome>;
    return {
      x: (point?.x ?? this.#x0).slice(),
      value: point?.value ?? NaN,
      violation: point?.violation ?? NaN,
      status,
      message: point ? message : [message, ...notes].join(" "),
      method: this.method,
      iterations: this.iterations,
      evaluations: this.evaluations,
      calls: Object.fromEntries(this.#evaluators.map(({ name, count }) => [name, count])),
      failures: this.failures,
      replayed: this.#evaluators.reduce((sum, { replayed }) => sum + replayed, 0),
      history: this.history,
      ...multipliers && { multipliers },
      ...optimality !== undefined && { optimality },
      warnings: [...this.warnings, ...notes],
    };
  }

  /** Whatever a method claims, only a finite and feasible point has converged. */
  #honestStatus(claimed: OptimizationStatus, sound: boolean): OptimizationStatus {
    if (claimed === "converged" && sound) return claimed;
    if (claimed !== "converged" && claimed !== "stalled" && claimed !== "infeasible") {
      return claimed;
    }
    if (!this.best) return "failed";
    return this.isFeasible(this.best) ? "stalled" : "infeasible";
  }
}
