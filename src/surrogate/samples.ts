import { checkNonNegative, checkPositive, InputError } from "../core/mod.ts";
import { checkedVector, type DenseMatrix, fromColumns, transpose } from "../linalg/mod.ts";
import type { SamplePoints, SampleValues } from "./surrogate.ts";

/** The affine map that takes a set of points into [−1, 1]ⁿ. */
export interface Scaling {
  readonly center: Float64Array;
  /** Half the range of each entry, or 1 for one that does not vary. */
  readonly radius: Float64Array;
}

/** Checked copies of the user's samples. */
export interface Samples {
  readonly points: readonly Float64Array[];
  /** For each point, its outputs. */
  readonly values: readonly Float64Array[];
  readonly inputs: number;
  readonly outputs: number;
  readonly scaling: Scaling;
}

export function checkedPoints(points: SamplePoints): Float64Array[] {
  if (!Array.isArray(points) || points.length === 0) {
    throw new InputError("invalid_argument", "points must be an array of at least one point.");
  }
  return checkedRows("points", points);
}

function checkedRows(name: string, rows: readonly ArrayLike<number>[]): Float64Array[] {
  const { length } = checkedVector(`${name}[0]`, rows[0]);
  if (length === 0) throw new InputError("shape_mismatch", `${name}[0] has no entries.`);
  return Array.from(rows, (row, i) => checkedVector(`${name}[${i}]`, row, length));
}

export function checkedSamples(givenPoints: SamplePoints, givenValues: SampleValues): Samples {
  const points = checkedPoints(givenPoints);
  checkOneEach("values", givenValues, points.length);
  const values = typeof givenValues[0] === "object"
    ? checkedRows("values", givenValues as readonly ArrayLike<number>[])
    : Array.from(
      checkedVector("values", givenValues as ArrayLike<number>),
      (value) => Float64Array.of(value),
    );
  const inputs = points[0].length, outputs = values[0].length;
  return { points, values, inputs, outputs, scaling: scalingOf(points) };
}

export function checkOneEach(name: string, list: ArrayLike<unknown>, points: number): void {
  if (list?.length === points) return;
  throw new InputError(
    "shape_mismatch",
    `There are ${points} points, but ${list?.length ?? "no"} ${name}.`,
  );
}

/** A number for each of `count` things, from one for all or from a list. */
export function oneOrEach(
  name: string,
  given: number | ArrayLike<number>,
  count: number,
  sign: "positive" | "nonNegative",
): Float64Array {
  const check = sign === "positive" ? checkPositive : checkNonNegative;
  if (typeof given !== "object") return new Float64Array(count).fill(check(name, given));
  return checkedVector(name, given, count).map((entry, i) => check(`${name}[${i}]`, entry));
}

export function scalingOf(points: readonly Float64Array[]): Scaling {
  const lower = points[0].slice(), upper = points[0].slice();
  for (const point of points) {
    for (let a = 0; a < point.length; a++) {
      lower[a] = Math.min(lower[a], point[a]);
      upper[a] = Math.max(upper[a], point[a]);
    }
  }
  const center = lower.map((low, a) => low / 2 + upper[a] / 2);
  const radius = lower.map((low, a) => {
    const half = upper[a] / 2 - low / 2, size = Math.abs(center[a]);
    // Stretching a range of a few rounding errors would turn them into a signal.
    return half > 4 * Number.EPSILON * size ? half : Math.max(size, 1);
  });
  return { center, radius };
}

/** (x − center)/radius. */
export function scaled(
  { center, radius }: Scaling,
  x: Float64Array,
  into: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let a = 0; a < x.length; a++) into[a] = (x[a] - center[a]) / radius[a];
  return into;
}

/** The matrix with a row for each sample. */
export function fromRows(rows: readonly ArrayLike<number>[]): DenseMatrix {
  return transpose(fromColumns(rows));
}
