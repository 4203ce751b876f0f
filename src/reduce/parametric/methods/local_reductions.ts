// Reduces the model at each of some points, for the methods that combine the results.
import { checkInteger, checkpoint, InputError } from "../../../core/mod.ts";
import { checkSameRows, checkSameShape } from "../../../linalg/mod.ts";
import {
  FirstOrderModel,
  LinearModel,
  type ParametricModel,
  type SecondOrderModel,
} from "../../../systems/mod.ts";
import { irka } from "../../linear/mod.ts";
import type { Bases } from "../../projected.ts";
import { secondOrderIrka } from "../../second_order/mod.ts";
import { pointText } from "./training.ts";
import type { LocalReduction, LocalReductionOptions } from "./types.ts";

export type Reducer = NonNullable<LocalReductionOptions["reducer"]>;

/** IRKA of the model's own kind. `twoSided` is for a second-order model. */
export function irkaReducer(twoSided?: boolean): Reducer {
  return (local, options) =>
    local instanceof FirstOrderModel
      ? irka(local, options)
      : secondOrderIrka(local as SecondOrderModel, { ...options, twoSided });
}

/** The reductions, whose warnings say at which point they arose. */
export async function localReductions(
  full: ParametricModel,
  points: readonly Float64Array[],
  { localOrder, reducer: given, signal, onProgress }: LocalReductionOptions,
  fallback: Reducer,
): Promise<(LocalReduction & { readonly warnings: readonly string[] })[]> {
  const order = checkInteger("localOrder", localOrder, 1, full.order), reducer = given ?? fallback;
  if (typeof reducer !== "function") {
    throw new InputError("invalid_argument", "reducer must be a function.");
  }
  const results = [];
  for (const point of points) {
    await checkpoint({ signal, onProgress }, {
      stage: "local models",
      fraction: results.length / points.length,
    });
    const result = await reducer(full.at(point) as LinearModel, { order, point, signal });
    const { model, warnings = [] } = result ?? {};
    if (
      !(model instanceof LinearModel) || model.inputs !== full.inputs ||
      model.outputs !== full.outputs
    ) {
      throw new InputError(
        "invalid_argument",
        "reducer must return a { model } with the ports of the full one.",
      );
    }
    results.push({
      ...result,
      warnings: warnings.map((text) => `At ${pointText(full.space, point)}: ${text}`),
    });
  }
  return results;
}

export function basesOf(full: ParametricModel, { V, W = V }: LocalReduction): Bases {
  if (!V || !W) {
    throw new InputError(
      "invalid_argument",
      "This method needs a reducer that returns its basis V, as irka does.",
    );
  }
  checkSameRows("The reducer's V", V, "the model", { rows: full.order, columns: full.order });
  checkSameShape("The reducer's W", W, "its V", V);
  return { V, W };
}
