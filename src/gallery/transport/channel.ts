// The channel [0, 1] × [0, 0.4], whole or with a step, that the transport models and winds share.
import { checkChoice, checkInteger, InputError } from "../../core/mod.ts";
import {
  type Mesh,
  type RectangleMesh,
  rectangleMesh,
  selectElements,
} from "../finite_elements/mod.ts";

/** The shape and the mesh of the channel [0, 1] × [0, 0.4]. */
export interface ChannelOptions {
  /** `"step"` leaves out [0, 0.2) × [0, 0.2). Default: `"channel"`. */
  readonly domain?: "channel" | "step";
  /** The cells along x and y. Default: 88 × 44 (4005 nodes); for the step, 80 × 32 (2417 nodes). */
  readonly cells?: readonly [number, number];
}

export const LENGTH = 1, HEIGHT = 0.4, STEP = 0.2;

export function channelMesh(
  options: ChannelOptions,
): { grid: RectangleMesh; mesh: Mesh; cellSize: number } {
  const stepped =
    checkChoice("domain", options.domain ?? "channel", ["channel", "step"]) === "step";
  const cells = options.cells ?? (stepped ? [80, 32] : [88, 44]);
  const [columns, rows] = [0, 1].map((d) => checkInteger(`cells[${d}]`, cells[d], 2));
  if (stepped && (columns % 5 !== 0 || rows % 2 !== 0)) {
    throw new InputError(
      "invalid_argument",
      `${columns} × ${rows} cells do not follow the step. They must be multiples of 5 and of 2.`,
    );
  }
  const grid = rectangleMesh(LENGTH, HEIGHT, columns, rows);
  const mesh = selectElements(grid, ([x, y]) => !stepped || x > STEP || y > STEP);
  return { grid, mesh, cellSize: Math.max(LENGTH / columns, HEIGHT / rows) };
}
