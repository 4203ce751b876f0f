import { bandText, short } from "../../core/mod.ts";
import type { ReadModelOptions } from "../../files/mod.ts";
import { asRequested, namedMatrices } from "../../formats/mod.ts";
import {
  formatComplex,
  formatShape,
  isSymmetric,
  SparseMatrix,
  toSparse,
} from "../../linalg/mod.ts";
import {
  errorBounds,
  h2Norm,
  hankelSingularValues,
  hInfinityNorm,
  isRational,
  type LinearModel,
  type ParameterValues,
  ParametricModel,
  type ReductionRecord,
  stability,
} from "../../systems/mod.ts";
import type { Command, Context, Outcome } from "../command.ts";
import { labelled } from "../display.ts";
import { loadAnyModel, MODEL_FLAGS, MODEL_NOTES, modelOptions } from "../model_argument.ts";
import { parameterLines } from "../parameters.ts";

// Stability takes all the poles, which is quick only up to about this many.
const MOST_POLES = 600;
const VALUES_PER_LINE = 6;

function describePorts(count: number, names?: readonly string[]): string {
  return names ? `${count}: ${names.join(", ")}` : String(count);
}

function reductionLines(record: ReductionRecord): [string, string][] {
  const { fullOrder, method, error, measure, band } = record;
  return [
    ["reduced", `from order ${fullOrder} by ${method}`],
    ["error", `${short(error)} (${measure})${band[1] > 0 ? ` over ${bandText(band)}` : ""}`],
  ];
}

function parametricStructure(model: ParametricModel): Outcome {
  const { kind, order, inputs, outputs, inputNames, outputNames, parameters, reduction } = model;
  const matrices = Object.entries(model.matrices).map(([name, { rows, columns, terms }]) => ({
    name,
    rows,
    columns,
    terms: terms.map(({ coefficient, factor }) => ({ coefficient: coefficient.text, factor })),
  }));
  const lines = matrices.map(({ name, terms, ...shape }): [string, string] => {
    const texts = terms.map(({ coefficient, factor }) =>
      factor === 1 ? coefficient : `(${formatComplex(factor)}) * (${coefficient})`
    ).join("; ");
    return [name, formatShape(shape) + (texts === "1" ? "" : `, with coefficients ${texts}`)];
  });
  const certified = model.certificate !== undefined, ports = { inputs, outputs };
  const labels = { inputNames, outputNames, reduction };
  return {
    json: { kind, order, ...ports, parameters, matrices, certified, ...labels },
    lines: [
      ["model", `parametric, ${kind}${certified ? ", with error bounds" : ""}`],
      ["order", String(order)],
      ["inputs", describePorts(inputs, inputNames)],
      ["outputs", describePorts(outputs, outputNames)],
      ...parameterLines(model),
      ...lines,
      ...reduction ? reductionLines(reduction) : [],
    ],
  };
}

function structure(model: LinearModel): Outcome {
  const { kind, order, inputs, outputs, inputNames, outputNames, sampleTime, reduction } = model;
  const matrices = [...namedMatrices(model)].map(([name, matrix], k) => ({
    name,
    rows: matrix.rows,
    columns: matrix.columns,
    sparse: matrix instanceof SparseMatrix,
    nonzeros: toSparse(matrix).values.reduce((count, value) => value ? count + 1 : count, 0),
    symmetric: model.pencil.symmetricTerms[k] ?? isSymmetric(matrix),
  }));
  const lines: [string, string][] = [
    [
      "model",
      `${kind}, ${
        sampleTime ? `discrete time with steps of ${short(sampleTime)}` : "continuous time"
      }`,
    ],
    ["order", String(order)],
    ["inputs", describePorts(inputs, inputNames)],
    ["outputs", describePorts(outputs, outputNames)],
  ];
  matrices.forEach(({ name, nonzeros, symmetric, ...shape }, k) => {
    const term = k < model.pencil.terms.length, symmetry = term && symmetric ? ", symmetric" : "";
    lines.push([
      name,
      `${formatShape(shape)}, ${nonzeros ? `${nonzeros} nonzero${symmetry}` : "zero"}`,
    ]);
  });
  if (reduction) lines.push(...reductionLines(reduction));
  const json = {
    kind,
    order,
    inputs,
    outputs,
    inputNames,
    outputNames,
    sampleTime,
    matrices,
    reduction,
  };
  return { json, lines };
}

