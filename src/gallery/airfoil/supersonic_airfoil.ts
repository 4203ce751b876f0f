import { type Bounds, checkChoice, checkInteger, checkNumber, InputError } from "../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  type DenseMatrix,
  dot,
  multiplyVector,
  scaleVector,
  subtractVectors,
  tabulate,
} from "../../linalg/mod.ts";
import { positiveParameters } from "../parameters.ts";
import { deflections, force, forceDerivatives, type LoadedSurface } from "./forces.ts";
import { linearPressure, shockExpansionPressure, type SurfacePressure } from "./pressure.ts";
import { ChordSpline } from "./spline.ts";

/** Options of {@link supersonicAirfoil}. */
export interface AirfoilOptions {
  /** Above 1. Default: 1.5. */
  readonly mach?: number;
  /** The interior spline points of each surface, at least 2. Default: 5. */
  readonly points?: number;
  /** The panels of each surface. Default: 120. */
  readonly panels?: number;
  /** The spline's end condition. Only `"not-a-knot"` gives parabolic arcs. Default: `"natural"`. */
  readonly spline?: "natural" | "not-a-knot";
  /** The thickness that the section must reach, in percent of the chord. Default: 5. */
  readonly thickness?: number;
}

/** Something for lift and for drag. */
export interface LiftAndDrag<T = number> {
  /** That of the lift coefficient. */
  readonly lift: T;
  /** That of the drag coefficient. */
  readonly drag: T;
}

/** One theory of the flow around a section. */
export interface AirfoilTheory {
  /** The coefficients of a design; NaN where the theory does not hold. */
  coefficients(x: ArrayLike<number>): LiftAndDrag;
  /** Their exact gradients. */
  gradients(x: ArrayLike<number>): LiftAndDrag<Float64Array>;
}

/**
 * A family of sections. A design is the incidence in degrees, then the ordinates of the upper and
 * of the lower surface, from front to back, in percent of the chord.
 */
export interface SupersonicAirfoil {
  /** Shock-expansion theory. NaN if the shock detaches or the flow turns subsonic. */
  readonly shockExpansion: AirfoilTheory;
  /** Linear theory on both surfaces. */
  readonly panel: AirfoilTheory;
  /** Linear theory on the camber line, blind to thickness. */
  readonly camberLine: AirfoilTheory;
  /** A box of reasonable designs. */
  readonly bounds: Bounds;
  /** The design with its points on parabolic arcs, of the required thickness. */
  biconvex(incidence?: number): Float64Array;
  /**
   * Values that must not be positive: the required less the greatest thickness, then the negated
   * thickness at evenly spaced stations, twice as dense as the spline's points.
   */
  constraints(x: ArrayLike<number>): Float64Array;
  /** Their derivatives, with a row for each. */
  constraintJacobian(x: ArrayLike<number>): DenseMatrix;
}

const DEGREE = Math.PI / 180, PERCENT = 0.01;

/**
 * A sharp-edged airfoil in supersonic flow, at three levels of fidelity (March, 2012).
 *
 * @example
 * ```ts
 * import { supersonicAirfoil } from "@abridge/mor/gallery";
 *
 * const airfoil = supersonicAirfoil();
 * const { lift, drag } = airfoil.shockExpansion.coefficients(airfoil.biconvex(2));
 * ```
 */
