import { checkInteger } from "../../core/mod.ts";
import type { SeedOptions } from "../stream.ts";
import { designIn, type DesignSpace } from "./space.ts";

/** Options of {@link voronoiDesign}. */
export interface VoronoiOptions extends SeedOptions {
  /** The number of Lloyd iterations. Default: 40. */
  readonly iterations?: number;
}

const CLOUD_PER_POINT = 50;
const LEAST_CLOUD = 2000;

/**
 * Evenly spread points, each near the centroid of its own Voronoi cell in the unit cube (Du, Faber
 * and Gunzburger, 1999), by Lloyd's iteration on fresh random clouds. The time grows with `count`².
 * In many dimensions the points keep away from the faces.
 */
export function voronoiDesign(
  space: DesignSpace,
  count: number,
  options: VoronoiOptions = {},
): Float64Array[] {
  const iterations = checkInteger("iterations", options.iterations ?? 40);
  return designIn(space, count, options, (dimension, random) => {
    const points = Array.from({ length: count }, () => random.uniforms(dimension));
    const cloud = count && Math.max(CLOUD_PER_POINT * count, LEAST_CLOUD);
    for (let iteration = 0; iteration < iterations; iteration++) {
      const sums = points.map(() => new Float64Array(dimension)), members = new Int32Array(count);
      for (let k = 0; k < cloud; k++) {
        const sample = random.uniforms(dimension), cell = nearest(points, sample);
        for (let i = 0; i < dimension; i++) sums[cell][i] += sample[i];
        members[cell]++;
      }
      members.forEach((size, cell) => {
        if (size > 0) points[cell] = sums[cell].map((sum) => sum / size);
      });
    }
    return points;
  });
}

function nearest(points: readonly Float64Array[], sample: Float64Array): number {
  let best = 0, least = Infinity;
  for (let k = 0; k < points.length; k++) {
    const point = points[k];
    let square = 0;
    for (let i = 0; i < point.length && square < least; i++) square += (point[i] - sample[i]) ** 2;
    if (square < least) {
      best = k;
      least = square;
    }
  }
  return best;
}
