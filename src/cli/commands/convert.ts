import { InputError } from "../../core/mod.ts";
import { checkModelPath, gatherSource, writeMatrices, writeModel } from "../../files/mod.ts";
import {
  exportableMatrices,
  type FileContents,
  inventory,
  type ModelOptions,
  type SavableModel,
  savedModel,
  selectVariables,
  type StoredMatrix,
} from "../../formats/mod.ts";
import { formatShape, type Shape } from "../../linalg/mod.ts";
import type { ModelLabels } from "../../systems/mod.ts";
import { usageError } from "../arguments.ts";
import type { Command, Context, Outcome } from "../command.ts";
import { labelled } from "../display.ts";
import {
  BUILDING_FLAGS,
  checkNotAnInput,
  loadAnyModel,
  MODEL_FLAGS,
  MODEL_NOTES,
  modelOptions,
  namesGallery,
} from "../model_argument.ts";

const MOST_SKIPPED_SHOWN = 20;

async function convertModel(model: SavableModel, out: string, context: Context): Promise<Outcome> {
  const { kind, order, inputs, outputs } = model;
  const { warnings = [], inputNames, outputNames, reduction }: ModelLabels = model;
  context.warn(...warnings);
  const files = await context.watch((task) => writeModel(out, model, task));
  if (files.length > 1 && (inputNames || outputNames || reduction)) {
    context.warn("This format holds only matrices, not port names or the record of a reduction.");
  }
  return {
    json: { kind, order, inputs, outputs, files },
    lines: [["model", `${kind}, of order ${order}`], ...labelled("wrote", files)],
  };
}

async function convertMatrices(
  contents: FileContents,
  out: string,
  context: Context,
): Promise<Outcome> {
  const { skipped, format } = contents,
    { matrices, columnNames, warnings } = exportableMatrices(contents);
  const shapes: [string, Shape][] = Object.entries<StoredMatrix>(matrices);
  for (const { error } of skipped) if (error) throw error;
  if (shapes.length === 0) {
    throw new InputError("missing_variable", `${contents.file}: ${inventory(contents)}`);
  }
  const shown = skipped.slice(0, MOST_SKIPPED_SHOWN), more = skipped.length - shown.length;
  context.warn(
    ...warnings,
    ...shown.map(({ name, reason }) => `Left out ${name}, which ${reason}.`),
  );
  if (more > 0) context.warn(`Left out ${more} more.`);
  const files = await context.watch((task) =>
    writeMatrices(out, matrices, { ...task, columnNames })
  );
  return {
    json: {
      format,
      matrices: shapes.map(([name, { rows, columns }]) => ({ name, rows, columns })),
      skipped: skipped.map(({ name, reason }) => ({ name, reason })),
      files,
    },
    lines: [
      ["format", format],
      ...labelled("matrices", shapes.map(([name, shape]) => `${name}, ${formatShape(shape)}`)),
      ...labelled("wrote", files),
    ],
  };
}

async function readContents(
  words: readonly string[],
  options: ModelOptions,
): Promise<FileContents> {
  const { contents, selected } = await gatherSource(words, options);
  return selected === undefined ? contents : selectVariables(contents, selected);
}

export const convertCommand: Command = {
  name: "convert",
  usage: "IN OUT",
  summary: "Write every matrix in IN in the format that OUT's extension names.",
  flags: MODEL_FLAGS,
  notes: [
    "OUT ends in .mat, .npz, .json, .mtx or .csv. The last two hold one matrix, so\n" +
    "several go to OUT.A.mtx, OUT.B.mtx and so on. IN is a MODEL, or FILE:NAME for\n" +
    "one matrix. With ports, damping or parameters, the model that they make is\n" +
    "written.",
    ...MODEL_NOTES,
  ],
  async run(args, context) {
    const words = args.positionals.slice(0, -1), out = args.positionals.at(-1);
    if (words.length === 0 || !out) throw usageError("convert needs IN and OUT.");
    const options = modelOptions(args);
    await checkModelPath(out);
    await checkNotAnInput(out, words);
    if (namesGallery(words) || BUILDING_FLAGS.some(({ name }) => args.has(name))) {
      return convertModel(await loadAnyModel(words, options), out, context);
    }
    const contents = await readContents(words, options), model = await savedModel(contents);
    return model ? convertModel(model, out, context) : convertMatrices(contents, out, context);
  },
};
