// The regressor of one group of nodes, and the range in which it was trained.
import { InputError, short } from "../../../core/mod.ts";
import { dot, maxNorm, subtractVectors } from "../../../linalg/mod.ts";
import type { Features } from "./features.ts";
import type { Neighborhood, StencilOptions } from "./types.ts";

/** The correction at a node, from what is around it. */
export interface LocalLaw {
  value(around: Neighborhood): number;
  /** The derivatives by the state at each point. */
  slopes(around: Neighborhood): Float64Array;
  /** The feature that is furthest outside the samples' range. */
  excursion(around: Neighborhood): Excursion;
  readonly warnings: readonly string[];
}

export interface Excursion {
  /** How far outside, as a fraction of the range. */
  readonly size: number;
  describe(): string;
}

export const NO_EXCURSION: Excursion = { size: 0, describe: () => "" };

const ROUNDING = 1e-13;
const DIFFERENCE_STEP = 1e-6;

export async function fitLocalLaw(
  samples: readonly Neighborhood[],
  values: Float64Array,
  features: Features,
  regressor: StencilOptions["regressor"],
): Promise<LocalLaw> {
  const points = samples.map(features.of), { length } = points[0];
  const featuresOf = (around: Neighborhood) => checkLength(features.of(around), length);
  points.forEach((point) => checkLength(point, length));
  const extreme = (pick: (a: number, b: number) => number) =>
    points[0].map((first, a) => points.reduce((most, point) => pick(most, point[a]), first));
  const lower = extreme(Math.min), upper = extreme(Math.max), range = subtractVectors(upper, lower);
  const varying = [...range.keys()].filter((a) => range[a] > ROUNDING * Math.abs(upper[a]));
  if (varying.length === 0) {
    const message = "No feature differs among the sampled stencils, so nothing can be learnt.";
    throw new InputError("invalid_argument", message);
  }
  const shown = (point: Float64Array) => Float64Array.from(varying, (a) => point[a]);
  const units = range.map((width, a) => varying.includes(a) ? width : Math.abs(upper[a]) || 1);
  const surrogate = await regressor(points.map(shown), values);
  if (typeof surrogate?.value !== "function") {
    throw new InputError("invalid_argument", "regressor must return a surrogate.");
  }
  const largest = samples.reduce((most, { state }) => Math.max(most, maxNorm(state)), 0);
  const step = DIFFERENCE_STEP * (largest || 1);
  return {
    warnings: surrogate.warnings ?? [],
    value: (around) => surrogate.value(shown(featuresOf(around))),
    // Only the features are differenced, since a regressor may jump.
    slopes(around) {
      const here = shown(featuresOf(around)), gradient = surrogate.gradient(here);
      return around.state.map((value, place) => {
        const moved = featuresOf({ ...around, state: around.state.with(place, value + step) });
        return dot(gradient, subtractVectors(shown(moved), here)) / step;
      });
    },
    excursion(around) {
      const point = featuresOf(around);
      const sizes = point.map((x, a) => Math.max(lower[a] - x, x - upper[a], 0) / units[a]);
      const size = maxNorm(sizes), a = sizes.indexOf(size);
      const describe = () =>
        `${features.name(a, around.state.length)} is ${short(point[a])}, but was sampled from ` +
        `${short(lower[a])} to ${short(upper[a])}`;
      return { size, describe };
    },
  };
}

function checkLength(point: Float64Array, length: number): Float64Array {
  if (point.length === length) return point;
  const message = `features gave ${length} numbers at one node, and ${point.length} at another.`;
  throw new InputError("shape_mismatch", message);
}

const NOTABLE_EXCURSION = 0.05;

export function excursionWarnings({ size, describe }: Excursion): string[] {
  if (size <= NOTABLE_EXCURSION) return [];
  return [`The solution leaves the range of the training data, and may be wrong: ${describe()}.`];
}
