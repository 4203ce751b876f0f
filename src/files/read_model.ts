import {
  type AnyModelOptions,
  asRequested,
  assembleAnyModel,
  type OrdinaryRequest,
  type SavableModel,
} from "../formats/mod.ts";
import type {
  AnyModel,
  LinearModel,
  Parameter,
  ParametricModel,
  QuadraticBilinearModel,
} from "../systems/mod.ts";
import { readParametricSource } from "./parametric_source.ts";
import { gatherSource, type ModelSource } from "./sources.ts";

/** Options of {@link readModel}. */
export interface ReadModelOptions extends AnyModelOptions {
  /** Lets assignments be sums such as `A=A0-h*A1`, of variables or files. K without M is steady. */
  readonly parameters?: readonly Parameter[];
}

/**
 * Reads a model from a file, a folder, the common stem of files, or a file for each matrix. Formats
 * are recognized by content. What had to be assumed is in `model.warnings`.
 *
 * The model is parametric if a JSON file holds such a one, or with the option `parameters`. The
 * option `parametric` or `at` settles the type, and so does a path that ends in .mat or .npz.
 *
 * @example
 * ```ts ignore
 * import { readModel } from "@abridge/mor/files";
 *
 * const rail = await readModel("rail.mat");
 * const beam = await readModel({ K: "stiff.hb", M: "mass.hb", map: "mass.mapping" }, {
 *   inputs: ["51:UY"],
 *   outputs: ["75:UY"],
 * });
 * const cooled = await readModel(["plate.mat", "A=A0-h*A1"], {
 *   parameters: [{ name: "h", lower: 1, upper: 1e4, scale: "log" }],
 * });
 * ```
 */
export function readModel(
  source: ModelSource,
  options: ReadModelOptions & OrdinaryRequest,
): Promise<LinearModel>;
/** Reads a parametric model, and refuses any other. */
export function readModel(
  source: ModelSource,
  options:
    & ReadModelOptions
    & (
      | { readonly parametric: true }
      | {
        readonly parameters: readonly Parameter[];
        readonly at?: never;
        readonly parametric?: never;
      }
    ),
): Promise<ParametricModel>;
/** Reads a quadratic-bilinear model, and refuses any other. */
export function readModel(
  source: ModelSource,
  options: AnyModelOptions & { readonly nonlinear: true },
): Promise<QuadraticBilinearModel>;
/** Reads an ordinary model from a format that holds no other, or from a file for each matrix. */
export function readModel(
  source: `${string}.${"mat" | "npz"}` | Exclude<ModelSource, string | URL | readonly unknown[]>,
  options?: AnyModelOptions & { readonly parameters?: never; readonly parametric?: never },
): Promise<LinearModel>;
/** Reads whichever kind of linear model the source holds. */
export function readModel(source: ModelSource, options?: ReadModelOptions): Promise<AnyModel>;
export async function readModel(
  source: ModelSource,
  options: ReadModelOptions = {},
): Promise<SavableModel> {
  if (options.parameters) {
    return asRequested(await readParametricSource(source, options.parameters, options), options);
  }
  const { contents, variables, selected } = await gatherSource(source, options);
  const promisesOrdinary = typeof source === "string" && /\.(mat|npz)$/.test(source);
  return assembleAnyModel(contents, {
    ...options,
    parametric: options.parametric ?? (promisesOrdinary ? false : undefined),
    struct: selected ?? options.struct,
    variables: { ...options.variables, ...variables },
  });
}
