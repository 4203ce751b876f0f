import type { SeedOptions } from "../stream.ts";
import { designIn, type DesignSpace } from "./space.ts";

/** Independent points. A longer design with the same seed begins with the shorter one. */
export function randomDesign(
  space: DesignSpace,
  count: number,
  options: SeedOptions = {},
): Float64Array[] {
  return designIn(
    space,
    count,
    options,
    (dimension, random) => Array.from({ length: count }, () => random.uniforms(dimension)),
  );
}
