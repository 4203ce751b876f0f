import { add, DenseMatrix, diagonal, inverse } from "../../linalg/mod.ts";
import { type Planform, wingGeometry, type WingOptions } from "./planform.ts";
import { trefftzDownwash, type WingTheory, wingTheory } from "./wing_theory.ts";

/**
 * Prandtl's lifting line, with a horseshoe vortex on each strip: Γ = πc(α − w/2)/β, where w is the
 * downwash far behind the wing and β = √(1 − M²). It is blind to sweep, and gives no moments.
 */
export function liftingLine(planform: Planform, options: WingOptions = {}): WingTheory {
  const geometry = wingGeometry(planform, options), { strips, beta } = geometry;
  const sections = diagonal(strips.map(({ chord }) => beta / (Math.PI * chord)));
  const circulation = inverse(add(sections, trefftzDownwash(strips), 0.5));
  return wingTheory(geometry, circulation, new DenseMatrix(strips.length, strips.length));
}
