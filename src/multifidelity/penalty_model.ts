import { addVectors, scaleVector } from "../linalg/mod.ts";
import type { LocalModel } from "./calibration/local_model.ts";
import type { ConstraintValues } from "./constraints.ts";

/** The weights in objective·f + ½ Σ constraintsₖ·violationₖ². */
export interface PenaltyWeights {
  readonly objective: number;
  readonly constraints: Float64Array;
}

/** The model with its first output replaced by a quadratic penalty function. */
export function penaltyModel(
  model: LocalModel,
  { values, isEquality }: ConstraintValues,
  weights: PenaltyWeights,
): LocalModel {
  const excess = (k: number, change: number) =>
    isEquality[k] ? values[k] + change : Math.max(values[k] + change, 0);
  return {
    async change(step) {
      const change = await model.change(step);
      return change?.with(
        0,
        weights.constraints.reduce((sum, weight, k) => {
          const before = excess(k, 0), after = excess(k, change[k + 1]);
          return sum + weight * (after - before) * (after + before) / 2;
        }, weights.objective * change[0]),
      );
    },
    async jacobian(step) {
      const change = await model.change(step), rows = change && await model.jacobian(step);
      return change && rows?.with(
        0,
        weights.constraints.reduce(
          (sum, weight, k) => addVectors(sum, rows[k + 1], weight * excess(k, change[k + 1])),
          scaleVector(rows[0], weights.objective),
        ),
      );
    },
  };
}
