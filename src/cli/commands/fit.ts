import { checkPositive, short } from "../../core/mod.ts";
import { checkModelPath, writeModel } from "../../files/mod.ts";
import { fit, FIT_METHODS, type FitOptions } from "../../reduce/mod.ts";
import { setThreads } from "../../wasm/mod.ts";
import { type Arguments, usageError } from "../arguments.ts";
import type { Command } from "../command.ts";
import { choice, DATA_FLAGS, loadData } from "../data_argument.ts";
import { labelled } from "../display.ts";
import { checkNotAnInput } from "../model_argument.ts";

function fitOptions(args: Arguments): FitOptions {
  if (args.has("tol") === args.has("order")) {
    throw usageError("fit needs either --tol T, such as --tol 1e-3, or --order R.");
  }
  if (args.has("order") && args.has("max-order")) throw usageError("--max-order goes with --tol.");
  return {
    tolerance: args.number("tol", checkPositive),
    order: args.count("order"),
    maxOrder: args.count("max-order"),
    method: choice(args, "method", FIT_METHODS),
    measure: choice(args, "measure", ["peak", "pointwise"]),
    hold: choice(args, "hold", ["linear", "constant"]),
    stable: !args.has("allow-unstable"),
  };
}

export const fitCommand: Command = {
  name: "fit",
  usage: "DATA (--tol T | --order R) [--method NAME] [--out FILE]",
  summary: "Fit a model to a frequency response or a time series.",
  flags: [
    { name: "tol", value: "T", help: "the largest relative error at the samples, such as 1e-3" },
    { name: "order", value: "R", help: "the order, in place of a tolerance" },
    { name: "max-order", value: "R", help: "the largest order that a tolerance may lead to" },
    { name: "method", value: "NAME", help: FIT_METHODS.join(", ") },
    { name: "measure", value: "NAME", help: "over frequency: peak (default) or pointwise" },
    { name: "allow-unstable", help: "let the model have unstable poles" },
    { name: "out", value: "FILE", help: "where to write: .mat, .npz, .json, .mtx or .csv" },
    { name: "threads", value: "N", help: "use at most N threads" },
    ...DATA_FLAGS,
  ],
  notes: [
    "DATA is a Touchstone file (.s2p, .ts) or a table with headings such as\n" +
    "  f [Hz],re,im\n  f [Hz],gain [dB],phase [deg]\n  t [s],u1,u2,y",
    "A COLUMN is a heading, or a number that counts the time as 1.",
  ],
  async run(args, context) {
    const options = fitOptions(args), out = args.text("out"), [path, extra] = args.positionals;
    if (!path || extra) {
      throw usageError("fit needs one file of measurements. See abridge fit --help.");
    }
    setThreads(args.count("threads"));
    if (out) {
      await checkModelPath(out);
      await checkNotAnInput(out, [path]);
    }
    const { data, network, inputNames, outputNames, warnings = [] } = await loadData(path, args);
    context.warn(...warnings);
    const start = performance.now();
    const { model: bare, warnings: found, ...result } = await context.watch((task) =>
      fit(data, { ...options, ...task })
    );
    const seconds = (performance.now() - start) / 1000;
    const model = bare.withLabels({ inputNames, outputNames }), { order, inputs, outputs } = model;
    const files = out ? await context.watch((task) => writeModel(out, model, task)) : [];
    // The closing message says that the tolerance was missed.
    context.warn(...found.filter((warning) => !/^The tolerance .* was not reached/.test(warning)));
    const { error, measure, noiseFloor, stable, method, explanation, status } = result;
    const { tolerance } = options, domain = "times" in data ? "time" : "frequency";
    const samples = ("times" in data ? data.times : data.frequencies).length;
    const kind = network ? `, ${network.parameter} parameters` : "";
    return {
      json: {
        order,
        inputs,
        outputs,
        domain,
        samples,
        ...network,
        tolerance,
        ...result,
        seconds,
        files,
      },
      lines: [
        ["data", `${samples} samples over ${domain}, ${outputs}×${inputs}${kind}`],
        ["order", String(order)],
        ["error", `${short(error)} (${measure})`],
        ...labelled("noise", noiseFloor === undefined ? [] : [`about ${short(noiseFloor, 2)}`]),
        ["stable", stable ? "yes" : "no"],
        ...labelled("method", [method, ...explanation]),
        ...labelled("offsets", Array.from(result.offsets ?? [], (offset) => short(offset, 6))),
        ["time", `${short(seconds, 2)} s`],
        ...labelled("wrote", out ? files : ["nothing; --out FILE saves the model"]),
      ],
      shortfall: status === "met"
        ? undefined
        : `The tolerance ${short(tolerance!)} was not reached. The best model has order ` +
          `${order} and error ${short(error)}${out ? `, and is written to ${out}` : ""}.`,
    };
  },
};
