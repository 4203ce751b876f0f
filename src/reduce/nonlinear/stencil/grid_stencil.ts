import { checkInteger, checkNumber, InputError } from "../../../core/mod.ts";

/** A node, counted from 0, or a place beyond the boundary with a fixed value or that of an input. */
export type StencilPoint = number | { readonly value: number } | { readonly input: number };

/** For each node, the points that its equation reads. Like nodes list theirs in the same order. */
export type Stencil = readonly (readonly StencilPoint[])[];

/** What lies beyond one end of an axis: a fixed value, that of an input, or the last node again. */
export type GridEnd = number | { readonly input: number } | "insulated";

/** Options of {@link gridStencil}. */
export interface GridStencilOptions {
  /**
   * The steps from a node to its points, with an entry for each axis. Default: the node, and then
   * one step down and one up along each axis.
   */
  readonly offsets?: readonly (readonly number[])[];
  /** For each axis, its lower and upper end, or one setting for both. Default: `"insulated"`. */
  readonly boundaries?: readonly (GridEnd | readonly [GridEnd, GridEnd] | "periodic")[];
}

type Axis = readonly [GridEnd, GridEnd] | "periodic";

/** The stencil of a rectangular grid with `shape` nodes along its axes. The first runs fastest. */
export function gridStencil(shape: readonly number[], options: GridStencilOptions = {}): Stencil {
  if (!Array.isArray(shape) || shape.length === 0) {
    throw new InputError("invalid_argument", "shape must list the number of nodes on each axis.");
  }
  shape.forEach((size, axis) => checkInteger(`shape[${axis}]`, size, 1));
  const { offsets = star(shape.length), boundaries = shape.map(() => "insulated" as const) } =
    options;
  const checkAxes = (name: string, list: readonly unknown[]) => {
    if (list?.length === shape.length) return;
    const message = `${name} must have an entry for each of the ${shape.length} axes.`;
    throw new InputError("shape_mismatch", message);
  };
  checkAxes("boundaries", boundaries);
  offsets.forEach((offset, k) => {
    checkAxes(`offsets[${k}]`, offset);
    offset.forEach((step) => checkInteger(`A step of offsets[${k}]`, step, -Infinity));
  });
  const axes = boundaries.map(checkedAxis), length = shape.reduce((a, b) => a * b);
  return Array.from({ length }, (_, node) => offsets.map((step) => move(node, step, shape, axes)));
}

function star(axes: number): number[][] {
  const zero = new Array<number>(axes).fill(0);
  return [zero, ...zero.flatMap((_, axis) => [zero.with(axis, -1), zero.with(axis, 1)])];
}

function checkedAxis(given: GridEnd | Axis, axis: number): Axis {
  if (given === "periodic") return given;
  const ends = (Array.isArray(given) ? given : [given, given]) as [GridEnd, GridEnd];
  for (const end of [ends[0], ends[1]]) {
    if (typeof end === "number") checkNumber(`The value in boundaries[${axis}]`, end);
    else if (end !== "insulated" && !Number.isInteger(end?.input)) {
      throw new InputError(
        "invalid_argument",
        `An end of boundaries[${axis}] is ${JSON.stringify(end)}, but must be a number, ` +
          `{ input } or "insulated". Only a whole axis can be "periodic".`,
      );
    }
  }
  return ends;
}

function move(
  node: number,
  offset: readonly number[],
  shape: readonly number[],
  axes: readonly Axis[],
): StencilPoint {
  let target = 0, stride = 1;
  for (const [a, size] of shape.entries()) {
    const axis = axes[a];
    let index = Math.floor(node / stride) % size + offset[a];
    if (axis === "periodic") index = (index % size + size) % size;
    else if (index < 0 || index >= size) {
      const end = axis[index < 0 ? 0 : 1];
      if (end !== "insulated") return typeof end === "number" ? { value: end } : end;
      index = index < 0 ? 0 : size - 1;
    }
    target += index * stride;
    stride *= size;
  }
  return target;
}
