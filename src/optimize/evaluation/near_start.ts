import { randomStream, type SeedOptions } from "../../random/mod.ts";
import { type Box, projectOnto } from "../box.ts";

const ATTEMPTS = 40;

/**
 * Points to try in turn when the start fails: near it at first, and then ever farther, in opposite
 * pairs. `scale` is the typical size of each variable.
 */
export function* pointsAround(
  x0: Float64Array,
  box: Box,
  scale: Float64Array,
  { seed }: SeedOptions = {},
): Generator<Float64Array> {
  const stream = randomStream(seed).split("start");
  for (let pair = 0; pair < ATTEMPTS / 2; pair++) {
    const reach = Math.min(1e-3 * 3 ** pair, 1 + pair / 5);
    const offset = stream.uniforms(x0.length).map((draw, i) => {
      const width = box.upper[i] - box.lower[i];
      const size = width < Infinity ? width / 2 : Math.max(scale[i], Math.abs(x0[i]));
      return (2 * draw - 1) * reach * size;
    });
    for (const sign of [1, -1]) {
      // Bouncing off a bound keeps the point away from it, which is where models tend to fail.
      const bounced = x0.map((entry, i) => {
        const moved = entry + sign * offset[i];
        const inside = Math.min(Math.max(moved, box.lower[i]), box.upper[i]);
        return inside + (inside - moved) / 2;
      });
      yield projectOnto(box, bounced);
    }
  }
}
