import { type Bounds, checkedBounds, checkInteger, InputError } from "../../core/mod.ts";
import type { Distribution } from "../distributions/distribution.ts";
import { type RandomStream, randomStream, type SeedOptions } from "../stream.ts";

/** Where points are placed: uniformly in a finite box, or by a distribution for each variable. */
export type DesignSpace = Bounds | readonly Distribution[];

/** Places points in the unit cube with `fill`, and carries them to the space. */
export function designIn(
  space: DesignSpace,
  count: number,
  { seed }: SeedOptions,
  fill: (dimension: number, random: RandomStream) => Float64Array[],
): Float64Array[] {
  checkInteger("count", count);
  const quantiles = quantilesOf(space);
  return fill(quantiles.length, randomStream(seed))
    .map((point) => point.map((share, i) => quantiles[i](share)));
}

function quantilesOf(space: DesignSpace): ((share: number) => number)[] {
  if (Array.isArray(space)) {
    return space.map((distribution: Distribution, i) => {
      if (typeof distribution?.quantile === "function") return (p) => distribution.quantile(p);
      throw new InputError("invalid_argument", `Entry ${i} of the space is not a distribution.`);
    });
  }
  const { lower, upper } = checkedBounds(space as Bounds, { finite: true });
  return Array.from(lower, (low, i) => (p) => Math.min(low + p * (upper[i] - low), upper[i]));
}
