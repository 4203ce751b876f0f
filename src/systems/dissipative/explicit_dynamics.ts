import { hasCode, InputError, NumericalError } from "../../core/mod.ts";
import {
  balance,
  type DenseMatrix,
  joinColumns,
  scaleDiagonally,
  sliceColumns,
  solve,
} from "../../linalg/mod.ts";
import { checkDenseOrder } from "../analysis/dense_limit.ts";
import { LinearModel, toFirstOrder } from "../models/mod.ts";
import { checkNotParametric } from "../models/parametric_refusal.ts";

/** x̃′ = A·x̃ + B·u, y = C·x̃, in balanced units: x = diag(scaling)·x̃. */
interface ExplicitDynamics {
  readonly A: DenseMatrix;
  readonly B: DenseMatrix;
  readonly C: DenseMatrix;
  readonly scaling: Float64Array;
}

/** Solves a small model in continuous time for the derivative of its state. */
export function explicitDynamics(purpose: string, model: LinearModel): ExplicitDynamics {
  checkNotParametric(model);
  if (!(model instanceof LinearModel) || model.sampleTime > 0 || model.order === 0) {
    throw new InputError(
      "unsupported",
      `${purpose} needs a model with states, in continuous time.`,
    );
  }
  const { A, B, C, E, order } = toFirstOrder(model);
  checkDenseOrder(purpose, order, "Reduce it first.");
  let both: DenseMatrix;
  try {
    both = solve(E, joinColumns([A, B]));
  } catch (cause) {
    if (!hasCode(cause, "singular")) throw cause;
    throw new NumericalError(
      "singular",
      `${purpose} needs an invertible E or M. minimalRealization removes algebraic states.`,
      { cause },
    );
  }
  const { matrix, scaling } = balance(sliceColumns(both, 0, order));
  return {
    A: matrix,
    B: scaleDiagonally(sliceColumns(both, order), { rows: scaling.map((unit) => 1 / unit) }),
    C: scaleDiagonally(C, { columns: scaling }),
    scaling,
  };
}
