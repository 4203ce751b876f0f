import type {
  AnyModel,
  LinearModel,
  ParametricModel,
  QuadraticBilinearModel,
} from "../systems/mod.ts";
import type { SavableModel } from "./base/mod.ts";
import { assembleAnyModel } from "./model/any_model.ts";
import type { AnyModelOptions, OrdinaryRequest } from "./model/options.ts";
import { parseMatrices } from "./parse_matrices.ts";

/**
 * Reads a model from the bytes of one file: MAT, NumPy, JSON, Nastran, or a zip of the files of any
 * format. The format is recognized by content. What had to be assumed is in `model.warnings`.
 * A JSON file may hold a parametric model: the option `parametric` or `at` settles the type.
 *
 * @example
 * ```ts
 * import { FirstOrderModel, parseModel } from "@abridge/mor";
 * import { serializeModel } from "@abridge/mor/formats";
 *
 * const bytes = serializeModel(new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[2]] }), "mat");
 * const model = await parseModel(bytes, { parametric: false });
 * ```
 */
export function parseModel(
  bytes: Uint8Array | ArrayBuffer,
  options: AnyModelOptions & OrdinaryRequest,
): Promise<LinearModel>;
/** Reads a parametric model, and refuses any other. */
export function parseModel(
  bytes: Uint8Array | ArrayBuffer,
  options: AnyModelOptions & { readonly parametric: true },
): Promise<ParametricModel>;
/** Reads a quadratic-bilinear model, and refuses any other. */
export function parseModel(
  bytes: Uint8Array | ArrayBuffer,
  options: AnyModelOptions & { readonly nonlinear: true },
): Promise<QuadraticBilinearModel>;
/** Reads whichever kind of linear model the file holds. */
export function parseModel(
  bytes: Uint8Array | ArrayBuffer,
  options?: AnyModelOptions,
): Promise<AnyModel>;
export async function parseModel(
  bytes: Uint8Array | ArrayBuffer,
  options: AnyModelOptions = {},
): Promise<SavableModel> {
  return assembleAnyModel(await parseMatrices(bytes, options), options);
}
