// From a file's contents to a model that may be parametric.
import { InputError } from "../../core/mod.ts";
import {
  type AnyModel,
  LinearModel,
  type ParametricModel,
  QuadraticBilinearModel,
} from "../../systems/mod.ts";
import { type FileContents, printable, type SavableModel } from "../base/mod.ts";
import { assembleModel } from "./assemble.ts";
import { addDamping, addParametricDamping } from "./damping.ts";
import type { AnyModelOptions } from "./options.ts";

function refuse(file: string | undefined, message: string): never {
  throw new InputError("unsupported", printable(`${file ?? "input"}: ${message}`));
}

/** The model that a file holds or that its matrices make, in the form that the options ask for. */
export async function assembleAnyModel(
  contents: FileContents,
  options: AnyModelOptions,
): Promise<SavableModel> {
  const { model, file } = contents;
  if (model instanceof QuadraticBilinearModel) return asNonlinear(model, options, file);
  if (options.nonlinear) refuse(file, "The model is not quadratic-bilinear.");
  if (!model || model instanceof LinearModel) {
    if (options.parametric || options.at) refuse(file, "The model has no parameters.");
    return await assembleModel(contents, options);
  }
  const { variables = {}, struct, inputs, outputs } = options;
  if (Object.keys(variables).length > 0 || struct || inputs || outputs) {
    refuse(file, "A saved parametric model has its own matrices and ports.");
  }
  return await asRequested(model, options, file);
}

function asNonlinear(
  model: QuadraticBilinearModel,
  options: AnyModelOptions,
  file?: string,
): QuadraticBilinearModel {
  if (!options.nonlinear) {
    refuse(
      file,
      "The model is quadratic-bilinear, but a linear one is needed. A program reads it with the " +
        "option nonlinear: true.",
    );
  }
  const { variables = {}, struct, inputs, outputs, rayleigh, modalDamping, at, parametric } =
    options;
  const changes = [
    ...Object.keys(variables),
    struct,
    inputs,
    outputs,
    rayleigh,
    modalDamping,
    at,
    parametric,
  ];
  if (changes.some(Boolean)) refuse(file, "A saved quadratic-bilinear model is read as it is.");
  return model;
}

/** A parametric model, or the ordinary one at the point `at`, with any damping asked for. */
export async function asRequested(
  model: ParametricModel,
  options: AnyModelOptions,
  file?: string,
): Promise<AnyModel> {
  const { at, parametric } = options, { names } = model.space;
  if (at && parametric) refuse(file, "With the option at, the model is not parametric.");
  if (!at && parametric !== false) return addParametricDamping(model, options);
  if (model.kind === "steady") refuse(file, "The model is steady, but a dynamic one is needed.");
  if (!at) {
    refuse(
      file,
      "The model is parametric, but an ordinary one is needed. Pick a point with .at(…), the " +
        `option at, or --at ${names.map((name) => `${name}=…`).join(",")}.`,
    );
  }
  const ordinary = model.at(at) as LinearModel;
  return await addDamping(ordinary.withLabels({ warnings: model.warnings }), options);
}
