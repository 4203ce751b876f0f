import type { Box } from "../box.ts";
import type { ProblemEvaluator } from "../evaluation/problem_evaluator.ts";

/** Steps in the variables that the bounds leave free, each in units of its typical size. */
export class FreeVariables {
  readonly size: number;
  readonly #indices: readonly number[];
  readonly #units: Float64Array;
  readonly #box: Box;

  constructor({ box, scale }: ProblemEvaluator) {
    this.#indices = [...scale.keys()].filter((i) => box.lower[i] < box.upper[i]);
    this.#units = Float64Array.from(
      this.#indices,
      (i) => Math.min(scale[i], box.upper[i] - box.lower[i]),
    );
    this.#box = box;
    this.size = this.#indices.length;
  }

  /** The step that leads from one point to another. */
  between(from: Float64Array, to: Float64Array): Float64Array {
    const step = new Float64Array(this.size), indices = this.#indices;
    for (let k = 0; k < step.length; k++) {
      step[k] = (to[indices[k]] - from[indices[k]]) / this.#units[k];
    }
    return step;
  }

  /** The steps from x that stay within the bounds. */
  roomAt(x: Float64Array): Box {
    return { lower: this.between(x, this.#box.lower), upper: this.between(x, this.#box.upper) };
  }

  /** Where a step leads. If it all but reaches a bound, or passes it, it ends exactly there. */
  after(x: Float64Array, step: Float64Array): Float64Array {
    const point = x.slice(), { lower, upper } = this.#box, nearly = 1 - 1e-10;
    this.#indices.forEach((i, k) => {
      const move = step[k] * this.#units[k];
      if (move < 0 && move <= nearly * (lower[i] - x[i])) point[i] = lower[i];
      else if (move > 0 && move >= nearly * (upper[i] - x[i])) point[i] = upper[i];
      else point[i] += move;
    });
    return point;
  }

  /** The step of this signed length along one variable. */
  along(variable: number, length: number): Float64Array {
    const step = new Float64Array(this.size);
    step[variable] = length;
    return step;
  }

  /** The shortest step from x that rounding leaves a few digits of. */
  shortestAt(x: Float64Array): number {
    return this.#indices.reduce(
      (longest, i, k) => Math.max(longest, 1e-13 * Math.abs(x[i]) / this.#units[k]),
      0,
    );
  }
}
