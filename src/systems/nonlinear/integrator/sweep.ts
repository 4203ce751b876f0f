import { NumericalError } from "../../../core/mod.ts";
import { addVectors, maxNorm, subtractVectors } from "../../../linalg/mod.ts";
import { checkBounded } from "../../simulation/problem.ts";
import type { Conditions } from "../terms/types.ts";
import { addCombination, type Collocation } from "./collocation.ts";
import type { ImplicitSystem } from "./implicit_system.ts";
import { dampedNewton } from "./newton.ts";
import { StageSolver, type StepRequest } from "./stage_solver.ts";

/** A step that has been computed. */
export interface Step extends StepRequest {
  readonly increments: readonly Float64Array[];
}

/** The error allowed in each state: `tolerance` times its peak so far, or times a least size. */
export interface Accuracy {
  readonly tolerance: number;
  /** The least size of each state. Without them, it is a share of the largest state, or `floor`. */
  readonly scales: Float64Array | undefined;
  readonly floor: number;
}

/** A state that is this much smaller than the largest one is measured against that share of it. */
export const NEGLIGIBLE_SHARE = 1e-3;

/** One solution on its way through time. */
export class Sweep implements Disposable {
  time = 0;
  state: Float64Array;
  /** The largest modulus of any state so far. */
  peak = 0;
  conditionsAt: (time: number) => Conditions;
  readonly #system: ImplicitSystem;
  readonly #scheme: Collocation;
  readonly #solver: StageSolver;
  readonly #accuracy: Accuracy;
  /** For each state, its peak so far or its given scale. It is infinite for a multiplier. */
  readonly #sizes: Float64Array;
  #last: Step | undefined;

  constructor(
    system: ImplicitSystem,
    scheme: Collocation,
    start: Float64Array,
    accuracy: Accuracy,
  ) {
    this.state = start;
    this.conditionsAt = (time) => system.model.conditions({ time });
    this.#system = system;
    this.#scheme = scheme;
    this.#solver = new StageSolver(system, scheme);
    this.#accuracy = accuracy;
    this.#sizes = accuracy.scales?.slice() ?? new Float64Array(start.length);
    this.#moveTo(start);
  }

  /** Whether nothing gives the state a scale yet. */
  get unscaled(): boolean {
    return this.peak === 0 && this.#accuracy.floor === 0 && !this.#accuracy.scales;
  }

  /** Computes a step from here, or nothing if Newton's method fails. */
  attempt(width: number): Step | undefined {
    const { nodes, weights } = this.#scheme, last = this.#last, request = this.#request(width);
    const guess = nodes.map((node) => {
      if (!last || width > 10 * last.width) return new Float64Array(this.state.length);
      const ahead = weights(1 + node * width / last.width);
      ahead[nodes.length - 1] -= 1;
      return addCombination(last.increments, ahead);
    });
    const increments = this.#solver.solve(request, guess);
    return increments && { ...request, increments };
  }

  /** A backward Euler step by the damped iteration, which converges from further away. */
  attemptDamped(width: number): Step | undefined {
    const state = this.#eulerStep(this.state, this.time + width, width);
    return state && { ...this.#request(width), increments: [subtractVectors(state, this.state)] };
  }

  /** The error of the step just computed, in units of that allowed. */
  error(step: Step): number {
    return this.#solver.error(step, step.increments);
  }

  accept(step: Step, end: number): void {
    this.#last = step;
    this.time = end;
    this.#moveTo(addVectors(step.state, step.increments[step.increments.length - 1]));
  }

  /** The state at a time within the last step. */
  stateAt(time: number): Float64Array {
    const last = this.#last;
    if (!last || time >= this.time) return this.state;
    const weights = this.#scheme.weights((time - last.time) / last.width);
    return addCombination(last.increments, weights, last.state.slice());
  }

  /** Solves the algebraic equations, by two Euler steps too short for the other states to move. */
  makeConsistent(duration: number): void {
    const { time } = this, system = this.#system;
    system.linearize(this.state, this.conditionsAt(time));
    // A multiplier's error grows as the step shrinks, so steps follow only the other states.
    for (const i of system.multipliers()) this.#sizes[i] = Infinity;
    const shortest = Math.min(duration, 1 / system.fastestRate());
    // Rounding can swamp the algebraic equations in the shortest step.
    for (const fraction of [1e-10, 1e-7, 1e-4]) {
      const first = this.#eulerStep(this.state, time, fraction * shortest);
      const second = first && this.#eulerStep(first, time, fraction * shortest);
      if (!second) continue;
      this.#last = undefined;
      return this.#moveTo(second);
    }
    throw new NumericalError(
      "no_convergence",
      `No state satisfies the algebraic equations at t = ${time}, or none was found. Check that ` +
        "they determine their unknowns, or give an initialState nearer to their solution.",
    );
  }

  [Symbol.dispose](): void {
    this.#solver[Symbol.dispose]();
  }

  #eulerStep(start: Float64Array, time: number, width: number): Float64Array | undefined {
    const settings = { rate: 1 / width, tolerance: 1e-9 };
    const result = dampedNewton(this.#system, start, this.conditionsAt(time), settings);
    this.#solver.invalidate();
    return result.converged ? result.state : undefined;
  }

  #request(width: number): StepRequest {
    const { time, state, conditionsAt, unscaled } = this, sizes = this.#sizes;
    const { tolerance, scales, floor } = this.#accuracy;
    let least = scales ? 0 : Math.max(floor, NEGLIGIBLE_SHARE * this.peak);
    const measure = (change: Float64Array) => {
      // From rest, the first change is all that there is to measure against.
      if (unscaled) least ||= maxNorm(change);
      let largest = 0;
      for (let i = 0; i < change.length; i++) {
        largest = Math.max(largest, Math.abs(change[i]) / Math.max(sizes[i], least, 1e-300));
      }
      return largest / tolerance;
    };
    return { time, width, state, conditionsAt, measure };
  }

  #moveTo(state: Float64Array): void {
    checkBounded(state, this.time);
    const sizes = this.#sizes;
    for (let i = 0; i < sizes.length; i++) sizes[i] = Math.max(sizes[i], Math.abs(state[i]));
    this.peak = Math.max(this.peak, maxNorm(state));
    this.state = state;
  }
}
