import { InputError } from "../../../core/mod.ts";
import type { DenseMatrix } from "../../../linalg/mod.ts";
import {
  checkSecondOrder,
  type DissipativeRealization,
  dissipativeRealization,
  type FirstOrderModel,
  type SecondOrderModel,
} from "../../../systems/mod.ts";
import { checkedSpacePlan, type SpKrylovOptions } from "./options.ts";
import { report, type SpsKrylovReduction } from "./result.ts";
import { orderRange, startSteps } from "./sp_steps.ts";

/** A second-order model reduced by {@link spKrylov}. Its `V` has two columns for each unknown. */
export interface SpKrylovReduction extends SpsKrylovReduction {
  /** The full model's strictly dissipative form, on whose state V acts, with VᵀEV = I. */
  readonly realization: DissipativeRealization;
  /** Its projection on V, which has the transfer function of `model`. */
  readonly firstOrder: FirstOrderModel;
  /** The T with which the full state is about V·T·[q; q′], for the q of `model`. */
  readonly transformation: DenseMatrix;
}

/**
 * SP-Krylov (Xu, Yang and Jiang, 2018): projects the strictly dissipative realization on one of its
 * block Krylov spaces, and converts the result back to second order. Each degree of freedom takes
 * two columns, so it matches about twice the moments that {@link spsKrylov} is sure to.
 *
 * The result is asymptotically stable, with M = I, but its D and K are not symmetric. For position
 * outputs the basis also holds the first block at infinity, so that they stay positions, unless
 * that spoils the conversion. The order is at least the number of inputs. It costs α*, a
 * factorization for each point, and a solve for each block.
 *
 * @example
 * ```ts
 * import { coupledChainModel } from "@abridge/mor/gallery";
 * import { spKrylov } from "@abridge/mor/reduce";
 *
 * const { model, stable } = await spKrylov(coupledChainModel(), { order: 8, points: [Infinity] });
 * ```
 */
export async function spKrylov(
  model: SecondOrderModel,
  options: SpKrylovOptions,
): Promise<SpKrylovReduction> {
  checkSecondOrder("SP-Krylov", model);
  const plan = checkedSpacePlan(model, options);
  const realization = await dissipativeRealization(model, { ...options, matrixFree: false });
  const problem = { model, realization, plan }, [smallest, largest] = orderRange(problem);
  if (largest < smallest) {
    throw new InputError(
      "invalid_argument",
      `SP-Krylov needs an order of at least ${smallest}, the number of independent inputs.`,
    );
  }
  const { steps, member } = await startSteps(problem, async (steps) => {
    const width = await steps.space.plannedWidth(2 * largest, options);
    return await steps.at(Math.max(Math.ceil(width / 2), smallest), options);
  });
  using space = steps.space;
  const { V, spanned, firstOrder, transformation } = member;
  const achieved = report(member, space, spanned, plan);
  const warnings = member.model.Cv && !model.Cv
    ? [...achieved.warnings, "The reduced outputs need velocities too: the model has a Cv."]
    : achieved.warnings;
  return { ...achieved, warnings, V, realization, firstOrder, transformation };
}
