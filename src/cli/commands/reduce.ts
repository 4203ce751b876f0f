import { bandText, checkChoice, checkPositive, short } from "../../core/mod.ts";
import { checkModelPath, checkOutputPath, writeAtomically, writeModel } from "../../files/mod.ts";
import { reduce, type ReduceOptions, REDUCTION_METHODS } from "../../reduce/mod.ts";
import { ParametricModel } from "../../systems/mod.ts";
import { setThreads } from "../../wasm/mod.ts";
import { type Arguments, usageError } from "../arguments.ts";
import { parseBand } from "../band.ts";
import type { Command } from "../command.ts";
import { labelled, table } from "../display.ts";
import {
  checkNotAnInput,
  loadAnyModel,
  MODEL_FLAGS,
  MODEL_NOTES,
  modelOptions,
} from "../model_argument.ts";
import { parameterLines } from "../parameters.ts";

function reduceOptions(args: Arguments): ReduceOptions {
  const [band, method, measure] = ["band", "method", "measure"].map((name) => args.text(name));
  if (args.has("tol") === args.has("order")) {
    throw usageError("reduce needs either --tol T, such as --tol 1e-4, or --order R.");
  }
  if (args.has("order") && args.has("max-order")) throw usageError("--max-order goes with --tol.");
  return {
    tolerance: args.number("tol", checkPositive),
    order: args.count("order"),
    maxOrder: args.count("max-order"),
    band: band ? parseBand("--band", band) : undefined,
    method: method
      ? checkChoice("--method", method, REDUCTION_METHODS.map(({ name }) => name))
      : undefined,
    measure: measure
      ? checkChoice("--measure", measure, ["peak", "pointwise"] as const)
      : undefined,
  };
}

export const reduceCommand: Command = {
  name: "reduce",
  usage: "MODEL (--tol T | --order R) [--band LO:HI[Hz]] [--out FILE]",
  summary: "Reduce a model to an accuracy or to an order.",
  flags: [
    { name: "tol", value: "T", help: "the largest relative error, such as 1e-4" },
    { name: "order", value: "R", help: "the order, in place of a tolerance" },
    { name: "max-order", value: "R", help: "the largest order that a tolerance may lead to" },
    { name: "band", value: "LO:HI[Hz]", help: "where the error counts, in rad/s or Hz" },
    { name: "measure", value: "NAME", help: "error relative to the peak (default) or pointwise" },
    { name: "method", value: "NAME", help: "a method from the list below" },
    { name: "out", value: "FILE", help: "where to write: .mat, .npz, .json, .mtx or .csv" },
    { name: "report", value: "FILE.html", help: "write a page that compares the two models" },
    { name: "threads", value: "N", help: "use at most N threads" },
    ...MODEL_FLAGS,
  ],
  notes: [
    `Methods:\n${table(REDUCTION_METHODS.map(({ name, summary }) => [name, summary]), "  ")}`,
    ...MODEL_NOTES,
  ],
  async run(args, context) {
    const options = reduceOptions(args), reading = modelOptions(args), out = args.text("out");
    setThreads(args.count("threads"));
    if (out) {
      await checkModelPath(out);
      await checkNotAnInput(out, args.positionals);
    }
    const report = args.text("report");
    if (report) {
      await checkOutputPath(report, ["html", "htm"]);
      await checkNotAnInput(report, args.positionals);
    }
    const full = await loadAnyModel(args.positionals, reading), start = performance.now();
    if (out) await checkModelPath(out, full);
    context.warn(...full.warnings);
    const reduction = await context.watch((task) => reduce(full, { ...options, ...task }));
    const { model, warnings, ...result } = reduction, { tolerance } = options;
    const seconds = (performance.now() - start) / 1000, { kind, order, inputs, outputs } = model;
    const parametric = model instanceof ParametricModel;
    const sampleTime = parametric ? 0 : model.sampleTime;
    const title = args.positionals.join(" ");
    const page = report && await context.watch(async (task) => {
      // The other runs do not pay for loading the plotting library.
      const { reductionReport, renderPage } = await import("../../report/mod.ts");
      return renderPage(await reductionReport(full, reduction, { title, tolerance, ...task }));
    });
    const files = out ? await context.watch((task) => writeModel(out, model, task)) : [];
    if (report) {
      await writeAtomically([[report, new TextEncoder().encode(page)]]);
      files.push(report);
    }
    // The closing message says that the tolerance was missed.
    context.warn(
      ...warnings.filter((warning) => !/^The tolerance .* was not reached/.test(warning)),
    );
    const { error, measure, band, stable, method, explanation, status } = result;
    return {
      json: {
        order,
        fullOrder: full.order,
        kind,
        inputs,
        outputs,
        sampleTime,
        parameters: parametric ? model.parameters : undefined,
        tolerance,
        ...result,
        seconds,
        files,
      },
      lines: [
        ["order", `${order}, from ${full.order} (${kind}${sampleTime ? ", discrete time" : ""})`],
        ["error", `${short(error)} (${measure})`],
        ...parametric ? parameterLines(model) : [],
        ...kind === "steady"
          ? []
          : [["band", bandText(band)], ["stable", stable ? "yes" : "no"]] as const,
        ...labelled("method", [method, ...explanation]),
        ["time", `${short(seconds, 2)} s`],
        ...labelled("wrote", files.length > 0 ? files : ["nothing; --out FILE saves the model"]),
      ],
      shortfall: status === "met"
        ? undefined
        : `The tolerance ${short(tolerance!)} was not reached. The best model has order ` +
          `${order} and error ${short(error)}${out ? `, and is written to ${out}` : ""}.`,
    };
  },
};
