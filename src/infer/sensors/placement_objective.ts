import { logCriterion } from "./criterion.ts";
import { type CriterionOptions, type PlacementProblem, prepareDesign } from "./design.ts";
import { checkedPoints } from "./sensor.ts";

/** How good a placement is. */
export interface PlacementScore {
  /** The criterion. */
  readonly value: number;
  /** Its logarithm, which is better to optimize, and does not underflow. */
  readonly logValue: number;
  /** The gradient of the logarithm, sensor after sensor. */
  readonly logGradient: Float64Array;
}

/**
 * The function that `placeSensors` minimizes, to compare layouts or for another optimizer. The
 * gradient of the criterion `"E"` is exact wherever the largest eigenvalue is simple.
 */
export async function placementObjective(
  problem: PlacementProblem,
  options: CriterionOptions = {},
): Promise<(positions: readonly ArrayLike<number>[]) => Promise<PlacementScore>> {
  const design = await prepareDesign(problem, options);
  return async (positions) => {
    const points = checkedPoints("positions", positions, design.differenceSteps.length);
    const { value, gradient } = await logCriterion(design, points);
    return { value: Math.exp(value), logValue: value, logGradient: gradient };
  };
}
