import { identity, scaleVector } from "../../linalg/mod.ts";
import { boxOf } from "../box.ts";
import { solveConvexProgram } from "../quadratic/dual_active_set.ts";
import type { Face } from "./ball_step.ts";

/** The projection of −gradient onto the directions that cross no face, and the multipliers. */
export function steepestFeasibleDescent(
  gradient: Float64Array,
  faces: readonly Face[],
): { direction: Float64Array; multipliers: Map<Face, number> } {
  if (faces.length === 0) return { direction: scaleVector(gradient, -1), multipliers: new Map() };
  const { x, multipliers } = solveConvexProgram({
    factor: identity(gradient.length),
    gradient,
    box: boxOf(undefined, gradient.length),
    // A finite penalty keeps the multipliers of faces that all but coincide within reason.
    constraints: faces.map(({ normal, equality = false }) => (
      { row: normal, constant: 0, equality, penalty: 1e6 * Math.hypot(...gradient) }
    )),
  });
  return { direction: x, multipliers: new Map(faces.map((face, i) => [face, multipliers[i]])) };
}
