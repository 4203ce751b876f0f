/** The share of the predicted decrease that a step must achieve (Armijo's condition). */
export const SUFFICIENT_DECREASE = 1e-4;

/**
 * The factor by which to shorten a step that changed the merit by `change` in place of falling by
 * `predicted`: the minimum of the parabola through both, within limits. A failed step has no change.
 */
export function backtrackingFactor(predicted: number, change: number | undefined): number {
  if (change === undefined) return 0.5;
  const factor = predicted / (2 * (change + predicted));
  return factor > 0.1 ? Math.min(factor, 0.5) : 0.1;
}
