import type { Box } from "../../optimize/mod.ts";

/**
 * A box around a point, with coordinates of its own: a step has an entry for each variable that the
 * bounds leave free, and the box is where these lie between −1 and 1.
 */
export class Region {
  /** The variable behind each entry of a step. */
  readonly variables: readonly number[];
  /** The change of each such variable in a step of 1. */
  readonly widths: Float64Array;
  /** The problem's bounds, as steps. */
  readonly limits: Box;
  /** The steps that are inside both the region and the bounds. */
  readonly steps: Box;

  /** The half-width is `radius` times each variable's `scale`, or its range if that is less. */
  constructor(
    readonly box: Box,
    readonly center: Float64Array,
    readonly radius: number,
    readonly scale: Float64Array,
  ) {
    const { lower, upper } = box;
    this.variables = [...center.keys()].filter((i) => lower[i] < upper[i]);
    this.widths = Float64Array.from(
      this.variables,
      (i) => Math.min(radius * scale[i], upper[i] - lower[i]),
    );
    this.limits = { lower: this.stepTo(lower), upper: this.stepTo(upper) };
    this.steps = {
      lower: this.limits.lower.map((limit) => Math.max(limit, -1)),
      upper: this.limits.upper.map((limit) => Math.min(limit, 1)),
    };
  }

  /** The number of entries of a step. */
  get size(): number {
    return this.variables.length;
  }

  /** The step that stays at the centre. */
  get origin(): Float64Array {
    return new Float64Array(this.size);
  }

  stepTo(x: Float64Array): Float64Array {
    const { variables, center } = this;
    return this.widths.map((width, k) => (x[variables[k]] - center[variables[k]]) / width);
  }

  /** The point after a step. A step that reaches a bound, but for rounding, ends exactly on it. */
  pointAt(step: Float64Array): Float64Array {
    const { variables, widths, limits, box } = this, x = this.center.slice();
    for (let k = 0; k < step.length; k++) {
      const i = variables[k];
      if (step[k] === 0) continue;
      if (step[k] <= limits.lower[k] + ROUNDING) x[i] = box.lower[i];
      else if (step[k] >= limits.upper[k] - ROUNDING) x[i] = box.upper[i];
      else x[i] = Math.min(Math.max(x[i] + widths[k] * step[k], box.lower[i]), box.upper[i]);
    }
    return x;
  }

  /** A gradient by the variables, as one by the step. */
  toStepGradient(gradient: Float64Array): Float64Array {
    return this.widths.map((width, k) => width * gradient[this.variables[k]]);
  }
}

const ROUNDING = 1e-12;
