import { guessScale } from "./adaptive/geometry.ts";
import { nearestFeasiblePoint } from "./feasible_points.ts";
import type { Design, Fidelities } from "./fidelities.ts";

/** The start of every default method: x0, moved to meet the cheap constraints, or a point near. */
export async function firstDesign(fidelities: Fidelities): Promise<Design | undefined> {
  const { box, x0 } = fidelities, scale = fidelities.scale ?? guessScale(box, x0);
  const place = async (x: Float64Array) => {
    const moved = await nearestFeasiblePoint(fidelities, x, scale);
    // If the move lands where the model fails, the user's own start is the best guess.
    return x === x0 && !await fidelities.at(moved) ? x0 : moved;
  };
  return await fidelities.start(scale, place);
}
