// What all these methods share: the checks at the door, the points, and the verdict on stability.
import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  InputError,
  type TaskOptions,
} from "../../../core/mod.ts";
import type { DenseMatrix, Pod, PodOptions } from "../../../linalg/mod.ts";
import {
  type LinearModel,
  type ParameterSpace,
  type ParametricKind,
  ParametricModel,
} from "../../../systems/mod.ts";
import { hasNoUnstablePole, orderWarnings } from "../../projected.ts";
import type {
  BasisSizeOptions,
  ParameterPointOptions,
  TrainedParametricModel,
  TruncatedProjection,
} from "./types.ts";

const POINTS_PER_PARAMETER = 5;
const CORNERS_CHECKED = 16;

export function checkKind(
  method: string,
  model: ParametricModel,
  kinds: readonly ParametricKind[] = ["first-order", "second-order"],
): void {
  if (!(model instanceof ParametricModel)) {
    throw new InputError(
      "invalid_argument",
      `${method} needs a ParametricModel as its first argument.`,
    );
  }
  if (kinds.includes(model.kind)) return;
  throw new InputError(
    "unsupported",
    `${method} needs a ${
      kinds.join(" or ")
    } model, but this one is ${model.kind}. reduce takes any.`,
  );
}

export function chosenPoints(
  space: ParameterSpace,
  given: ParameterPointOptions["points"] = POINTS_PER_PARAMETER * space.dimension,
): Float64Array[] {
  if (Array.isArray(given) && given.length > 0) return given.map((values) => space.point(values));
  if (typeof given !== "number") {
    throw new InputError(
      "invalid_argument",
      "points must be a number, or a list of at least one point.",
    );
  }
  if (checkInteger("points", given, 1) === 1) return [space.centre];
  if (space.dimension === 1) {
    return Array.from({ length: given }, (_, k) => space.fromUnit([k / (given - 1)]));
  }
  const corners = space.corners(Math.max(2, given >> 1)), rest = given - corners.length;
  return [...corners, ...rest > 0 ? space.sample(rest) : []];
}

/** A point as text, such as `k = 2, c = 0.01`. */
export function pointText({ names }: ParameterSpace, point: Float64Array): string {
  return names.map((name, i) => `${name} = ${Number(point[i].toPrecision(4))}`).join(", ");
}

/** The limits of a truncation. `fallback` is the tolerance if neither is given. */
export function checkedSize(
  { order, tolerance }: BasisSizeOptions,
  fallback: number,
): PodOptions & { tolerance: number } {
  if (order !== undefined) checkInteger("order", order, 1);
  return {
    order,
    tolerance: checkNonNegative("tolerance", tolerance ?? (order === undefined ? fallback : 0)),
  };
}

export function checkNotEmpty({ columns }: DenseMatrix): void {
  if (columns > 0) return;
  throw new InputError(
    "invalid_argument",
    "No basis vector is left: the inputs excite nothing, or the tolerance is 1 or more.",
  );
}

export function sizeWarnings(order: number, error: number, asked: BasisSizeOptions): string[] {
  if (asked.tolerance === undefined) {
    return orderWarnings(order, asked.order, "further vectors would be rounding");
  }
  return error > asked.tolerance
    ? [`At order ${order} the error is ${error.toPrecision(2)}, above the tolerance.`]
    : [];
}

export async function trainedModel<M extends ParametricModel>(
  model: M,
  points: readonly Float64Array[],
  notes: readonly string[],
  task: TaskOptions,
): Promise<TrainedParametricModel<M>> {
  const { space } = model, warnings = [...new Set(notes)];
  const tried = model.kind === "steady"
    ? []
    : [...points, space.centre, ...space.corners(CORNERS_CHECKED)];
  for (const point of tried) {
    await checkpoint(task, { stage: "stability" });
    if (hasNoUnstablePole(model.at(point) as LinearModel)) continue;
    warnings.push(`The reduced model is unstable at ${pointText(space, point)}.`);
    return { model, points, stable: false, warnings };
  }
  return { model, points, stable: true, warnings };
}

/** The one-sided projection on the modes of a POD. */
export async function projectOnModes<M extends ParametricModel>(
  full: M,
  { basis: V, values, error }: Pod,
  points: readonly Float64Array[],
  notes: readonly string[],
  options: BasisSizeOptions & TaskOptions,
): Promise<TruncatedProjection<M>> {
  checkNotEmpty(V);
  const warnings = [...notes, ...sizeWarnings(V.columns, error, options)];
  const trained = await trainedModel(full.project(V) as M, points, warnings, options);
  return { ...trained, V, W: V, singularValues: values, error };
}
