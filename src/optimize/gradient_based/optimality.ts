import type { Box } from "../box.ts";
import type { ProblemDerivatives } from "../derivatives/problem_derivatives.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { Multipliers } from "../result.ts";
import type { Outcome } from "../run.ts";

type DerivativeSource = Pick<ProblemDerivatives, "leastSize" | "isForward" | "refine">;

/** The end of a run whose start has no derivatives. */
export const NO_DERIVATIVES: Outcome = {
  status: "stalled",
  message: "The derivatives could not be evaluated: the model fails all around the point.",
};

/**
 * The stopping tests of the methods that use gradients. The residual is the most that the
 * (Lagrangian's) linear model falls when one variable changes by its own size, within the bounds.
 * It is compared with a level: its value at the start, but at most max(1, |f|).
 */
export class OptimalityTest {
  readonly tolerance: number;
  readonly #box: Box;
  readonly #source: DerivativeSource;
  readonly #initial: number;

  constructor(
    problem: Pick<ProblemEvaluator, "run" | "box">,
    source: DerivativeSource,
    x: Float64Array,
    gradient: Float64Array,
  ) {
    this.tolerance = problem.run.options.tolerance ?? 1e-6;
    this.#box = problem.box;
    this.#source = source;
    const effects = gradient.map((slope, i) => Math.abs(slope) * this.sizeOf(x, i));
    this.#initial = effects.reduce((a, b) => Math.max(a, b)) || 1;
  }

  /** The size of variable i at x. */
  sizeOf(x: Float64Array, i: number): number {
    const width = this.#box.upper[i] - this.#box.lower[i];
    return Math.min(Math.max(Math.abs(x[i]), this.#source.leastSize[i]), width);
  }

  /** The largest change of a variable in a step from x, relative to its size. */
  relativeLength(x: Float64Array, step: Float64Array): number {
    let length = 0;
    for (let i = 0; i < x.length; i++) {
      if (step[i] !== 0) length = Math.max(length, Math.abs(step[i]) / this.sizeOf(x, i));
    }
    return length;
  }

  residual(x: Float64Array, gradient: Float64Array): number {
    const { lower, upper } = this.#box;
    let largest = 0;
    for (let i = 0; i < x.length; i++) {
      const room = gradient[i] > 0 ? x[i] - lower[i] : upper[i] - x[i];
      largest = Math.max(largest, Math.abs(gradient[i]) * Math.min(room, this.sizeOf(x, i)));
    }
    return largest;
  }

  level(value: number): number {
    return Math.min(this.#initial, Math.max(1, Math.abs(value)));
  }

  /** Whether the residual is small, or else fairly small with next to no decrease left to make. */
  passes(value: number, residual: number, predicted = Infinity): boolean {
    const { tolerance } = this, level = this.level(value);
    return residual <= tolerance * level ||
      (residual <= Math.sqrt(tolerance) * level && predicted <= tolerance ** 2 * level);
  }

  /** The test for a point that rounding or noise keeps every step from improving. */
  passesAtStall(value: number, residual: number): boolean {
    const { tolerance } = this, floor = Math.max(1, this.#initial);
    const rounding = Math.sqrt(Number.EPSILON * Math.abs(value) * floor);
    return residual <=
      Math.max(
        Math.sqrt(tolerance) * this.level(value),
        tolerance * Math.max(1, Math.sqrt(tolerance) * floor),
        10 * rounding,
      );
  }

  /** At a stall, turns to better differences, unless there are none or the point needs none. */
  refineDifferences(value: number, residual: number): boolean {
    const good = this.#source.isForward
      ? this.passes(value, residual, 0)
      : this.passesAtStall(value, residual);
    return !good && this.#source.refine();
  }

  /** The multipliers of the bounds that stop the descent along this (Lagrangian's) gradient. */
  boundMultipliers(x: Float64Array, gradient: Float64Array): Float64Array {
    const { lower, upper } = this.#box, near = Math.sqrt(this.tolerance);
    return gradient.map((slope, i) => {
      const room = slope > 0 ? x[i] - lower[i] : upper[i] - x[i];
      return room <= near * this.sizeOf(x, i) ? 0 - slope : 0;
    });
  }

  /** The outcome of a method that has bounds alone. */
  outcome(status: Outcome["status"], point: Point, gradient: Float64Array): Outcome {
    const none = new Float64Array(0), bounds = this.boundMultipliers(point.x, gradient);
    const multipliers: Multipliers = { inequalities: none, equalities: none, bounds };
    return { status, point, multipliers, optimality: this.residual(point.x, gradient) };
  }

  /** The same, once no step makes progress. */
  outcomeAtStall(point: Point, gradient: Float64Array): Outcome {
    const passes = this.passesAtStall(point.value, this.residual(point.x, gradient));
    return this.outcome(passes ? "converged" : "stalled", point, gradient);
  }
}

/** A change of the objective that its rounding error would hide. */
export function roundingOf(value: number): number {
  return 2 * Number.EPSILON * Math.abs(value);
}
