import { InputError } from "../../core/mod.ts";
import { SecondOrderModel } from "./second_order_model.ts";
import { checkNotParametric } from "./parametric_refusal.ts";

/** Refuses anything but a second-order model. */
export function checkSecondOrder(
  purpose: string,
  model: unknown,
): asserts model is SecondOrderModel {
  checkNotParametric(model);
  if (model instanceof SecondOrderModel) return;
  throw new InputError("unsupported", `${purpose} needs a second-order model, with M and K.`);
}
