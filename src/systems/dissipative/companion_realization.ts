import { checkChoice, hasCode, NumericalError } from "../../core/mod.ts";
import { factorSparse, type MatrixLike, scale, sparseBlockMatrix } from "../../linalg/mod.ts";
import { checkedSquare } from "../models/checked_matrix.ts";
import { type FirstOrderModel, type SecondOrderModel, toFirstOrder } from "../models/mod.ts";
import { checkSecondOrder } from "../models/check_second_order.ts";

/** Options of {@link companionRealization}. */
export interface CompanionOptions {
  /** Any invertible matrix. Default: `"identity"`. */
  readonly R?: "identity" | "stiffness" | MatrixLike;
}

/**
 * The classical first-order form in the state [q; q′], with E = [R, 0; 0, M] and A = [0, R; −K, −D].
 * For R = K, xᵀEx is twice the energy and the logarithmic norm is 0: the form is dissipative, but
 * not strictly so.
 *
 * @example
 * ```ts
 * import { beamModel } from "@abridge/mor/gallery";
 * import { companionRealization } from "@abridge/mor/systems";
 *
 * companionRealization(beamModel(), { R: "stiffness" }).order; // 120
 * ```
 */
export function companionRealization(
  model: SecondOrderModel,
  { R: given = "identity" }: CompanionOptions = {},
): FirstOrderModel {
  checkSecondOrder("The companion realization", model);
  const { M, D, K } = model, named = typeof given === "string";
  if (named && checkChoice("R", given, ["identity", "stiffness"]) === "identity") {
    return toFirstOrder(model);
  }
  const R = named ? K : checkedSquare("R", given, ["K", K]);
  try {
    factorSparse(R)[Symbol.dispose]();
  } catch (cause) {
    if (!hasCode(cause, "singular")) throw cause;
    const message = `R must be invertible, but ${named ? "K" : "it"} is singular.`;
    throw new NumericalError("singular", message, { cause });
  }
  const A = sparseBlockMatrix([[null, R], [scale(K, -1), scale(D, -1)]]);
  return toFirstOrder(model).withMatrices({
    terms: [A, sparseBlockMatrix([[R, null], [null, M]])],
  });
}
