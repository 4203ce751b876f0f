import { addVectors, dot, subtractVectors } from "../../linalg/mod.ts";
import type { Region } from "../calibration/region.ts";
import type { Anchor, GradientSample } from "./costly_derivatives.ts";

/** A vector function less its tangent at a region's centre, after a step. */
export interface Remainder {
  readonly step: Float64Array;
  readonly values: Float64Array;
  /** By the step. */
  readonly gradients?: readonly Float64Array[];
}

/** An output whose remainder is below this share of its tangent's is linear but for rounding. */
const LINEAR = 1e-10;

export function remainderOf(region: Region, anchor: Anchor, sample: GradientSample): Remainder {
  const offset = subtractVectors(sample.x, anchor.x);
  const values = sample.output.map((value, k) => {
    const rise = dot(anchor.jacobian[k], offset), rest = value - anchor.output[k] - rise;
    const rounding = LINEAR * Math.abs(rise) + 8 * Number.EPSILON * Math.abs(value);
    return Math.abs(rest) > rounding ? rest : 0;
  });
  const gradients = sample.jacobian?.map((row, k) =>
    region.toStepGradient(subtractVectors(row, anchor.jacobian[k]))
  );
  return { step: region.stepTo(sample.x), values, gradients };
}

/** One remainder less another, which has a weight for each output. */
export function withoutShare(whole: Remainder, part: Remainder, weights: Float64Array): Remainder {
  return {
    step: whole.step,
    values: whole.values.map((value, k) => value - weights[k] * part.values[k]),
    gradients: whole.gradients?.map((row, k) => addVectors(row, part.gradients![k], -weights[k])),
  };
}
