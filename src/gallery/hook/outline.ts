// A hook's outline: an inner and an outer radius, each a spline over the angle from the clamp.
import { checkedVector, dot } from "../../linalg/mod.ts";
import { ChordSpline } from "../airfoil/spline.ts";

export const KNOTS = 13;
export const SWEEP = 1.5 * Math.PI;

/** The weights of the knots' radii at the ends of so many equal arcs. */
export function stationWeights(arcs: number): Float64Array[] {
  const spline = new ChordSpline(KNOTS - 2, "natural");
  const places = Array.from({ length: KNOTS - 2 }, (_, j) => (j + 1) / (KNOTS - 1));
  return Array.from({ length: arcs + 1 }, (_, k) => {
    // That spline vanishes at both ends, so it is added to the line between them.
    const interior = spline.weights(k / arcs), last = k / arcs - dot(interior, places);
    return Float64Array.of(1 - last - interior.reduce((a, b) => a + b), ...interior, last);
  });
}

/** The radii at stations. */
export function radiiOf(
  x: ArrayLike<number>,
  stations: readonly Float64Array[],
): { inner: number; outer: number }[] {
  const design = checkedVector("The design", x, 2 * KNOTS);
  const inner = design.subarray(0, KNOTS), outer = design.subarray(KNOTS);
  return stations.map((weights) => ({ inner: dot(weights, inner), outer: dot(weights, outer) }));
}

/** Adds to a gradient the derivatives by the two radii of a station. */
export function addStationSlopes(
  gradient: Float64Array,
  weights: Float64Array,
  byInner: number,
  byOuter: number,
): Float64Array {
  weights.forEach((weight, j) => {
    gradient[j] += weight * byInner;
    gradient[KNOTS + j] += weight * byOuter;
  });
  return gradient;
}
