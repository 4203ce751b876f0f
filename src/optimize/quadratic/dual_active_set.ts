import { hasCode } from "../../core/mod.ts";
import {
  cholesky,
  type DenseMatrix,
  dot,
  identity,
  maxNorm,
  scaleVector,
  solveTriangular,
  vectorNorm,
} from "../../linalg/mod.ts";
import { type Box, projectOnto } from "../box.ts";
import { accumulate, ActiveBasis } from "./active_basis.ts";

/**
 * The constraint constant + row·x ≤ 0, or = 0. With a finite penalty it is elastic: it may be
 * violated, at that price for each unit.
 */
export interface LinearConstraint {
  readonly row: Float64Array;
  readonly constant: number;
  readonly equality: boolean;
  readonly penalty: number;
}

/** Minimize ½ xᵀH x + gradient·x in a box, under linear constraints. */
export interface ConvexProgram {
  /** `inverseFactor(H)`. It is not changed. */
  readonly factor: DenseMatrix;
  readonly gradient: Float64Array;
  readonly constraints: readonly LinearConstraint[];
  readonly box: Box;
  /** The relative accuracy of the rows, within which constraints may repeat each other. */
  readonly accuracy?: number;
}

export interface ConvexSolution {
  readonly status: "converged" | "infeasible" | "max_iterations";
  readonly x: Float64Array;
  /** One for each constraint. */
  readonly multipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
}

/** J with J·Jᵀ = H⁻¹; nothing if a pivot of H is below `leastPivot` times its diagonal entry. */
export function inverseFactor(H: DenseMatrix, leastPivot: number): DenseMatrix | undefined {
  try {
    const { L } = cholesky(H);
    for (let i = 0; i < H.rows; i++) if (L.get(i, i) ** 2 < leastPivot * H.get(i, i)) return;
    return solveTriangular(L, identity(H.rows), { triangle: "lower", operation: "adjoint" });
  } catch (error) {
    if (hasCode(error, "not_positive_definite") || hasCode(error, "not_finite")) return undefined;
    throw error;
  }
}

/** A constraint or a bound, as the range of its multiplier. A bound has a variable and no row. */
interface Condition {
  readonly row: Float64Array | undefined;
  readonly variable: number;
  readonly constant: number;
  readonly norm: number;
  readonly least: number;
  readonly most: number;
  multiplier: number;
  active: boolean;
  /** The last change of the active set at which it merely repeated the active ones. */
  redundantAt: number;
}

const ROUNDING = 2 ** -48;

/**
 * The dual active-set method of Goldfarb and Idnani (1983), from the unconstrained minimum. A
 * penalty is just a limit on a multiplier, so elastic constraints need no slack variables.
 */
export function solveConvexProgram(program: ConvexProgram): ConvexSolution {
  return new DualActiveSet(program).solve();
}

class DualActiveSet {
  readonly #program: ConvexProgram;
  readonly #conditions: Condition[] = [];
  readonly #active: Condition[] = [];
  readonly #basis: ActiveBasis;
  readonly #x: Float64Array;
  #changes = 0;

