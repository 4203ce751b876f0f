// The horn's mesh, as grids of triangles that share unknowns along their common edges. A patch has
// the coordinates of the upper half, and stands for its mirror image under a second numbering.
import {
  type Mesh,
  type RectangleMesh,
  rectangleMesh,
  triangulate,
  type Unknowns,
} from "../finite_elements/mod.ts";

export const THROAT = 0.5, MOUTH = 3, FLARE_SEGMENTS = 7, RADIUS = 12.5;
const LENGTH = 5;
export const SEGMENT_LENGTH = LENGTH / FLARE_SEGMENTS;

export interface Patch {
  readonly triangles: Mesh;
  readonly edges: RectangleMesh["edges"];
  /** The numbering above the axis, and below it. */
  readonly halves: readonly Unknowns[];
}

export interface HornPatches {
  readonly duct: Patch;
  /** Each has the height 1, which the model's coefficients stretch to its half-widths. */
  readonly flare: readonly Patch[];
  /** A square in front of the mouth. */
  readonly front: Patch;
  /** From that square to the arc, which is its right edge. */
  readonly ring: Patch;
}

/** The patches, with `cells` cells from the axis to the wall. */
export function hornPatches(cells: number): HornPatches {
  const ductColumns = 5 * cells, layers = 4 * cells;
  const mouth = ductColumns + FLARE_SEGMENTS * cells, last = mouth + cells;
  const inner = (last + 1) * (2 * cells + 1), count = inner + layers * (4 * cells + 1);
  const onGrid = (column: number, row: number) => column * (2 * cells + 1) + cells + row;

  function patch(
    grid: RectangleMesh,
    columns: number,
    unknownAt: (column: number, row: number, side: number) => number,
  ): Patch {
    const halves = [1, -1].map((side) => {
      const index = new Int32Array(grid.coordinates.length / 2)
        .map((_, node) => unknownAt(node % (columns + 1), Math.floor(node / (columns + 1)), side));
      return { count, perNode: 1, index };
    });
    return { triangles: triangulate(grid), edges: grid.edges, halves };
  }
  const strip = (width: number, height: number, first: number, columns: number) =>
    patch(
      rectangleMesh(width, height, columns, cells),
      columns,
      (column, row, side) => onGrid(first + column, side * row),
    );
  function inRing(layer: number, ray: number, side: number): number {
    if (layer > 0) return inner + (layer - 1) * (4 * cells + 1) + 2 * cells + side * ray;
    return ray <= cells ? onGrid(last, side * ray) : onGrid(last + cells - ray, side * cells);
  }

  return {
    duct: strip(LENGTH, THROAT, 0, ductColumns),
    flare: Array.from(
      { length: FLARE_SEGMENTS },
      (_, i) => strip(SEGMENT_LENGTH, 1, ductColumns + i * cells, cells),
    ),
    front: strip(MOUTH, MOUTH, mouth, cells),
    ring: patch(bentToRing(rectangleMesh(1, 2, layers, 2 * cells)), layers, inRing),
  };
}

function bentToRing(grid: RectangleMesh): RectangleMesh {
  const { coordinates } = grid;
  for (let k = 0; k < coordinates.length; k += 2) {
    const outward = coordinates[k], around = coordinates[k + 1], angle = around * Math.PI / 4;
    const onSquare = (1 - outward) * MOUTH, onArc = outward * RADIUS;
    coordinates[k] = onSquare * Math.min(1, 2 - around) + onArc * Math.cos(angle);
    coordinates[k + 1] = onSquare * Math.min(1, around) + onArc * Math.sin(angle);
  }
  return grid;
}