function poleFacts(model: LinearModel): Outcome {
  const degree = model.pencil.highestPower;
  if (!isRational(model) || degree * model.order > MOST_POLES) return { json: {}, lines: [] };
  const found = stability(model);
  return { json: { stability: found }, lines: [["stability", found]] };
}

async function hankelFacts(model: LinearModel, context: Context): Promise<Outcome> {
  const hsv = await context.watch((task) => hankelSingularValues(model, task)), rows = [];
  for (let start = 0; start < hsv.length; start += VALUES_PER_LINE) {
    const values = [...hsv.slice(start, start + VALUES_PER_LINE)];
    rows.push(values.map((value) => value.toExponential(4).padEnd(10)).join(" ").trimEnd());
  }
  return { json: { hsv }, lines: labelled("hsv", rows) };
}

async function normFacts(model: LinearModel, context: Context): Promise<Outcome> {
  const h2 = await context.watch((task) => h2Norm(model, task));
  const { value: hInfinity, frequency } = await context.watch((task) => hInfinityNorm(model, task));
  const peak = Number.isFinite(hInfinity) ? ` at ${short(frequency, 7)} rad/s` : "";
  return {
    json: { h2, hInfinity, peakFrequency: frequency },
    lines: [["H2 norm", short(h2, 7)], ["H∞ norm", short(hInfinity, 7) + peak]],
  };
}

function steadyOutput(model: ParametricModel, values: ParameterValues): Outcome {
  const H = model.response(values);
  const output = Array.from(
    { length: H.rows },
    (_, i) =>
      Array.from({ length: H.columns }, (_, j) => model.real ? H.get(i, j).re : H.get(i, j)),
  );
  const rows = output.map((row) => row.map((entry) => formatComplex(entry, 10)).join("  "));
  const bound = model.certificate && errorBounds(model, values).output;
  const bounds = bound
    ? labelled("bound", bound.to2DArray().map((row) => row.map((x) => short(x)).join("  ")))
    : [];
  return {
    json: { output, bound: bound?.to2DArray() },
    lines: [...labelled("output", rows), ...bounds],
  };
}

/** The options without the point, and without the damping that is added at it. */
function unpicked(options: ReadModelOptions): ReadModelOptions {
  const damping = { rayleigh: undefined, modalDamping: undefined };
  return { ...options, ...damping, at: undefined, parametric: true };
}

function merged(parts: readonly Outcome[]): Outcome {
  return {
    json: Object.assign({}, ...parts.map(({ json }) => json)),
    lines: parts.flatMap(({ lines }) => lines),
  };
}

export const infoCommand: Command = {
  name: "info",
  usage: "MODEL [--hsv] [--norms]",
  summary: "Describe a model: its form, size, ports and matrices.",
  flags: [
    { name: "hsv", help: "compute the Hankel singular values" },
    { name: "norms", help: "compute the H2 and H∞ norms" },
    ...MODEL_FLAGS,
  ],
  notes: MODEL_NOTES,
  async run(args, context) {
    const options = modelOptions(args), analysed = args.has("norms") || args.has("hsv");
    let model = await loadAnyModel(args.positionals, options.at ? unpicked(options) : options);
    if (model instanceof ParametricModel && (analysed || options.at && model.kind !== "steady")) {
      model = await asRequested(model, { ...options, parametric: false });
    }
    context.warn(...model.warnings);
    if (model instanceof ParametricModel) {
      return merged([
        parametricStructure(model),
        ...options.at ? [steadyOutput(model, options.at)] : [],
      ]);
    }
    const parts = [structure(model), poleFacts(model)];
    if (args.has("norms")) parts.push(await normFacts(model, context));
    if (args.has("hsv")) parts.push(await hankelFacts(model, context));
    return merged(parts);
  },
};
