import { blockMatrix, joinColumns } from "../../linalg/mod.ts";
import { toDiscrete } from "../analysis/mod.ts";
import { type FirstOrderModel, type LinearModel, toFirstOrder } from "../models/mod.ts";
import { checkDenseOrder } from "../analysis/dense_limit.ts";
import { causalForm, factorDescriptor } from "./discrete.ts";
import { checkModel } from "./simulator.ts";
import { checkOwnSampleTime, DenseStepper, type Stepper } from "./stepper.ts";

/**
 * A synchronous stepper for a small model inside a service or a control loop. It is exact for
 * inputs that are constant between samples. Setting up takes one matrix exponential; a step is one
 * dense product, and allocates nothing. A discrete-time model brings its own sample time.
 *
 * @example
 * ```ts
 * import { createStepper, FirstOrderModel } from "@abridge/mor";
 *
 * const stepper = createStepper(new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[1]] }), 0.1);
 * stepper.step(1)[0]; // 0
 * stepper.step(1)[0]; // 1 − exp(−0.1)
 * ```
 */
export function createStepper(model: LinearModel, sampleTime?: number): Stepper {
  checkModel(model);
  if (model.sampleTime === 0) return stepperOf(toDiscrete(model, sampleTime as number));
  checkOwnSampleTime(model.sampleTime, sampleTime);
  checkDenseOrder("A stepper", model.order, "Reduce it first.");
  const discrete = toFirstOrder(model);
  using factors = factorDescriptor(discrete);
  return stepperOf(factors ? discrete : causalForm(discrete));
}

function stepperOf(model: FirstOrderModel): Stepper {
  const { A, B, C, D } = model, rates = joinColumns([A, B]);
  using factors = model.standard ? undefined : factorDescriptor(model);
  const map = blockMatrix([[factors?.solve(rates) ?? rates], [joinColumns([C, D])]]);
  return new DenseStepper(map, model.order, model.sampleTime);
}
