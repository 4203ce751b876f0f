import { InputError } from "../../../core/mod.ts";
import {
  checkFinite,
  checkSameRows,
  type DenseMatrix,
  type MatrixLike,
  toDense,
} from "../../../linalg/mod.ts";
import { type ParameterValues, ParametricModel } from "../../../systems/mod.ts";

export function checkRealSteady(method: string, model: ParametricModel): void {
  if (model instanceof ParametricModel && model.kind === "steady" && model.real) return;
  throw new InputError("unsupported", `${method} needs a real, steady parametric model.`);
}

export function checkedBasis(full: ParametricModel, given: MatrixLike): DenseMatrix {
  const V = toDense(given, "V");
  checkSameRows("V", V, "K", { rows: full.order, columns: full.order });
  checkFinite("V", V);
  return V;
}

export function checkedPoints(
  { space }: ParametricModel,
  points: readonly ParameterValues[],
  { extrapolate = false } = {},
): Float64Array[] {
  if (Array.isArray(points) && points.length > 0) {
    return points.map((values) => space.point(values, { extrapolate }));
  }
  throw new InputError("invalid_argument", "points must be a list of at least one point.");
}
