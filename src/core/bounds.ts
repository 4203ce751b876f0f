import { InputError } from "./errors.ts";

/** A box. An entry may be infinite where the method allows that. */
export interface Bounds {
  /** The least value of each variable. */
  readonly lower: ArrayLike<number>;
  /** The greatest value of each variable. */
  readonly upper: ArrayLike<number>;
}

/** A copy of the bounds, checked to be in order, of the given length and, if asked, finite. */
export function checkedBounds(
  bounds: Bounds,
  { length, finite = false }: { readonly length?: number; readonly finite?: boolean } = {},
): { readonly lower: Float64Array; readonly upper: Float64Array } {
  const { lower, upper } = bounds ?? {};
  if (typeof lower?.length !== "number" || typeof upper?.length !== "number") {
    throw new InputError("invalid_argument", "bounds must have the arrays lower and upper.");
  }
  const expected = length ?? lower.length;
  if (lower.length !== expected || upper.length !== expected) {
    throw new InputError(
      "shape_mismatch",
      `There are ${lower.length} lower and ${upper.length} upper bounds for ${expected} variables.`,
    );
  }
  for (let i = 0; i < expected; i++) {
    const low = lower[i], high = upper[i], range = `Variable ${i} is bounded by ${low} and ${high}`;
    const numbers = typeof low === "number" && typeof high === "number";
    if (!(numbers && low <= high && low < Infinity && high > -Infinity)) {
      throw new InputError("invalid_argument", `${range}, which leaves it no value.`);
    }
    if (finite && !Number.isFinite(high - low)) {
      throw new InputError("not_finite", `${range}, but this method needs finite bounds.`);
    }
  }
  return { lower: Float64Array.from(lower), upper: Float64Array.from(upper) };
}
