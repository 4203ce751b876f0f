import { guessScale } from "./adaptive/geometry.ts";
import { nearestFeasiblePoint } from "./feasible_points.ts";
import type { Design, Fidelities } from "./fidelities.ts";

/** The start of every default method: x0, moved to meet the cheap constraints, or a point near. */
export function firstDesign(fidelities: Fidelities): Promise<Design | undefined> {
  const scale = fidelities.scale ?? guessScale(fidelities.box, fidelities.x0);
  return fidelities.start(scale, (x) => nearestFeasiblePoint(fidelities, x, scale));
}