  constructor(program: ConvexProgram) {
    const { gradient, constraints, box: { lower, upper } } = program;
    const { data, rows: n } = program.factor;
    this.#program = program;
    this.#basis = new ActiveBasis(
      Array.from({ length: n }, (_, j) => data.slice(j * n, (j + 1) * n)),
    );
    this.#x = scaleVector(this.#basis.combine(this.#basis.coordinates(gradient)), -1);
    for (const { row, constant, equality, penalty } of constraints) {
      this.#include(row, -1, constant, equality ? -penalty : 0, penalty);
    }
    for (let i = 0; i < gradient.length; i++) {
      const fixed = lower[i] === upper[i];
      if (lower[i] > -Infinity) {
        this.#include(undefined, i, -lower[i], -Infinity, fixed ? Infinity : 0);
      }
      if (upper[i] < Infinity && !fixed) this.#include(undefined, i, -upper[i], 0, Infinity);
    }
  }

  solve(): ConvexSolution {
    const limit = 100 + 20 * this.#conditions.length;
    let renewals = 0;
    while (this.#changes < limit) {
      let worst = this.#mostViolated();
      if (!worst && this.#changes > 0 && renewals++ < 2) {
        this.#renew();
        worst = this.#mostViolated();
      }
      if (!worst) return this.#solution("converged");
      if (!this.#enforce(worst)) return this.#solution("infeasible");
    }
    return this.#solution("max_iterations");
  }

  #include(
    row: Condition["row"],
    variable: number,
    constant: number,
    least: number,
    most: number,
  ): void {
    const norm = row ? vectorNorm(row) || 1 : 1;
    this.#conditions.push({
      row,
      variable,
      constant,
      norm,
      least,
      most,
      multiplier: 0,
      active: false,
      redundantAt: -1,
    });
  }

  #residual({ row, variable, constant }: Condition): number {
    return constant + (row ? dot(row, this.#x) : this.#x[variable]);
  }

  /** The size of the terms that cancel in the residual. */
  #magnitude({ row, variable, constant }: Condition): number {
    let sum = Math.abs(constant);
    if (!row) return sum + Math.abs(this.#x[variable]);
    for (let i = 0; i < row.length; i++) sum += Math.abs(row[i] * this.#x[i]);
    return sum;
  }

  /** The condition farthest from holding, among those whose multiplier can still move to help. */
  #mostViolated(): Condition | undefined {
    let worst: Condition | undefined, farthest = 0;
    for (const condition of this.#conditions) {
      if (condition.active || condition.redundantAt === this.#changes) continue;
      const residual = this.#residual(condition), { multiplier, least, most, norm } = condition;
      const size = Math.abs(residual),
        movable = residual > 0 ? multiplier < most : multiplier > least;
      if (!movable || !(size / norm > farthest)) continue;
      if (size <= ROUNDING * this.#magnitude(condition)) continue;
      worst = condition;
      farthest = size / norm;
    }
    return worst;
  }

  /** Moves the multiplier until the condition holds or the penalty is reached. False if neither. */
  #enforce(condition: Condition): boolean {
    const basis = this.#basis, active = this.#active, { row, variable } = condition;
    const sign = Math.sign(this.#residual(condition));
    while (true) {
      const coordinates = row
        ? basis.coordinates(row)
        : this.#x.map((_, j) => basis.columns[j][variable]);
      const weights = basis.activeWeights(coordinates);
      const free = vectorNorm(coordinates.slice(basis.size));
      const angle = free / vectorNorm(coordinates) || 0;
      if (this.#isRedundant(condition, angle, weights)) {
        condition.redundantAt = this.#changes;
        return true;
      }
      const dependent = angle < 1e-13;
      const toHold = dependent
        ? Infinity
        : Math.max(sign * this.#residual(condition), 0) / free / free;
      const toPenalty = roomOf(condition, sign);
      const { position, toRelease } = this.#firstToRelease(weights, sign);
      const step = Math.min(toHold, toPenalty, toRelease);
      if (!(step < Infinity)) return false;

      const direction = basis.combine(coordinates, basis.size);
      if (!dependent) accumulate(this.#x, direction, -sign * step);
      active.forEach((other, j) => other.multiplier -= sign * step * weights[j]);
      condition.multiplier += sign * step;
      this.#changes++;
      if (step === toHold) {
        basis.add(coordinates, direction);
        active.push(condition);
        condition.active = true;
        this.#restoreActive();
        return true;
      }
      if (step === toPenalty) {
        condition.multiplier = sign > 0 ? condition.most : condition.least;
        return true;
      }
      const [released] = active.splice(position, 1);
      released.active = false;
      released.multiplier = sign * weights[position] < 0 ? released.most : released.least;
      basis.remove(position);
    }
  }

  #firstToRelease(weights: Float64Array, sign: number): { position: number; toRelease: number } {
    let position = -1, toRelease = Infinity, largest = 0;
    this.#active.forEach(({ norm }, j) => largest = Math.max(largest, Math.abs(weights[j]) * norm));
    this.#active.forEach((condition, j) => {
      const rate = Math.abs(weights[j]), step = roomOf(condition, -sign * weights[j]) / rate;
      if (rate * condition.norm <= 1e-13 * largest || step >= toRelease) return;
      position = j;
      toRelease = step;
    });
    return { position, toRelease };
  }

  /** Whether the condition says no more than the active ones, within the accuracy of the rows. */
  #isRedundant(condition: Condition, angle: number, weights: Float64Array): boolean {
    const { accuracy = 1e-11 } = this.#program;
    if (angle > 100 * accuracy) return false;
    let residual = this.#residual(condition), magnitude = this.#magnitude(condition);
    this.#active.forEach((other, j) => {
      residual -= weights[j] * this.#residual(other);
      magnitude += Math.abs(weights[j]) * this.#magnitude(other);
    });
    const rounding = ROUNDING * condition.norm * maxNorm(this.#x);
    return Math.abs(residual) <= accuracy * magnitude + rounding;
  }

  /** Computes x afresh, without the rounding error of a long way from the unconstrained minimum. */
  #renew(): void {
    const basis = this.#basis, slope = this.#program.gradient.slice();
    for (const { row, multiplier, active } of this.#conditions) {
      if (row && !active) accumulate(slope, row, multiplier);
    }
    this.#x.set(scaleVector(basis.combine(basis.coordinates(slope), basis.size), -1));
    this.#restoreActive();
  }

  /** Makes the active conditions hold to rounding. */
  #restoreActive(): void {
    const residuals = new Float64Array(this.#active.length);
    this.#active.forEach((condition, j) => residuals[j] = this.#residual(condition));
    accumulate(this.#x, this.#basis.stepFor(residuals), -1);
  }

  #solution(status: ConvexSolution["status"]): ConvexSolution {
    const { constraints, box } = this.#program, x = projectOnto(box, this.#x);
    const multipliers = new Float64Array(constraints.length);
    const boundMultipliers = new Float64Array(x.length);
    this.#conditions.forEach(({ row, variable, constant, multiplier, least, most, active }, k) => {
      const clipped = Math.min(Math.max(multiplier, least), most);
      if (row) multipliers[k] = clipped;
      else boundMultipliers[variable] += clipped;
      if (!row && active) x[variable] = 0 - constant;
    });
    return { status, x, multipliers, boundMultipliers };
  }
}

/** How far the multiplier can move in the given direction. */
function roomOf({ multiplier, least, most }: Condition, direction: number): number {
  return Math.max(direction > 0 ? most - multiplier : multiplier - least, 0);
}
