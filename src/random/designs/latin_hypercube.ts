import type { SeedOptions } from "../stream.ts";
import { designIn, type DesignSpace } from "./space.ts";

/**
 * Points of which one lies in each of `count` equally likely slices of every variable (McKay,
 * Beckman and Conover, 1979).
 *
 * @example
 * ```ts
 * import { latinHypercube } from "@abridge/mor/random";
 *
 * const points = latinHypercube({ lower: [0, -1], upper: [1, 1] }, 20, { seed: 3 });
 * ```
 */
export function latinHypercube(
  space: DesignSpace,
  count: number,
  options: SeedOptions = {},
): Float64Array[] {
  return designIn(space, count, options, (dimension, random) => {
    const slices = Array.from({ length: dimension }, () => random.permutation(count));
    return Array.from(
      { length: count },
      (_, k) => random.uniforms(dimension).map((offset, i) => (slices[i][k] + offset) / count),
    );
  });
}
