// A regional turboprop in cruise, with the data of March (2012), in SI units.
import type { Planform } from "./planform.ts";

const FOOT = 0.3048, POUND_FORCE = 4.448222, KSI = 6.894757e6;

export const HALF_SPAN = 93.2 * FOOT / 2;
const AREA = 737 * FOOT ** 2, TAPER = 0.54, BREAK = 0.4;
const ROOT_CHORD = AREA / (2 * HALF_SPAN * (BREAK + (1 - BREAK) * (1 + TAPER) / 2));

export const MACH = 0.6;
/** At 22 000 ft in the standard atmosphere. */
export const DYNAMIC_PRESSURE = 0.7 * 42791 * MACH ** 2, REYNOLDS_PER_METRE = 7.31e6;
/** Without the wing box. */
export const CRUISE_WEIGHT = 0.8 * 64500 * POUND_FORCE;

/** The NACA 2412 by thin-airfoil theory: its angle of no lift in radians, and its moment. */
export const ZERO_LIFT_ANGLE = -0.03625, SECTION_MOMENT = -0.0531;
/** The box between the spars at 15% and 50%, in chords: its size, and the place of its axis. */
export const BOX = { width: 0.35, height: 0.106, axis: 0.325 };
/** Aluminium 7075. Its weight is in N/m³. */
export const ALUMINIUM = { young: 10150 * KSI, poisson: 0.33, limit: 46.4 * KSI, weight: 27560 };

/** The chord at a share of the half span. */
export function chordAt(place: number): number {
  return ROOT_CHORD * (1 - (1 - TAPER) * Math.max(0, place - BREAK) / (1 - BREAK));
}

/** The box's axis is straight and unswept, so bending does not change the incidence. */
export function planform(): Planform {
  return [0, BREAK, 1].map((place) => ({
    y: place * HALF_SPAN,
    chord: chordAt(place),
    leadingEdge: BOX.axis * (ROOT_CHORD - chordAt(place)),
  }));
}
