import type { Complex } from "../../linalg/mod.ts";

/** Phases in degrees, each on the turn nearest to its guide, or else to the phase before. */
export function unwrappedPhases(values: readonly Complex[], guides?: readonly number[]): number[] {
  let previous = 0;
  return values.map(({ re, im }, k) => {
    const phase = Math.atan2(im, re) * 180 / Math.PI, near = guides?.[k] ?? previous;
    return previous = phase + (k > 0 || guides ? 360 * Math.round((near - phase) / 360) : 0);
  });
}
