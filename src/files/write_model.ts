import type { TaskOptions } from "../core/mod.ts";
import {
  type ModelFormat,
  modelMatrices,
  type SavableModel,
  serializeModel,
} from "../formats/mod.ts";
import { checkDestination } from "./destination.ts";
import { writeAtomically } from "./write_atomically.ts";
import { writeMatrices } from "./write_matrices.ts";

/** Throws what `writeModel` would for this path and a model of this kind, but writes nothing. */
export async function checkModelPath(path: string | URL, model?: SavableModel): Promise<void> {
  const { format } = await checkDestination(path);
  if (!model || format === "json") return;
  const names = Object.keys(modelMatrices(model));
  await checkDestination(path, names);
}

/**
 * Writes a model atomically, in the format of the path's extension: .mat, .npz, .json, .mtx or
 * .csv. The last two give a file for each matrix, `rom.A.mtx` and so on, and keep no labels.
 * A parametric or quadratic-bilinear model needs .json. Resolves to the paths written.
 *
 * @example
 * ```ts ignore
 * import { readModel, writeModel } from "@abridge/mor/files";
 *
 * await writeModel("rail.json", await readModel("rail.mat"));
 * ```
 */
export async function writeModel(
  path: string | URL,
  model: SavableModel,
  options: TaskOptions = {},
): Promise<string[]> {
  const destination = await checkDestination(path);
  if (destination.split) return writeMatrices(path, modelMatrices(model), options);
  const bytes = serializeModel(model, destination.format as ModelFormat);
  await writeAtomically([[destination.path, bytes]], options);
  return [destination.path];
}
