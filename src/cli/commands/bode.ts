import { checkInteger } from "../../core/mod.ts";
import { readBytes } from "../../files/mod.ts";
import { parseFrequencies } from "../../formats/mod.ts";
import { complexAbs, type ComplexMatrix } from "../../linalg/mod.ts";
import { evenFrequencies, plotBand, plotFrequencies } from "../../reduce/mod.ts";
import { frequencyResponse, type LinearModel, unwrappedPhases } from "../../systems/mod.ts";
import { type Arguments, usageError } from "../arguments.ts";
import { parseBand } from "../band.ts";
import type { Command } from "../command.ts";
import { type Curves, CURVES_FLAG, curvesOutput } from "../curves_output.ts";
import { loadModel, MODEL_FLAGS, MODEL_NOTES, modelOptions } from "../model_argument.ts";

const MOST_POINTS = 1e6;

/** Checks the flags at once, and gives the frequencies when the model is known. */
async function frequencyChoice(args: Arguments): Promise<(model: LinearModel) => number[]> {
  const file = args.text("frequencies"), text = args.text("band");
  const band = text ? parseBand("--band", text) : undefined;
  const points = args.number("points", (name, value) => checkInteger(name, value, 3, MOST_POINTS));
  if (!file) {
    return (model) =>
      points
        ? evenFrequencies(plotBand(model, band), points)
        : plotFrequencies(model, plotBand(model, band));
  }
  if (band || points) throw usageError("--frequencies takes the place of --band and --points.");
  const frequencies = await parseFrequencies(await readBytes(file), { name: file });
  return () => [...frequencies];
}

function entryColumns(responses: readonly ComplexMatrix[], cartesian: boolean): Curves["columns"] {
  const { rows, columns } = responses[0];
  return Array.from({ length: rows * columns }, (_, k): Curves["columns"] => {
    const i = Math.floor(k / columns), j = k % columns, name = `H(${i + 1},${j + 1})`;
    const values = responses.map((H) => H.get(i, j));
    return cartesian
      ? [[`Re ${name}`, values.map(({ re }) => re)], [`Im ${name}`, values.map(({ im }) => im)]]
      : [
        [`magnitude ${name}`, values.map((value) => complexAbs(value))],
        [`phase ${name} [deg]`, unwrappedPhases(values)],
      ];
  }).flat();
}

export const bodeCommand: Command = {
  name: "bode",
  usage: "MODEL [--band LO:HI[Hz]] [--points N] [--out FILE]",
  summary: "Compute or plot a model's frequency response.",
  flags: [
    { name: "band", value: "LO:HI[Hz]", help: "in rad/s or Hz; by default derived from the poles" },
    { name: "points", value: "N", help: "evenly spaced logarithms; by default peaks get more" },
    {
      name: "frequencies",
      value: "FILE",
      help: "a table with the frequencies in its first column",
    },
    { name: "cartesian", help: "real and imaginary parts, in place of magnitude and phase" },
    CURVES_FLAG,
    ...MODEL_FLAGS,
  ],
  notes: MODEL_NOTES,
  async run(args, context) {
    const deliver = await curvesOutput(args, context, args.text("frequencies"));
    const choose = await frequencyChoice(args);
    const model = await loadModel(args.positionals, modelOptions(args));
    context.warn(...model.warnings);
    const frequencies = choose(model);
    const responses = await context.watch((task) => frequencyResponse(model, frequencies, task));
    const curves = [{ frequencies, responses }], inHertz = /hz$/i.test(args.text("band") ?? "");
    return deliver({
      columns: [
        inHertz
          ? ["f [Hz]", frequencies.map((omega) => omega / (2 * Math.PI))]
          : ["omega [rad/s]", frequencies],
        ...entryColumns(responses, args.has("cartesian")),
      ],
      plots: (report) => [...report.bodePlots(curves, model), report.singularValuePlot(curves)],
    });
  },
};
