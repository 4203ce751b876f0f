import type { MatrixLike } from "../../../linalg/mod.ts";
import type { ParametricModel } from "../../../systems/mod.ts";
import { checkedBasis, checkRealSteady } from "./checks.ts";
import { SteadyBasis } from "./steady_basis.ts";
import type { ProjectedParametric } from "./types.ts";

/**
 * The model whose state minimizes ‖B − K·V·xr‖₂ at each point. It is regular wherever the full one
 * is, and its residual is at most ‖B‖ and cannot grow with the basis; its output error can. It has a
 * term for each pair of terms of K that share a row. The basis returned spans the same space as the
 * one given, and is scaled so that K(centre)·V is orthonormal.
 */
export function minimumResidualProjection(
  full: ParametricModel,
  V: MatrixLike,
): ProjectedParametric<"steady"> {
  checkRealSteady("minimumResidualProjection", full);
  using basis = new SteadyBasis(full, { projection: "minimum-residual", V: checkedBasis(full, V) });
  return basis.result;
}
