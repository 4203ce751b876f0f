import { complexMultiply, type Factorization } from "../../../linalg/mod.ts";
import type { Conditions } from "../terms/types.ts";
import { addCombination, type Collocation, type StageMode } from "./collocation.ts";
import { type ImplicitSystem, solveVector } from "./implicit_system.ts";

/** One step to be taken. */
export interface StepRequest {
  readonly time: number;
  readonly width: number;
  readonly state: Float64Array;
  /** The size of a change of state, in units of the error allowed. */
  measure(change: Float64Array): number;
  conditionsAt(time: number): Conditions;
}

const MOST_ITERATIONS = 8;
/** The share of the allowed error that the iteration may leave. */
const ITERATION_ERROR = 0.02;
/** With a slower contraction than this, the next step gets a new Jacobian. */
const SLOW_CONTRACTION = 0.03;
/** Factors serve steps that differ from theirs by up to this fraction. */
const WIDTH_MISMATCH = 0.02;
/**
 * Where a step is checked, and with what weight. Between the first two nodes a cubic is about
 * furthest off. At the start, a smooth defect is three times as large, and only there does a jump
 * before the first node show.
 */
const CHECKS = [{ theta: 0.4, weight: 1 }, { theta: 0, weight: 1 / 3 }];

/** Solves the collocation equations by Newton's method, with factors kept as long as they serve. */
export class StageSolver implements Disposable {
  readonly #system: ImplicitSystem;
  readonly #scheme: Collocation;
  // For a reduced model, fresh arrays in each iteration would cost more than its arithmetic.
  readonly #masses: readonly Float64Array[];
  readonly #changes: readonly Float64Array[];
  readonly #loads: readonly Float64Array[];
  readonly #trial: Float64Array;
  readonly #factors: Factorization[] = [];
  #width = 0;
  #stale = true;

  constructor(system: ImplicitSystem, scheme: Collocation) {
    this.#system = system;
    this.#scheme = scheme;
    const n = system.model.order;
    this.#masses = scheme.nodes.map(() => new Float64Array(n));
    this.#changes = scheme.nodes.map(() => new Float64Array(n));
    this.#loads = scheme.modes.map(({ value }) => new Float64Array(value.im === 0 ? n : 2 * n));
    this.#trial = new Float64Array(n);
  }

  /** Says that the Jacobian is no longer that of the solution. */
  invalidate(): void {
    this.#stale = true;
  }

  /** The increments at the nodes, or nothing if the iteration fails even with a new Jacobian. */
  solve(step: StepRequest, guess: readonly Float64Array[]): Float64Array[] | undefined {
    const fresh = this.#stale;
    const increments = this.#prepare(step) ? this.#iterate(step, guess) : undefined;
    if (increments) return increments;
    this.#stale = true;
    return fresh ? undefined : this.solve(step, guess);
  }

  /**
   * The error within the step, in units of that allowed. The polynomial's defect between the nodes
   * is filtered by (λ/h·E − J)⁻¹: that integrates it for slow states, and gives the interpolation
   * error itself for stiff and algebraic ones, which an embedded formula would miss.
   */
  error(step: StepRequest, increments: readonly Float64Array[]): number {
    const { time, width, state } = step, { weights } = this.#scheme, system = this.#system;
    return Math.max(...CHECKS.map(({ theta, weight }) => {
      const f = system.model.rightHandSide(
        addCombination(increments, weights(theta), state.slice()),
        step.conditionsAt(time + theta * width),
      );
      const slope = system.mass(addCombination(increments, weights(theta, true)), this.#trial);
      const error = solveVector(this.#factors[0], addCombination([slope], [-1 / width], f));
      return error ? weight * step.measure(error) : Infinity;
    }));
  }

  [Symbol.dispose](): void {
    for (const factors of this.#factors.splice(0)) factors[Symbol.dispose]();
    this.#width = 0;
  }

  #prepare({ time, width, state, conditionsAt }: StepRequest): boolean {
    if (!this.#stale && Math.abs(this.#width / width - 1) <= WIDTH_MISMATCH) return true;
    this[Symbol.dispose]();
    // Beside new factors, a new Jacobian costs little.
    if (!this.#system.linearize(state, conditionsAt(time))) return false;
    for (const { value } of this.#scheme.modes) {
      const factors = this.#system.factor(complexMultiply(value, 1 / width));
      if (!factors) return false;
      this.#factors.push(factors);
    }
    this.#width = width;
    this.#stale = false;
    return true;
  }

  #iterate(step: StepRequest, guess: readonly Float64Array[]): Float64Array[] | undefined {
    const { time, width, state } = step, { nodes, modes, slopes } = this.#scheme;
    const conditions = nodes.map((node) => step.conditionsAt(time + node * width));
    const increments = guess.map((vector) => vector.slice()),
      system = this.#system,
      trial = this.#trial;
    const inertia = slopes.map((row) => row.map((weight) => -weight / width));
    for (let iteration = 0, previous = 0; iteration < MOST_ITERATIONS; iteration++) {
      const masses = increments.map((increment, j) => system.mass(increment, this.#masses[j]));
      const residuals = increments.map((increment, j) => {
        for (let i = 0; i < trial.length; i++) trial[i] = state[i] + increment[i];
        return addCombination(masses, inertia[j], system.model.rightHandSide(trial, conditions[j]));
      });
      const changes = this.#changes.map((change) => change.fill(0));
      const solved = modes.every((mode, k) =>
        addMode(mode, this.#factors[k], this.#loads[k].fill(0), residuals, changes)
      );
      if (!solved) break;
      let size = 0;
      changes.forEach((change, j) => {
        size = Math.max(size, step.measure(change));
        for (let i = 0; i < change.length; i++) increments[j][i] += change[i];
      });
      const contraction = iteration === 0 ? 0.9 : size / previous;
      // A tiny change that no longer shrinks is rounding.
      if (size * Math.min(contraction / Math.max(1 - contraction, 0), 10) <= ITERATION_ERROR) {
        this.#stale = iteration > 1 && contraction > SLOW_CONTRACTION;
        return increments;
      }
      if (!(contraction < 1)) break;
      previous = size;
    }
    return undefined;
  }
}

/** Adds one mode's part of the Newton correction to `changes`. False if it is not finite. */
function addMode(
  { value, from, to }: StageMode,
  factors: Factorization,
  load: Float64Array,
  residuals: readonly Float64Array[],
  changes: readonly Float64Array[],
): boolean {
  const n = factors.size, parts = value.im === 0 ? 1 : 2;
  for (let j = 0; j < from.length; j++) {
    const { re, im } = from[j], residual = residuals[j];
    for (let i = 0; i < n; i++) load[parts * i] += re * residual[i];
    if (parts === 2) { for (let i = 0; i < n; i++) load[2 * i + 1] += im * residual[i]; }
  }
  const solution = solveVector(factors, load);
  if (!solution) return false;
  for (let j = 0; j < to.length; j++) {
    const { re, im } = to[j], change = changes[j];
    for (let i = 0; i < n; i++) change[i] += re * solution[parts * i];
    if (parts === 2) { for (let i = 0; i < n; i++) change[i] -= im * solution[2 * i + 1]; }
  }
  return true;
}
