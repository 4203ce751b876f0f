// The reservoir's mesh. Its coordinates are x + 1 and z + 2, since the kit's grids start at 0.
import {
  boundaryOf,
  type ElementForm,
  type Mesh,
  nodeCount,
  nodePosition,
  type RectangleMesh,
  rectangleMesh,
  selectElements,
  triangulate,
} from "../finite_elements/mod.ts";

export const LEFT = -1, RIGHT = 2.5, BOTTOM = -2, BASIN_WIDTH = 2;
const NEAR = 1e-9;

export interface Basin {
  /** The cells in a unit of length. */
  readonly resolution: number;
  /** The whole rectangle around the reservoir. */
  readonly grid: RectangleMesh;
  /** The triangles that hold water. */
  readonly mesh: Mesh;
  /** The boundary, and the parts of it that are surface and that are inlet or wall. */
  readonly boundary: Mesh;
  readonly surface: Mesh;
  readonly closed: Mesh;
  /** The x and z of every node of the grid. */
  readonly positions: readonly Float64Array[];
}

export function isWater(x: number, z: number): boolean {
  if (x < 0) return z > -0.5;
  return x < BASIN_WIDTH || z < -1.5 || (z > -1 && z < -0.5);
}

export function basinOf(resolution: number): Basin {
  const [width, depth] = [RIGHT - LEFT, -BOTTOM];
  const grid = rectangleMesh(width, depth, width * resolution, depth * resolution);
  const mesh = triangulate(selectElements(grid, ([x, y]) => isWater(x + LEFT, y + BOTTOM)));
  const boundary = boundaryOf(mesh);
  return {
    resolution,
    grid,
    mesh,
    boundary,
    surface: selectElements(boundary, ([, y]) => y > depth - NEAR),
    closed: selectElements(boundary, ([x, y]) => y < depth - NEAR && x < width - NEAR),
    positions: Array.from({ length: nodeCount(grid) }, (_, node) => {
      const [x, y] = nodePosition(grid, node);
      return Float64Array.of(x + LEFT, y + BOTTOM);
    }),
  };
}

/** ∫ (w·∇u)·v for one pass over the triangles, with two components of w for each in turn. */
export function convectionByElement(velocity: Float64Array): ElementForm {
  let next = 0;
  return (corners, local) => {
    const wx = velocity[next++], wz = velocity[next++];
    for (let b = 0; b < 3; b++) {
      const p = 2 * ((b + 1) % 3), q = 2 * ((b + 2) % 3);
      const entry = (wx * (corners[p + 1] - corners[q + 1]) + wz * (corners[q] - corners[p])) / 6;
      local[b] = local[b + 3] = local[b + 6] = entry;
    }
  };
}
