import { InputError } from "../../core/mod.ts";
import type { FileContents, SavableModel } from "../base/mod.ts";
import { modelMatrices } from "../serialize.ts";
import { assembleModel } from "./assemble.ts";
import { readLabels } from "./labels.ts";

/** The model in a file that holds one with its labels and nothing else, as `writeModel` leaves it. */
export async function savedModel(contents: FileContents): Promise<SavableModel | undefined> {
  if (contents.model || !Object.values(readLabels(contents, "")).some(Boolean)) {
    return contents.model;
  }
  try {
    const model = await assembleModel(contents), names = Object.keys(modelMatrices(model));
    const whole = [...contents.variables, ...contents.skipped].every(({ name }) =>
      names.includes(name) || /^(inputNames$|outputNames$|reduction\.)/.test(name)
    );
    return whole && model.warnings.length === 0 ? model : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}
