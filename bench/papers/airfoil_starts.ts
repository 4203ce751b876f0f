import type { SupersonicAirfoil } from "../../src/gallery/mod.ts";
import { randomDesign } from "../../src/random/mod.ts";

/** Random designs in the bounds, of which shock-expansion theory holds. Most are too thin or crossed. */
export function airfoilStarts(airfoil: SupersonicAirfoil, count: number): Float64Array[] {
  return randomDesign(airfoil.bounds, 200 * count, { seed: 1 })
    .filter((x) => Number.isFinite(airfoil.shockExpansion.coefficients(x).drag))
    .slice(0, count);
}