export function supersonicAirfoil(options: AirfoilOptions = {}): SupersonicAirfoil {
  const { mach, thickness } = positiveParameters(options, { mach: 1.5, thickness: 5 });
  if (mach <= 1) throw new InputError("invalid_argument", `mach must exceed 1, but is ${mach}.`);
  const points = checkInteger("points", options.points ?? 5, 2);
  const ends = checkChoice("spline", options.spline ?? "natural", ["natural", "not-a-knot"]);
  const spline = new ChordSpline(points, ends);
  const slopes = spline.panelSlopes(checkInteger("panels", options.panels ?? 120, 2)).mul(PERCENT);
  const design = (first: number, upper: (i: number) => number, lower: (i: number) => number) =>
    new Float64Array(2 * points + 1).map((_, i) =>
      i === 0 ? first : i <= points ? upper(i) : lower(i - points)
    );
  const arc = (i: number) => 2 * thickness * i * (points + 1 - i) / (points + 1) ** 2;
  return {
    shockExpansion: theory(slopes, (angles) => shockExpansionPressure(angles, mach), 0),
    panel: theory(slopes, (angles) => linearPressure(angles, mach), 0),
    camberLine: theory(slopes, (angles) => linearPressure(angles, mach), 0.5),
    bounds: {
      lower: design(-5, () => -thickness / 5, () => -0.8 * thickness),
      upper: design(5, () => 0.8 * thickness, () => thickness / 5),
    },
    biconvex: (incidence = 0) => design(checkNumber("incidence", incidence), arc, (i) => -arc(i)),
    ...thicknessConstraints(spline, thickness),
  };
}

function splitDesign(x: ArrayLike<number>, points: number) {
  const design = checkedVector("The design", x, 2 * points + 1);
  const upper = design.subarray(1, points + 1), lower = design.subarray(points + 1);
  return { incidence: design[0] * DEGREE, upper, lower };
}

/** `blend` is the share that each surface takes of the other's shape. */
function theory(
  slopeMatrix: DenseMatrix,
  pressure: (deflections: readonly number[]) => SurfacePressure,
  blend: number,
): AirfoilTheory {
  const rows = slopeMatrix.to2DArray().map((row) => Float64Array.from(row));
  const mix = (own: Float64Array, other: Float64Array) =>
    addVectors(scaleVector(own, 1 - blend), other, blend);

  function both<T>(
    x: ArrayLike<number>,
    along: (surfaces: LoadedSurface[], direction: number) => T,
  ): LiftAndDrag<T> {
    const { incidence, upper, lower } = splitDesign(x, slopeMatrix.columns);
    const surfaces = [mix(upper, lower), mix(lower, upper)].map((ordinates, k) => {
      const side = k === 0 ? 1 : -1, slopes = rows.map((row) => dot(row, ordinates));
      return { side, slopes, ...pressure(deflections(slopes, side, incidence)) };
    });
    return { lift: along(surfaces, incidence + Math.PI / 2), drag: along(surfaces, incidence) };
  }
  function gradient(surfaces: LoadedSurface[], direction: number): Float64Array {
    const parts = surfaces.map((surface) => forceDerivatives(surface, direction));
    const [upper, lower] = parts.map(({ bySlope }) =>
      multiplyVector(slopeMatrix, bySlope, { transposed: true })
    );
    const byIncidence = (parts[0].byIncidence + parts[1].byIncidence) * DEGREE;
    return Float64Array.of(byIncidence, ...mix(upper, lower), ...mix(lower, upper));
  }
  return {
    coefficients: (x) =>
      both(x, ([upper, lower], direction) => force(upper, direction) + force(lower, direction)),
    gradients: (x) => both(x, gradient),
  };
}

function thicknessConstraints(
  spline: ChordSpline,
  required: number,
): Pick<SupersonicAirfoil, "constraints" | "constraintJacobian"> {
  const points = spline.ordinates, count = 2 * points + 1;
  const stations = Array.from({ length: count }, (_, i) => spline.weights((i + 1) / (count + 1)));
  function linearize(x: ArrayLike<number>) {
    const { upper, lower } = splitDesign(x, points), thickness = subtractVectors(upper, lower);
    return { thickness, rows: [spline.weights(spline.peak(thickness)), ...stations] };
  }
  return {
    constraints(x) {
      const { thickness, rows } = linearize(x);
      return Float64Array.from(rows, (row, i) => (i === 0 ? required : 0) - dot(row, thickness));
    },
    constraintJacobian(x) {
      const { rows } = linearize(x);
      return tabulate(
        rows.length,
        count,
        (i, j) => j === 0 ? 0 : j <= points ? -rows[i][j - 1] : rows[i][j - 1 - points],
      );
    },
  };
}
