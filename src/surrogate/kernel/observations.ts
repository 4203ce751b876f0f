import { InputError } from "../../core/mod.ts";
import { checkedVector, meanOf } from "../../linalg/mod.ts";
import { checkOneEach, type Samples } from "../samples.ts";

/**
 * For each point, the gradient there, or `null` if it is unknown. With several outputs, an array
 * of the gradient of each.
 */
export type SampleGradients = readonly (
  | ArrayLike<number>
  | readonly ArrayLike<number>[]
  | null
  | undefined
)[];

/** What is known at one point. */
export interface Observation {
  readonly point: Float64Array;
  readonly values: Float64Array;
  /** One for each output. */
  readonly gradients?: readonly Float64Array[];
  /** What its diagonal entries of the kernel matrix gain. */
  readonly noise: number;
}

/** Closer than this share of every input's range, a smooth kernel cannot tell two points apart. */
const RESOLUTION = 1e-7;

/** The samples point by point. Those that are free of noise and coincide become their mean. */
export function observationsOf(
  samples: Samples,
  noise: Float64Array,
  gradients?: SampleGradients,
  { merge = true }: { readonly merge?: boolean } = {},
): Observation[] {
  if (gradients !== undefined) checkOneEach("gradients", gradients, samples.points.length);
  const groups: Observation[][] = [], { radius } = samples.scaling;
  samples.points.forEach((point, i) => {
    const observation = {
      point,
      values: samples.values[i],
      gradients: checkedGradients(`gradients[${i}]`, gradients?.[i], samples),
      noise: noise[i],
    };
    const twins = !merge || noise[i] > 0
      ? undefined
      : groups.find((group) => group[0].noise === 0 && coincide(group[0].point, point, radius));
    if (twins) twins.push(observation);
    else groups.push([observation]);
  });
  return groups.map((group) => group.length === 1 ? group[0] : merged(group));
}

function coincide(x: Float64Array, y: Float64Array, radius: Float64Array): boolean {
  for (let a = 0; a < x.length; a++) {
    if (Math.abs(x[a] - y[a]) > 2 * RESOLUTION * radius[a]) return false;
  }
  return true;
}

function merged(group: readonly Observation[]): Observation {
  const known = group.flatMap(({ gradients }) => gradients ? [gradients] : []);
  return {
    point: meanOf(group.map(({ point }) => point)),
    values: meanOf(group.map(({ values }) => values)),
    gradients: known[0]?.map((_, output) => meanOf(known.map((each) => each[output]))),
    noise: 0,
  };
}

function checkedGradients(
  name: string,
  given: SampleGradients[number],
  { inputs, outputs }: Samples,
): Float64Array[] | undefined {
  if (given === null || given === undefined) return undefined;
  const nested = typeof given[0] === "object";
  const rows = (nested ? given : [given]) as readonly ArrayLike<number>[];
  if (rows.length !== outputs) {
    throw new InputError(
      "shape_mismatch",
      `${name} must hold a gradient for each of the ${outputs} outputs, but holds ${rows.length}.`,
    );
  }
  return rows.map((row, k) => checkedVector(nested ? `${name}[${k}]` : name, row, inputs));
}
