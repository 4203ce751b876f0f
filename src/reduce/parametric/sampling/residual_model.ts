import { checkPositive, InputError } from "../../../core/mod.ts";
import { columnNorms, type MatrixLike, scale } from "../../../linalg/mod.ts";
import { type ParameterValues, ParametricModel, type RangeOptions } from "../../../systems/mod.ts";
import { checkedBasis, checkRealSteady } from "./checks.ts";
import { ResidualFactor } from "./residual_factor.ts";

/**
 * A model whose output is the residual B − K·V·xr of any projection, in orthonormal coordinates: at
 * most one for each term and basis vector, and for each load. It can be saved, and is accurate to the
 * rounding of the terms. Building it costs O(n·(terms·order)²).
 */
export function residualModel(
  full: ParametricModel,
  { model, V }: { readonly model: ParametricModel; readonly V: MatrixLike },
): ParametricModel<"steady"> {
  checkRealSteady("residualModel", full);
  checkRealSteady("residualModel", model);
  const basis = checkedBasis(full, V), { parameters, inputNames } = model;
  const sameNames = String(model.space.names) === String(full.space.names);
  if (basis.columns !== model.order || model.inputs !== full.inputs || !sameNames) {
    throw new InputError(
      "shape_mismatch",
      "The reduced model must have a state for each column of V, and the full model's inputs and " +
        "parameters.",
    );
  }
  using factor = new ResidualFactor(full);
  factor.extend(basis);
  const { K, B } = factor.matrices();
  return new ParametricModel({
    kind: "steady",
    parameters,
    inputNames,
    K: model.matrices.K,
    B: model.matrices.B,
    C: K.map((matrix) => scale(matrix, -1)),
    feedthrough: B,
  });
}

/** Options of {@link residualBounds}. */
export interface ResidualBoundOptions extends RangeOptions {
  /** A lower bound on the smallest singular value of the full K at this point. */
  readonly smallestSingularValue?: number;
}

/** What a residual says of the error at one point, for each input. */
export interface ResidualBounds {
  /** ‖B − K·V·xr‖₂ */
  readonly residual: Float64Array;
  /** A bound on ‖x − V·xr‖₂. It is infinite if no smallest singular value is given. */
  readonly state: Float64Array;
}

/** The norm of a {@link residualModel}'s output, and the bound ‖x − V·xr‖ ≤ ‖r‖ / σ_min(K). */
export function residualBounds(
  residuals: ParametricModel,
  values: ParameterValues,
  options: ResidualBoundOptions = {},
): ResidualBounds {
  checkRealSteady("residualBounds", residuals);
  const { smallestSingularValue: least } = options;
  if (least !== undefined) checkPositive("smallestSingularValue", least);
  const residual = columnNorms(residuals.output(values, options));
  return { residual, state: residual.map((norm) => least ? norm / least : Infinity) };
}
