import { type DenseMatrix, fromColumns, transpose } from "../../linalg/mod.ts";
import { ChordSpline } from "../airfoil/spline.ts";

/**
 * The matrix from the values at `count` evenly spaced knots, the first at the root and the last at
 * the tip, to their cubic spline at the given shares of the half span. It takes at least 4 knots.
 */
export function spanSpline(count: number, places: readonly number[]): DenseMatrix {
  const spline = new ChordSpline(count - 2, "not-a-knot");
  return transpose(fromColumns(places.map((place) => {
    const inner = spline.weights(place);
    // The line through the two ends carries what the spline, which vanishes there, cannot.
    const tip = inner.reduce((left, weight, k) => left - weight * (k + 1) / (count - 1), place);
    return [inner.reduce((left, weight) => left - weight, 1 - tip), ...inner, tip];
  })));
}
