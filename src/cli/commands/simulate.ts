import { checkChoice, checkPositive, short, type TaskOptions } from "../../core/mod.ts";
import { readBytes } from "../../files/mod.ts";
import { parseTimeSeries } from "../../formats/mod.ts";
import { submatrix } from "../../linalg/mod.ts";
import {
  impulseResponse,
  type InputSamples,
  type LinearModel,
  simulate,
  type Simulation,
  stepResponse,
} from "../../systems/mod.ts";
import { type Arguments, usageError } from "../arguments.ts";
import type { Command, Context } from "../command.ts";
import { CURVES_FLAG, curvesOutput } from "../curves_output.ts";
import { loadModel, MODEL_FLAGS, MODEL_NOTES, modelOptions } from "../model_argument.ts";

/** The table's columns as the model's inputs: by name where the headings are their names. */
async function inputSamples(
  path: string,
  model: LinearModel,
  context: Context,
): Promise<InputSamples> {
  const series = await parseTimeSeries(await readBytes(path), { name: path });
  const { times, values, names = [] } = series, { inputs, inputNames = [] } = model;
  context.warn(...series.warnings);
  const rows = inputNames.map((name) => names.indexOf(name)).filter((row) => row >= 0);
  if (new Set(rows).size === inputs) return { times, values: submatrix(values, { rows }) };
  const wanted = `${inputs}${inputNames.length > 0 ? ` (${inputNames.join(", ")})` : ""}`;
  if (values.rows !== inputs) {
    throw usageError(
      `${path} has ${values.rows} signals after the time, but the model's inputs are ${wanted}.`,
    );
  }
  if (names.some((name, k) => inputNames.includes(name) && inputNames[k] !== name)) {
    throw usageError(
      `${path} names some inputs out of order. Name all of them, or keep the order: ${
        inputNames.join(", ")
      }.`,
    );
  }
  return { times, values };
}

/** An input by its name, or by its number counted from 1. */
function chosenInput(text: string, { inputs, inputNames = [] }: LinearModel): number | string {
  if (inputNames.includes(text) || !/^\d+$/.test(text)) return text;
  if (Number(text) >= 1 && Number(text) <= inputs) return Number(text) - 1;
  throw usageError(`There is no input ${text}: the model has ${inputs}, counted from 1.`);
}

/** Checks the flags at once, and gives the simulation to run when the model is known. */
function simulation(args: Arguments, context: Context) {
  const given = ["input", "step", "impulse"].filter((name) => args.has(name));
  if (given.length !== 1) {
    throw usageError("simulate needs one of --input FILE, --step INPUT and --impulse INPUT.");
  }
  const [kind] = given, source = args.text(kind)!;
  if (args.has("hold") && kind !== "input") throw usageError("--hold goes with --input.");
  const hold = checkChoice(
    "--hold",
    args.text("hold") ?? "linear",
    ["linear", "constant"] as const,
  );
  const duration = args.number("duration", checkPositive),
    tolerance = args.number("tol", checkPositive);
  return async (model: LinearModel, task: TaskOptions): Promise<Simulation> => {
    const options = { ...task, duration, tolerance };
    if (kind === "input") {
      const samples = await inputSamples(source, model, context);
      return simulate(model, { ...options, input: { ...samples, hold } });
    }
    const respond = kind === "step" ? stepResponse : impulseResponse;
    return (await respond(model, { ...options, inputs: [chosenInput(source, model)] }))[0];
  };
}

export const simulateCommand: Command = {
  name: "simulate",
  usage: "MODEL (--input FILE | --step INPUT | --impulse INPUT) [--duration T] [--out FILE]",
  summary: "Compute or plot a model's response in time, from rest.",
  flags: [
    { name: "input", value: "FILE", help: "a table: the time, then a column for each input" },
    { name: "step", value: "INPUT", help: "a unit step on this input, by name or number" },
    { name: "impulse", value: "INPUT", help: "a unit impulse on this input" },
    {
      name: "duration",
      value: "T",
      help: "in seconds; by default the table's times, or until settled",
    },
    {
      name: "hold",
      value: "KIND",
      help: "between samples the input is linear (default) or constant",
    },
    { name: "tol", value: "T", help: "the error as a fraction of each output's peak (1e-6)" },
    CURVES_FLAG,
    ...MODEL_FLAGS,
  ],
  notes: MODEL_NOTES,
  async run(args, context) {
    const respond = simulation(args, context);
    const deliver = await curvesOutput(args, context, args.text("input"));
    const model = await loadModel(args.positionals, modelOptions(args));
    const response = await context.watch((task) => respond(model, task));
    const { times, outputs, error, status, method, warnings } = response;
    context.warn(...model.warnings, ...warnings);
    const named = outputs.to2DArray().map((y, i) =>
      [model.outputNames?.[i] ?? `y${i + 1}`, y] as const
    );
    const outcome = await deliver({
      columns: [["time [s]", times], ...named],
      plots: (report) => [report.timeResponsePlot([response], model)],
      json: { error, status, method },
    });
    const shortfall = `The tolerance was not reached: the error is about ${short(error)}.`;
    return status === "converged" ? outcome : { ...outcome, shortfall };
  },
};
