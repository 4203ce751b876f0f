import { checkChoice, checkInteger, checkPositive, InputError } from "../../core/mod.ts";
import { type DenseMatrix, largestEntry, sliceColumns } from "../../linalg/mod.ts";
import { LinearModel } from "../models/mod.ts";
import { frequencyRange } from "../spectrum/mod.ts";
import { LARGEST_DENSE_ORDER } from "../spectrum/triangular_form.ts";
import { exponentialSolution } from "./exponential.ts";
import type { Problem, Solution } from "./problem.ts";
import { Equation } from "./radau/equation.ts";
import { radauSolution } from "./radau/solution.ts";
import { countUpTo } from "./time_grid.ts";
import type { Simulation, TimeResponseOptions } from "./types.ts";
import { checkNotParametric } from "../models/parametric_refusal.ts";

type Settings = Pick<Problem, "times" | "duration" | "tolerance" | "states" | "maxSteps" | "task">;

// The cubed sizes of all exponentials that come to a few seconds.
const QUICK_EXPONENTIALS = 630 ** 3;

export function checkModel(model: LinearModel): void {
  checkNotParametric(model);
  if (model instanceof LinearModel) return;
  throw new InputError("invalid_argument", "A simulation needs a model as its first argument.");
}

/** Chooses the method, and keeps the factorizations for several responses of one model. */
export class Simulator implements Disposable {
  readonly settings: Settings;
  readonly #model: LinearModel;
  readonly #method: "auto" | "exponential" | "radau";
  #equation: Equation | undefined;

  constructor(model: LinearModel, times: Float64Array, options: TimeResponseOptions) {
    this.#model = model;
    this.#method = checkChoice("method", options.method ?? "auto", [
      "auto",
      "exponential",
      "radau",
    ]);
    this.settings = {
      times,
      duration: times[times.length - 1] || 1 / frequencyRange(model.pencil).high,
      tolerance: checkPositive("tolerance", options.tolerance ?? 1e-6),
      states: options.states ?? false,
      maxSteps: checkInteger("maxSteps", options.maxSteps ?? 200_000, 1),
      task: options,
    };
  }

  /** The response of a continuous-time model. */
  async solve(drive: Omit<Problem, keyof Settings>): Promise<Solution> {
    const problem = { ...this.settings, ...drive }, forced = this.#method === "exponential";
    const budget = forced ? LARGEST_DENSE_ORDER ** 3 : QUICK_EXPONENTIALS;
    const exact = this.#method === "radau" || this.#model.kind === "delay"
      ? undefined
      : await exponentialSolution(this.#model, problem, budget);
    if (exact && (forced || exact.error <= problem.tolerance)) return exact;
    if (!forced) return await radauSolution(this.#equation ??= new Equation(this.#model), problem);
    throw new InputError(
      "unsupported",
      'The method "exponential" needs a small model with a regular E or M, without delays or a ' +
        "solver, and times with few different spacings.",
    );
  }

  /** Adds the verdict. */
  conclude(solution: Solution, notes: readonly string[] = []): Simulation {
    const { times, tolerance } = this.settings;
    const { status, warnings } = verdict(times, solution.outputs, solution.error, tolerance);
    warnings.push(...notes, ...solution.warnings ?? []);
    return { times, ...solution, status, warnings };
  }

  [Symbol.dispose](): void {
    this.#equation?.[Symbol.dispose]();
  }
}

export function verdict(
  times: Float64Array,
  outputs: DenseMatrix,
  error: number,
  tolerance: number,
): { status: Simulation["status"]; warnings: string[] } {
  const converged = error <= tolerance;
  const warnings = converged
    ? []
    : [`The error is about ${error.toPrecision(2)}, above the tolerance of ${tolerance}.`];
  if (growsExponentially(times, outputs)) {
    warnings.push(
      "The response grows exponentially: unless the input does, the model is unstable.",
    );
  }
  return { status: converged ? "converged" : "inaccurate", warnings };
}

/** Whether the peak triples in each quarter, and without the slowing of a power of t or a front. */
function growsExponentially(times: Float64Array, outputs: DenseMatrix): boolean {
  const edges = [1, 2, 3, 4].map((k) => countUpTo(times, k / 4 * times[times.length - 1]));
  const peaks = edges.map((end, k) => largestEntry(sliceColumns(outputs, edges[k - 1] ?? 0, end)));
  const rates = peaks.slice(1).map((peak, k) => Math.log(peak / peaks[k]));
  return rates.every((rate) => rate > Math.log(3)) && rates[2] > 0.6 * rates[0];
}
