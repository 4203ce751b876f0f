import {
  addVectors,
  columnOf,
  type DenseMatrix,
  dot,
  fromColumns,
  multiplyVector,
  qr,
  scaleVector,
  svd,
  vectorNorm,
} from "../../linalg/mod.ts";
import { type Box, projectOnto, stepToBoundary } from "../box.ts";
import type { Point } from "../evaluation/problem_evaluator.ts";
import { diagonalMinimumInBall } from "../trust_region/minimum_in_ball.ts";
import type { DescentContext, LocalModel, ModelStep } from "./descend.ts";

/** The model ‖r + J·step‖², in the variables s = weights∘step and compressed to a triangle. */
export class GaussNewtonModel implements LocalModel {
  readonly firstRadius: number;
  readonly #context: DescentContext;
  readonly #point: Point;
  readonly #optimality: number;
  readonly #weights: Float64Array;
  readonly #triangle: DenseMatrix;
  readonly #residuals: Float64Array;
  readonly #box: Box;
  /** The variables that descent does not press against a bound. */
  readonly #free: readonly number[];

  constructor(
    context: DescentContext,
    point: Point,
    gradient: Float64Array,
    J: DenseMatrix,
    weights: Float64Array,
  ) {
    const { problem: { box: { lower, upper } }, source, test } = context, { x } = point;
    const { Q, R } = qr(
      fromColumns(Array.from(weights, (weight, j) => scaleVector(columnOf(J, j), 1 / weight))),
    );
    const limit = (bound: number, i: number): number => (bound - x[i]) * weights[i];
    this.firstRadius = vectorNorm(weights.map((weight, i) => weight * source.scale[i]));
    this.#context = context;
    this.#point = point;
    this.#optimality = test.residual(x, gradient);
    this.#weights = weights;
    this.#triangle = R;
    this.#residuals = multiplyVector(Q, point.residuals!, { transposed: true });
    this.#box = { lower: lower.map(limit), upper: upper.map(limit) };
    this.#free = [...x.keys()].filter((i) => x[i] !== (gradient[i] > 0 ? lower[i] : upper[i]));
  }

  /** A small gradient is not enough where the residuals are small too: the sum must have settled. */
  isOptimal(lastDecrease: number): boolean {
    const { test } = this.#context, { x, value } = this.#point, optimality = this.#optimality;
    if (optimality === 0) return true;
    if (!test.passes(value, optimality, 0)) return false;
    const { step, predicted } = this.step(Infinity), small = test.tolerance / 100;
    if (predicted <= 100 * test.tolerance ** 2 * value || test.relativeLength(x, step) <= small) {
      return true;
    }
    return test.passes(value, optimality) &&
      (lastDecrease <= small * value || value <= test.tolerance ** 3 * test.level(value));
  }

  /** Variables that would cross a bound are held there, and the others are solved for again. */
  step(radius: number): ModelStep {
    const origin = new Float64Array(this.#weights.length);
    let held: Float64Array = origin, best: Float64Array = origin;
    for (let free = this.#free; free.length > 0;) {
      const target = this.#minimumOver(free, held, radius),
        clipped = projectOnto(this.#box, target);
      const cut = scaleVector(target, Math.min(1, stepToBoundary(this.#box, origin, target)));
      for (const s of [clipped, cut]) if (this.#decrease(s) > this.#decrease(best)) best = s;
      const inside = free.filter((i) => clipped[i] === target[i]);
      if (inside.length === free.length) break;
      free = inside;
      held = clipped.slice();
      for (const i of free) held[i] = 0;
    }
    // A step to a bound goes a hair beyond, so that the projection lands on it exactly.
    const { lower, upper } = this.#box;
    const step = best.map((entry, i) =>
      entry / this.#weights[i] * (entry === lower[i] || entry === upper[i] ? 1 + 1e-15 : 1)
    );
    return { step, length: vectorNorm(best), predicted: this.#decrease(best) };
  }

  #decrease(s: Float64Array): number {
    const change = multiplyVector(this.#triangle, s);
    return -2 * dot(this.#residuals, change) - dot(change, change);
  }

  /** The minimum in the ball over the free variables, with the others as in `held`. */
  #minimumOver(free: readonly number[], held: Float64Array, radius: number): Float64Array {
    const room = Math.sqrt(radius ** 2 - dot(held, held)), s = held.slice();
    if (!(room > 0)) return s;
    const { U, values, V } = svd(fromColumns(free.map((j) => columnOf(this.#triangle, j))));
    const residuals = addVectors(this.#residuals, multiplyVector(this.#triangle, held));
    const slopes = multiplyVector(U, residuals, { transposed: true })
      .map((entry, k) => values[k] > 1e-14 * values[0] ? entry * values[k] : 0);
    const u = diagonalMinimumInBall(values.map((value) => value ** 2), slopes, room);
    multiplyVector(V, u).forEach((entry, k) => s[free[k]] = entry);
    return s;
  }
}
