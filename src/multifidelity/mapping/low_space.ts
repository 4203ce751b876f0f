import { InputError } from "../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  multiplyVector,
  subtractVectors,
  tabulate,
} from "../../linalg/mod.ts";
import { type Box, boxOf, fatal } from "../../optimize/mod.ts";
import type { LowVariables } from "../problem.ts";

/** The checked variables of the cheap models. */
export interface LowSpace {
  readonly box: Box;
  /** The typical size of each. */
  readonly scale: Float64Array;
  /** Whether the map is fitted as the search goes on. */
  readonly fits: boolean;
  /** The map before any fitting; nothing where it fails. It may leave the box. */
  map(x: Float64Array): Float64Array | undefined;
}

export function lowSpaceOf(variables: LowVariables, x0: Float64Array): LowSpace {
  const { map, y0, bounds, fit = map === undefined } = variables ?? {};
  if ((map === undefined) === (y0 === undefined)) {
    throw new InputError("invalid_argument", "lowVariables must have either map or y0.");
  }
  if (map !== undefined && typeof map !== "function") {
    throw new InputError("invalid_argument", "lowVariables.map must be a function.");
  }
  const name = map ? "lowVariables.map at x0" : "lowVariables.y0";
  const start = checkedVector(name, map ? map(x0.slice()) : y0!);
  if (start.length === 0) throw new InputError("invalid_argument", `${name} must not be empty.`);
  const box = boxOf(bounds, start.length);
  const scale = start.map((entry, j) =>
    Math.min(Math.max(1, Math.abs(entry)), box.upper[j] - box.lower[j] || 1)
  );
  return { box, scale, fits: fit, map: map ? guarded(map, start.length) : resampling(x0, start) };
}

/** A map that throws or is not finite fails like the cheap model itself. */
function guarded(map: NonNullable<LowVariables["map"]>, length: number): LowSpace["map"] {
  return (x) => {
    let y: Float64Array;
    try {
      y = Float64Array.from(map(x.slice()));
    } catch {
      return undefined;
    }
    if (y.length === length) return y.every(Number.isFinite) ? y : undefined;
    const message = `lowVariables.map gave ${length} numbers at x0, but then ${y.length}.`;
    throw fatal(new InputError("shape_mismatch", message));
  };
}

/** The first guess at an unknown map: both designs sample one curve at evenly spaced stations. */
function resampling(x0: Float64Array, y0: Float64Array): LowSpace["map"] {
  const n = x0.length, m = y0.length;
  const weights = tabulate(
    m,
    n,
    (j, i) => m === 1 ? 1 / n : Math.max(1 - Math.abs(j * (n - 1) / (m - 1) - i), 0),
  );
  return (x) => addVectors(y0, multiplyVector(weights, subtractVectors(x, x0)));
}
