import {
  addVectors,
  type DenseMatrix,
  diagonal,
  dot,
  multiplyVector,
  subtractVectors,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { Box } from "../box.ts";
import type { Derivatives } from "../derivatives/problem_derivatives.ts";
import type { Point } from "../evaluation/problem_evaluator.ts";
import { accumulate } from "../quadratic/active_basis.ts";
import { inverseFactor, solveConvexProgram } from "../quadratic/dual_active_set.ts";
import { updateDampedBfgs } from "./damped_bfgs.ts";

/** A point with its derivatives. The inequalities and then the equalities form one list. */
export interface Linearization {
  readonly point: Point;
  readonly gradient: Float64Array;
  readonly values: Float64Array;
  readonly rows: readonly Float64Array[];
}

/** A solution of the quadratic subproblem. */
export interface ElasticStep {
  readonly step: Float64Array;
  readonly multipliers: Float64Array;
  /** The linearized violation of each constraint after the step. */
  readonly remaining: Float64Array;
  /** Whether some constraint was cheaper to violate than to meet. */
  readonly relaxed: boolean;
}

export function constraintValues({ inequalities, equalities }: Point): Float64Array {
  const values = new Float64Array(inequalities.length + equalities.length);
  values.set(inequalities);
  values.set(equalities, inequalities.length);
  return values;
}

export function linearize(point: Point, derivatives: Derivatives): Linearization {
  const { gradient, inequalityJacobian, equalityJacobian } = derivatives;
  const rows = [...inequalityJacobian, ...equalityJacobian];
  return { point, gradient, values: constraintValues(point), rows };
}

export function lagrangianGradient(at: Linearization, multipliers: Float64Array): Float64Array {
  const sum = at.gradient.slice();
  at.rows.forEach((row, k) => accumulate(sum, row, multipliers[k]));
  return sum;
}

/** The price of violation at first and at most, in units of the objective's first slope. */
const FIRST_PRICE = 1e2, HIGHEST_PRICE = 1e12;

/**
 * SQP's model: a BFGS matrix, and linearized constraints that may be violated at a price, so that
 * there always is a step. Variables, objective and constraints are all measured in units taken at
 * the start, which makes the steps independent of how the user scaled them.
 */
export class ElasticModel {
  /** Whether the matrix has learnt nothing yet. */
  fresh = true;
  /** The relative accuracy of the derivatives. */
  accuracy: number | undefined;

  readonly #box: Box;
  readonly #scale: Float64Array;
  readonly #inequalityCount: number;
  /** The objective's unit over each constraint's. */
  readonly #units: Float64Array;
  #price = FIRST_PRICE;
  #hessian!: DenseMatrix;
  #factor!: DenseMatrix;

  constructor(start: Linearization, box: Box, scale: Float64Array) {
    this.#box = box;
    this.#scale = scale;
    this.#inequalityCount = start.point.inequalities.length;
    const unit = this.#slope(start.gradient) || 1;
    this.#units = start.values.map((value, k) =>
      unit / (Math.max(this.#slope(start.rows[k]), Math.abs(value)) || 1)
    );
    this.reset(start);
  }

  /** Forgets the curvature. The next step is about as long as the variables are large. */
  reset({ gradient }: Linearization): void {
    this.#setCurvature(this.#slope(gradient) || 1);
    this.fresh = true;
  }

  /** How much each constraint is violated, if it has these values. */
  violations(values: Float64Array): Float64Array {
    return values.map((value, k) =>
      k < this.#inequalityCount ? Math.max(value, 0) : Math.abs(value)
    );
  }

  penalty(k: number): number {
    return this.#price * this.#units[k];
  }

  /** Raises the price of violation, unless it is at its highest. */
  raisePrice(): boolean {
    if (this.#price >= HIGHEST_PRICE) return false;
    this.#price *= 10;
    return true;
  }

  /** The step, at a price high enough that it makes fair progress towards feasibility. */
  step(at: Linearization): ElasticStep {
    const left = ({ remaining }: ElasticStep): number => dot(this.#units, remaining);
    const now = dot(this.#units, this.violations(at.values));
    let solution = this.#solve(at, at.values);
    for (let raises = 0; raises < 3 && solution.relaxed && left(solution) > 0.1 * now; raises++) {
      const price = this.#price;
      if (!this.raisePrice()) break;
      const dearer = this.#solve(at, at.values);
      // If paying more buys no more, the linearization is inconsistent, and the price will do.
      if (now - left(solution) >= 0.5 * (now - left(dearer)) && left(solution) < now) {
        this.#price = price;
        break;
      }
      solution = dearer;
    }
    return solution;
  }

  /** The step again, allowing for the curvature that the constraints showed at the trial point. */
  correctedStep(at: Linearization, trial: Point): Float64Array {
    const step = subtractVectors(trial.x, at.point.x);
    const values = constraintValues(trial).map((value, k) => value - dot(at.rows[k], step));
    return this.#solve(at, values).step;
  }

  /** Learns the Lagrangian's curvature from a step. */
  update(from: Linearization, to: Linearization, multipliers: Float64Array): void {
    const s = subtractVectors(to.point.x, from.point.x);
    const y = subtractVectors(
      lagrangianGradient(to, multipliers),
      lagrangianGradient(from, multipliers),
    );
    const ratio = dot(s, y) / dot(s, multiplyVector(this.#hessian, s));
    // BFGS mends one direction a step, so the whole matrix follows the curvature found, in part.
    if (ratio > 0) {
      const { data } = this.#hessian;
      const factor = ratio < 1 ? Math.max(ratio, 0.5) : Math.min(Math.max(ratio / 2, 1), 2);
      for (let i = 0; i < data.length; i++) data[i] *= factor;
    }
    updateDampedBfgs(this.#hessian, s, y);
    this.fresh = false;
    const factor = inverseFactor(this.#hessian, 1e-15);
    if (factor) this.#factor = factor;
    else this.reset(to);
  }

  #slope(row: Float64Array): number {
    return vectorNorm(row.map((entry, i) => entry * this.#scale[i]));
  }

  #setCurvature(curvature: number): void {
    this.#hessian = diagonal(this.#scale.map((size) => curvature / size / size));
    this.#factor = diagonal(this.#scale.map((size) => size / Math.sqrt(curvature)));
  }

  #solve({ point: { x }, gradient, rows }: Linearization, values: Float64Array): ElasticStep {
    const constraints = rows.map((row, k) => ({
      row,
      constant: values[k],
      equality: k >= this.#inequalityCount,
      penalty: this.penalty(k),
    }));
    const box = {
      lower: addVectors(this.#box.lower, x, -1),
      upper: addVectors(this.#box.upper, x, -1),
    };
    const program = { factor: this.#factor, gradient, constraints, box, accuracy: this.accuracy };
    const { x: step, multipliers } = solveConvexProgram(program);
    const remaining = this.violations(values.map((value, k) => value + dot(rows[k], step)));
    const relaxed = multipliers.some((multiplier, k) => Math.abs(multiplier) >= this.penalty(k));
    return { step, multipliers, remaining, relaxed };
  }
}
