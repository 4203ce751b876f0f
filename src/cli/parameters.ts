// The flags for parametric models, and how such a model is shown.
import type { Parameter, ParametricModel } from "../systems/mod.ts";
import { type Arguments, decimal, type Flag, usageError } from "./arguments.ts";
import { labelled } from "./display.ts";

export const PARAMETER_FLAGS: readonly Flag[] = [
  { name: "parameter", value: "NAME=LO:HI[:log]", list: true, help: "a parameter and its range" },
  { name: "at", value: "NAME=X,...", list: true, help: "one point of a parametric model" },
];

export const PARAMETER_NOTE: string =
  "With --parameter, an assignment may be a sum of variables or files, each times a\n" +
  "function of the parameters: sys.mat 'A=A0-h*A1' --parameter h=1:1e4:log.\n" +
  "K without M makes a steady model.";

function parseParameter(text: string): Parameter {
  const [, name, ...ends] = /^([^=]+)=([^:]+):([^:]+)(?::(log|linear))?$/.exec(text) ?? [];
  const [lower, upper] = [ends[0], ends[1]].map((end = "") => decimal(end.trim()));
  if (name && !Number.isNaN(lower + upper)) {
    return { name: name.trim(), lower, upper, scale: ends[2] as Parameter["scale"] };
  }
  throw usageError(`--parameter must be NAME=LO:HI or NAME=LO:HI:log, but is "${text}".`);
}

function parsePoint(texts: readonly string[]): Record<string, number> {
  const values = new Map<string, number>();
  for (const text of texts) {
    const [name, value = "", ...rest] = text.split("=").map((part) => part.trim());
    if (rest.length > 0 || Number.isNaN(decimal(value))) {
      throw usageError(`--at must be NAME=NUMBER, but is "${text}".`);
    }
    if (values.has(name)) throw usageError(`--at gives ${name} twice.`);
    values.set(name, decimal(value));
  }
  return Object.fromEntries(values);
}

export function parameterOptions(
  args: Arguments,
): { parameters?: Parameter[]; at?: Record<string, number> } {
  const at = args.list("at");
  return { parameters: args.list("parameter")?.map(parseParameter), at: at && parsePoint(at) };
}

export function parameterLines({ parameters }: ParametricModel): [string, string][] {
  return labelled(
    "parameters",
    parameters.map(({ name, lower, upper, scale }) =>
      `${name} from ${lower} to ${upper}${scale === "log" ? ", log scale" : ""}`
    ),
  );
}
