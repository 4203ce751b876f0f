import { gaussLegendre } from "../../linalg/mod.ts";
import type { Unknowns } from "../finite_elements/mod.ts";
import { type Basin, BOTTOM, isWater, LEFT, RIGHT } from "./basin.ts";

/** Beyond this many widths, a Gaussian has less than 2e-8 of its mass. */
const REACH = 6;

/**
 * The load of a Gaussian of unit mass, as a function of its centre. It may be narrower than a cell,
 * and the kit's three points a triangle would then make a likelihood ripple with the mesh.
 */
export function gaussianLoad(
  { resolution }: Basin,
  { count, index }: Unknowns,
  width: number,
): (x: number, z: number) => Float64Array {
  const spread = width * resolution, rule = gaussLegendre(1 + Math.ceil(2.25 / spread));
  const columns = (RIGHT - LEFT) * resolution, rows = -BOTTOM * resolution;
  // A product rule collapsed onto the triangle 0 ≤ across ≤ along ≤ 1, in units of a cell.
  const points = rule.flatMap(({ node: along, weight }) =>
    rule.map((other) => ({
      along,
      across: along * other.node,
      weight: along * weight * other.weight / (2 * Math.PI * spread ** 2),
    }))
  );
  const span = (centre: number, cells: number) => [
    Math.max(0, Math.floor(centre - REACH * spread)),
    Math.min(cells, Math.ceil(centre + REACH * spread)),
  ];
  return (x, z) => {
    const load = new Float64Array(count),
      u = (x - LEFT) * resolution,
      v = (z - BOTTOM) * resolution;
    const share = (node: number, amount: number) =>
      index[node] >= 0 && (load[index[node]] += amount);
    function addTriangle(first: number, second: number, toAlong: number, toAcross: number): void {
      let total = 0, alongMoment = 0, acrossMoment = 0;
      for (const { along, across, weight } of points) {
        const squared = (along - toAlong) ** 2 + (across - toAcross) ** 2;
        const amount = weight * Math.exp(-squared / (2 * spread * spread));
        total += amount;
        alongMoment += amount * along;
        acrossMoment += amount * across;
      }
      share(first, total - alongMoment);
      share(second, alongMoment - acrossMoment);
      share(first + columns + 2, acrossMoment);
    }
    const [left, right] = span(u, columns), [bottom, top] = span(v, rows);
    for (let j = bottom; j < top; j++) {
      for (let i = left; i < right; i++) {
        if (!isWater((i + 0.5) / resolution + LEFT, (j + 0.5) / resolution + BOTTOM)) continue;
        const corner = i + j * (columns + 1);
        addTriangle(corner, corner + 1, u - i, v - j);
        addTriangle(corner, corner + columns + 1, v - j, u - i);
      }
    }
    return load;
  };
}
