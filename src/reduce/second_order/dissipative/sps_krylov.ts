import { checkChoice } from "../../../core/mod.ts";
import {
  checkSecondOrder,
  type SecondOrderModel,
  secondOrderRealization,
} from "../../../systems/mod.ts";
import { doubled } from "./doubled_basis.ts";
import { OneSidedSpace } from "./one_sided_space.ts";
import { checkedSpacePlan, type SpKrylovOptions } from "./options.ts";
import { report, type SpsKrylovReduction } from "./result.ts";

/** Options of {@link spsKrylov}. */
export interface SpsKrylovOptions extends SpKrylovOptions {
  /**
   * `"direct"`, the default, projects M, D and K, and uses neither `alpha` nor `seed`. `"converted"`
   * is the published form: it projects the strictly dissipative realization on diag(V, V), and
   * converts that to second order. The transfer function is the same.
   */
  readonly form?: "direct" | "converted";
}

/**
 * SPS-Krylov (Xu, Yang and Jiang, 2018): projects on an orthonormal basis V of a second-order block
 * Krylov space. At infinity that is spanned by P₀ = M⁻¹B, P₁ = −M⁻¹D·P₀ and
 * Pᵢ = −M⁻¹(D·Pᵢ₋₁ + K·Pᵢ₋₂); r blocks match r + 1 Markov parameters, or 2r + 1 if the model is
 * symmetric with C = Bᵀ.
 *
 * The direct form keeps symmetry and definiteness, and so stability, and has q ≈ V·qr. It takes any
 * second-order model, and costs a factorization for each point and a solve for each block.
 *
 * @example
 * ```ts
 * import { beamModel } from "@abridge/mor/gallery";
 * import { spsKrylov } from "@abridge/mor/reduce";
 *
 * const { model, V, stable } = await spsKrylov(beamModel(), { order: 6 });
 * ```
 */
export async function spsKrylov(
  model: SecondOrderModel,
  options: SpsKrylovOptions,
): Promise<SpsKrylovReduction> {
  checkSecondOrder("SPS-Krylov", model);
  const plan = checkedSpacePlan(model, options), { order = model.order, seed } = plan;
  const form = checkChoice("form", options.form ?? "direct", ["direct", "converted"]);
  const mostColumns = Math.min(order, Math.max(...plan.moments ?? [Infinity]));
  using space = new OneSidedSpace(model, plan, { mostColumns });
  const width = await space.plannedWidth(order, options), V = space.vectors(width);
  if (form === "direct") return { ...report({ model: model.project(V) }, space, width, plan), V };
  const { full, basis } = await doubled("The converted form", model, V, options);
  const velocityOutputs = model.Cv !== undefined || model.outputs > width;
  const converted = secondOrderRealization(full.project(basis), { velocityOutputs, seed });
  return { ...report(converted, space, width, plan), V };
}
