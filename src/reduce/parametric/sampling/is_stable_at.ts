import { NumericalError } from "../../../core/mod.ts";
import { type LinearModel, type ParametricModel, stability } from "../../../systems/mod.ts";

/** Whether a dynamic model has no pole right of the axis at a point, which may be outside its box. */
export function isStableAt(model: ParametricModel, point: Float64Array): boolean {
  try {
    return stability(model.at(point, { extrapolate: true }) as LinearModel) !== "unstable";
  } catch (error) {
    if (error instanceof NumericalError) return false;
    throw error;
  }
}
