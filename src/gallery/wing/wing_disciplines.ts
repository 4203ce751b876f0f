// The two halves of the aerostructural wing. They exchange splines along the span in place of
// fields, so that any lattice fits any beam. Forces are in kN, angles in degrees, and walls in mm.
import {
  addVectors,
  type DenseMatrix,
  dot,
  identity,
  leastSquares,
  multiply,
  multiplyVector,
  scaleDiagonally,
  tabulate,
} from "../../linalg/mod.ts";
import { boxBeam } from "./box_beam.ts";
import { spanSpline } from "./span_spline.ts";
import * as aircraft from "./turboprop.ts";
import { vortexLattice } from "./vortex_lattice.ts";

/** A discipline's outputs and then its inequalities, from its x and y. */
export type WingAnalysis = (x: Float64Array, y: Float64Array) => Float64Array;

const { ALUMINIUM, BOX, chordAt, DYNAMIC_PRESSURE, HALF_SPAN } = aircraft;
const DEGREE = Math.PI / 180, KS_SHARPNESS = 50;

/** From the spline of the lift per metre to its values. The factor is its known decay at the tip. */
function liftSpline(knots: number, places: readonly number[]): DenseMatrix {
  const rows = Float64Array.from(places, (place) => Math.sqrt(1 - place * place));
  return scaleDiagonally(spanSpline(knots, places), { rows });
}

/** The elastic twist is zero at the root, which so needs no coefficient. */
function twistSpline(knots: number, places: readonly number[]): DenseMatrix {
  const whole = spanSpline(knots, places);
  return tabulate(places.length, knots - 1, (i, j) => whole.get(i, j + 1));
}

/** The matrix from values to the coefficients that fit them best, each value counting for its width. */
function fitOf(spline: DenseMatrix, widths: readonly number[]): DenseMatrix {
  const rows = Float64Array.from(widths, Math.sqrt);
  const weighted = [spline, identity(widths.length)].map((each) => scaleDiagonally(each, { rows }));
  return leastSquares(weighted[0], weighted[1]);
}

/**
 * From the incidence and the built-in twists, and the elastic twist's spline, to the splines of the
 * lift and of its nose-up torque about the box's axis, and the whole wing's lift and drag.
 */
export function aerodynamics(
  mesh: { readonly strips: number; readonly panels: number },
  twists: number,
  knots: number,
): WingAnalysis {
  const theory = vortexLattice(aircraft.planform(), { ...mesh, mach: aircraft.MACH });
  const { strips } = theory, pressure = DYNAMIC_PRESSURE / 1000;
  const places = strips.map(({ y }) => y / HALF_SPAN);
  const widths = strips.map(({ inner, outer }) => outer.y - inner.y);
  const built = theory.twistMatrix(twists + 1), elastic = twistSpline(knots, places);
  const fit = fitOf(liftSpline(knots, places), widths);
  const friction = strips.reduce((sum, { chord }, i) => {
    const turbulentPlate = 0.074 / (aircraft.REYNOLDS_PER_METRE * chord) ** 0.2;
    return sum + 4 * turbulentPlate * chord * widths[i];
  }, 0);
  const perMetre = (loads: Float64Array) => loads.map((load, i) => pressure * load / widths[i]);
  return (x, y) => {
    const stations = x.map((twist, k) => x[0] + (k > 0 ? twist : 0));
    const angles = addVectors(multiplyVector(built, stations), multiplyVector(elastic, y), DEGREE)
      .map((angle) => angle - aircraft.ZERO_LIFT_ANGLE);
    const lifts = multiplyVector(theory.liftMatrix, angles);
    const torques = multiplyVector(theory.momentMatrix, angles)
      .map((moment, i) => moment + lifts[i] * (BOX.axis - 0.25) * strips[i].chord);
    return Float64Array.of(
      ...multiplyVector(fit, perMetre(lifts)),
      ...multiplyVector(fit, perMetre(torques)),
      2 * pressure * lifts.reduce((sum, lift) => sum + lift),
      pressure * (dot(angles, multiplyVector(theory.dragMatrix, angles)) + friction),
    );
  };
}

/**
 * From the skins and then the spars of each bay, and the splines of the loads, to the elastic twist's
 * spline, the weight of both boxes and the tip's deflection in metres. The inequalities bound the
 * stress in the skins and in the spars, of the inner and of the outer half.
 */
export function structure(count: number, bays: number, knots: number): WingAnalysis {
  const length = HALF_SPAN / count,
    each = <T>(at: (e: number) => T) => Array.from({ length: count }, (_, e) => at(e));
  const chords = each((e) => chordAt((e + 0.5) / count));
  const loadSpline = elementLoads(count, knots);
  const fit = fitOf(twistSpline(knots, each((e) => (e + 1) / count)), each(() => 1));
  const camber = DYNAMIC_PRESSURE * aircraft.SECTION_MOMENT / Math.sqrt(1 - aircraft.MACH ** 2);
  return (x, y) => {
    const elements = chords.map((chord, e) => {
      const bay = Math.floor(e * bays / count), skin = x[bay] / 1000, spar = x[bays + bay] / 1000;
      return { length, width: BOX.width * chord, height: BOX.height * chord, skin, spar };
    });
    const lifts = multiplyVector(loadSpline, y.subarray(0, knots));
    const torques = multiplyVector(loadSpline, y.subarray(knots))
      .map((torque, e) => torque + camber * chords[e] ** 2 * length);
    const beam = boxBeam(elements, { lifts, torques }, ALUMINIUM);
    const middle = Math.ceil(bays / 2) * count / bays;
    const limits = [[beam.skinStresses], [beam.frontStresses, beam.rearStresses]].flatMap((walls) =>
      [[0, middle], [middle, count]].map(([from, to]) =>
        smoothMaximum(
          walls.flatMap((wall) => [...wall.subarray(from, to)]).map((stress) =>
            stress / ALUMINIUM.limit - 1
          ),
        )
      )
    );
    return Float64Array.of(
      ...multiplyVector(fit, beam.twists.subarray(1)).map((twist) => twist / DEGREE),
      2 * ALUMINIUM.weight * beam.volume / 1000,
      beam.deflections[count],
      ...limits,
    );
  };
}

/** From a load's spline to the newtons on each element, by the midpoint rule on eighths. */
function elementLoads(count: number, knots: number): DenseMatrix {
  const points = 8 * count, places = Array.from({ length: points }, (_, k) => (k + 0.5) / points);
  const sums = tabulate(count, points, (e, k) => k >> 3 === e ? 1000 * HALF_SPAN / points : 0);
  return multiply(sums, liftSpline(knots, places));
}

/** The function of Kreisselmeier and Steinhauser (1979), which is never below the maximum. */
function smoothMaximum(values: readonly number[]): number {
  const largest = Math.max(...values);
  const sum = values.reduce(
    (total, value) => total + Math.exp(KS_SHARPNESS * (value - largest)),
    0,
  );
  return largest + Math.log(sum) / KS_SHARPNESS;
}
