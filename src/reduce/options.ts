import {
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkPositive,
  type ExecutorOptions,
  InputError,
} from "../core/mod.ts";
import {
  type AnyModel,
  type Band,
  type ErrorMeasure,
  LinearModel,
  NonlinearModel,
  ParametricModel,
} from "../systems/mod.ts";
import { REDUCTION_METHODS } from "./methods.ts";

/** What to ask of `reduce`. Give either `tolerance` or `order`. Only a parametric model uses `executor`. */
export interface ReduceOptions extends ExecutorOptions {
  /** The largest error allowed, relative as `measure` says. */
  readonly tolerance?: number;
  /** The order wanted. The result is smaller only if fewer states are already exact. */
  readonly order?: number;
  /** With `tolerance`: the largest order allowed, even if the tolerance is then missed. */
  readonly maxOrder?: number;
  /** Where the error counts, in rad/s; 0 and `Infinity` will do. Default: a decade beyond the poles on either side. */
  readonly band?: readonly number[];
  /** Default: `"peak"`. */
  readonly measure?: ErrorMeasure;
  /** One of the names in {@link REDUCTION_METHODS}. Default: `"auto"`. */
  readonly method?: string;
}

function refuse(message: string): never {
  throw new InputError("invalid_argument", message);
}

/** Checks the arguments of `reduce`, and fills in the defaults that need no computing. */
export function checkedRequest(model: AnyModel, options: ReduceOptions | undefined) {
  if (model instanceof NonlinearModel) {
    refuse(
      "reduce takes linear models. For this one, use podDeim, podGalerkin or multimomentMatching.",
    );
  }
  if (!(model instanceof LinearModel || model instanceof ParametricModel)) {
    refuse(
      "reduce needs a model, such as new FirstOrderModel({ A, B, C }) or await readModel(path).",
    );
  }
  if (model.inputs === 0 || model.outputs === 0) {
    refuse(`The model has ${model.inputs} inputs and ${model.outputs} outputs, but needs both.`);
  }
  return checkedRequestOptions(options);
}

/** The part of those checks that needs no model. */
export function checkedRequestOptions(
  options: ReduceOptions | undefined,
): { goal: Goal; band?: Band; measure: ErrorMeasure; method: string } {
  const { band, measure = "peak", method = "auto" } = options ?? {};
  return {
    goal: checkedGoal(options ?? {}),
    band: band && checkedBand(band),
    measure: checkChoice<ErrorMeasure>("measure", measure, ["peak", "pointwise"]),
    method: checkChoice("method", method, REDUCTION_METHODS.map(({ name }) => name)),
  };
}

/** An order, or a tolerance with the largest order that it may lead to. */
export type Goal =
  | { readonly order: number; readonly tolerance?: undefined; readonly maxOrder?: undefined }
  | { readonly order?: undefined; readonly tolerance: number; readonly maxOrder: number };

export function checkedGoal(
  { tolerance, order, maxOrder }: Pick<ReduceOptions, "tolerance" | "order" | "maxOrder">,
): Goal {
  if ((tolerance === undefined) === (order === undefined)) {
    refuse(
      "Give either a tolerance or an order. To limit the order under a tolerance, use maxOrder.",
    );
  }
  if (order !== undefined && maxOrder !== undefined) {
    refuse("maxOrder goes with a tolerance, not with an order.");
  }
  return tolerance === undefined ? { order: checkInteger("order", order!, 1) } : {
    tolerance: checkPositive("tolerance", tolerance),
    maxOrder: maxOrder === undefined ? Infinity : checkInteger("maxOrder", maxOrder, 1),
  };
}

function checkedBand(band: readonly number[]): Band {
  if (band.length !== 2) refuse("band must be [low, high], in rad/s.");
  const low = checkNonNegative("The band's lower end", band[0]);
  const high = band[1] === Infinity ? Infinity : checkPositive("The band's upper end", band[1]);
  if (low >= high) refuse(`The band must ascend, but goes from ${low} to ${high}.`);
  return [low, high];
}
