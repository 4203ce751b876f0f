// The two ways to choose steps. Each takes one step towards `end`, and never beyond it.
import { NumericalError } from "../../../core/mod.ts";
import { TIME_ROUNDING } from "../../simulation/time_grid.ts";
import type { Step, Sweep } from "./sweep.ts";

export interface Pacing {
  readonly warnings: readonly string[];
  advance(sweep: Sweep, end: number): void;
}

const FIRST_FRACTION = 1e-6;
// A term that depends on the time itself is seen only where a step samples it.
const LONGEST_FRACTION = 1 / 32;
const [MOST_SHRINKING, MOST_GROWTH] = [0.1, 6];
/** Less growth than this does not pay for new factors. */
const LEAST_GROWTH = 1.3;
const MOST_HALVINGS = 30;

const brief = (value: number) => Number(value.toPrecision(4));

/** Tells a solution that runs away from one that merely cannot be continued. */
function breakdown({ time, peak }: Sweep, calmPeak: number): NumericalError {
  if (peak > 2 * calmPeak && calmPeak > 0) {
    return new NumericalError(
      "unstable",
      `The simulation blows up at t = ${brief(time)}: the state has reached ` +
        `${
          peak.toPrecision(2)
        } and no step can follow it. If this is a reduced model, try another ` +
        "order, a one-sided projection, or training data that cover this input.",
    );
  }
  return new NumericalError(
    "no_convergence",
    `The simulation cannot go beyond t = ${brief(time)}, however short the step. The nonlinear ` +
      "term may be NaN, infinite or discontinuous there, the solution may blow up or cease to " +
      "exist, or the index of the algebraic equations may be above 2.",
  );
}

/** Steps that keep the error within each of them below the tolerance. */
export class AdaptivePacing implements Pacing {
  readonly warnings = [];
  readonly #duration: number;
  readonly #longest: number;
  #width: number;
  /** The peak of the state when steps were last of a usual length. */
  #calmPeak = 0;

  /** `refinement` shortens the longest step, so that two passes never take the same ones. */
  constructor(duration: number, refinement: number) {
    this.#duration = duration;
    this.#longest = LONGEST_FRACTION * duration / refinement;
    this.#width = FIRST_FRACTION * duration;
  }

  advance(sweep: Sweep, end: number): void {
    const remaining = end - sweep.time;
    const shortest = TIME_ROUNDING * sweep.time + 1e-30 * this.#duration;
    for (let rejected = false;; rejected = true) {
      if (this.#width < shortest) throw breakdown(sweep, this.#calmPeak);
      const count = Math.ceil(remaining / this.#width * (1 - 1e-3));
      const width = count > 1e3 ? this.#width : remaining / count, step = sweep.attempt(width);
      const error = step ? this.#error(sweep, step) : Infinity;
      const factor = step ? Math.min(0.85 * error ** -0.25, MOST_GROWTH) : 0.4;
      if (!step || !(error <= 1)) {
        this.#width = width * Math.max(factor || 0, MOST_SHRINKING);
        continue;
      }
      sweep.accept(step, count === 1 ? end : sweep.time + width);
      if (width > 1e-4 * sweep.time) this.#calmPeak = sweep.peak;
      if (factor < 0.9) this.#width = factor * width;
      else if (!rejected && factor * width > LEAST_GROWTH * this.#width) {
        this.#width = Math.min(factor * width, this.#longest);
      }
      return;
    }
  }

  /** A state that leaves zero like a high power of t has the same relative error in any step. */
  #error(sweep: Sweep, step: Step): number {
    const error = sweep.error(step), short = step.width <= FIRST_FRACTION ** 2 * this.#duration;
    return sweep.unscaled && short && error < Infinity ? Math.min(error, 1) : error;
  }
}

/** Steps that end on the multiples of a width. One that fails is split. */
export class FixedPacing implements Pacing {
  warnings: readonly string[] = [];
  readonly #width: number;
  readonly #euler: boolean;
  #halvings = 0;
  #calmPeak = 0;

  constructor(width: number, euler: boolean) {
    this.#width = width;
    this.#euler = euler;
  }

  advance(sweep: Sweep, end: number): void {
    for (; this.#halvings <= MOST_HALVINGS; this.#halvings++) {
      const spacing = this.#width / 2 ** this.#halvings;
      const index = Math.floor(sweep.time / spacing + 1e-6) + 1;
      const stop = index * spacing < end - 1e-6 * spacing ? index * spacing : end;
      const width = stop - sweep.time;
      const step = sweep.attempt(width) ?? (this.#euler ? sweep.attemptDamped(width) : undefined);
      if (step) {
        sweep.accept(step, stop);
        if (this.#halvings === 0) this.#calmPeak = sweep.peak;
        else if (index % 2 === 0) this.#halvings--;
        return;
      }
      if (this.warnings.length > 0) continue;
      this.warnings = [`Newton's method needed shorter steps, first at t = ${brief(sweep.time)}.`];
    }
    throw breakdown(sweep, this.#calmPeak);
  }
}
