import { checkChoice, checkInteger, checkNumber, checkPositive } from "../../core/mod.ts";
import { checkNonNegative, InputError } from "../../core/mod.ts";

/** A cut through a wing, along the flow. */
export interface WingSection {
  /** The distance from the plane of symmetry. */
  readonly y: number;
  /** The chord. It may be zero at the tip. */
  readonly chord: number;
  /** How far downstream the leading edge lies. Default: 0. */
  readonly leadingEdge?: number;
}

/** Half of a flat, symmetric wing: sections from the root, at y = 0, to the tip, joined by lines. */
export type Planform = readonly WingSection[];

/** Options of the wing theories. */
export interface WingOptions {
  /** The strips of the half span. Default: 40. */
  readonly strips?: number;
  /** `"cosine"`, the default, crowds the strips at the tip, which the drag needs. */
  readonly spacing?: "cosine" | "uniform";
  /** Below 1. Default: 0. */
  readonly mach?: number;
}

/** A strip of a half wing. Its `y` is where the flow is matched. */
export interface WingStrip extends Required<WingSection> {
  /** Its edge towards the root. */
  readonly inner: Required<WingSection>;
  /** Its edge towards the tip. */
  readonly outer: Required<WingSection>;
}

/** A wing cut into strips. */
export interface WingGeometry {
  readonly strips: readonly WingStrip[];
  /** Of both halves. */
  readonly area: number;
  /** The Prandtl–Glauert factor, √(1 − M²). */
  readonly beta: number;
}

export function wingGeometry(planform: Planform, options: WingOptions): WingGeometry {
  checkPlanform(planform);
  const count = checkInteger("strips", options.strips ?? 40, 1);
  const spacing = checkChoice("spacing", options.spacing ?? "cosine", ["cosine", "uniform"]);
  const mach = checkNonNegative("mach", options.mach ?? 0);
  if (mach >= 1) throw new InputError("invalid_argument", `mach must be below 1, but is ${mach}.`);
  const tip = planform[planform.length - 1].y;
  const place = (k: number) =>
    tip * (spacing === "cosine" ? Math.sin(Math.PI / 2 * k / count) : k / count);
  const strips = Array.from({ length: count }, (_, k) => {
    const [inner, outer] = [k, k + 1].map((edge) => sectionAt(planform, place(edge)));
    return { ...sectionAt([inner, outer], place(k + 0.5)), inner, outer };
  });
  const area = planform.slice(1).reduce(
    (sum, { y, chord }, k) => sum + (y - planform[k].y) * (chord + planform[k].chord),
    0,
  );
  return { strips, area, beta: Math.sqrt(1 - mach * mach) };
}

function sectionAt(planform: Planform, y: number): Required<WingSection> {
  const k = planform.findIndex((section, k) => k > 0 && section.y >= y);
  const [a, b] = [planform[k - 1], planform[k]], share = (y - a.y) / (b.y - a.y);
  const between = (first = 0, second = 0) => first + share * (second - first);
  return {
    y,
    chord: between(a.chord, b.chord),
    leadingEdge: between(a.leadingEdge, b.leadingEdge),
  };
}

function checkPlanform(planform: Planform): void {
  if (!Array.isArray(planform) || planform.length < 2 || planform[0]?.y !== 0) {
    const message = "A planform must have at least two sections, the first at y = 0.";
    throw new InputError("invalid_argument", message);
  }
  planform.forEach(({ y, chord, leadingEdge = 0 }, k) => {
    if (k > 0) checkPositive(`The gap in y before section ${k}`, y - planform[k - 1].y);
    const checkChord = k === planform.length - 1 ? checkNonNegative : checkPositive;
    checkChord(`The chord of section ${k}`, chord);
    checkNumber(`The leadingEdge of section ${k}`, leadingEdge);
  });
}
