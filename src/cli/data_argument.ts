// The DATA of `abridge fit`: a Touchstone file, or a table over frequency or time.
import { checkChoice } from "../core/mod.ts";
import { readBytes } from "../files/mod.ts";
import {
  type FrequencySamples,
  measurementKind,
  parseFrequencyResponse,
  parseTimeSeries,
  parseTouchstone,
  type TimeSeries,
} from "../formats/mod.ts";
import { submatrix } from "../linalg/mod.ts";
import type { FrequencyData, TimeData } from "../reduce/mod.ts";
import type { ModelLabels } from "../systems/mod.ts";
import { type Arguments, type Flag, usageError } from "./arguments.ts";
import { parseBand } from "./band.ts";

/** Measurements, with the names of their ports and the reader's warnings. */
export interface LoadedData extends Omit<ModelLabels, "reduction"> {
  readonly data: FrequencyData | TimeData;
  /** What a Touchstone file says that its responses are. */
  readonly network?: { readonly parameter: string; readonly resistances: readonly number[] };
}

const TIME_FLAGS: readonly Flag[] = [
  { name: "inputs", value: "COLUMN,...", list: true, help: "the columns that drove the system" },
  { name: "outputs", value: "COLUMN,...", list: true, help: "those to fit; by default the rest" },
  { name: "response", value: "NAME", help: "impulse or step, for a table without inputs" },
  { name: "hold", value: "NAME", help: "linear or constant: the inputs between samples" },
  { name: "time-unit", value: "UNIT", help: "s, ms, us, ns, min or h" },
];
const TABLE_FLAGS: readonly Flag[] = [
  { name: "frequency-unit", value: "UNIT", help: "Hz or rad/s" },
  { name: "columns", value: "NAME", help: "real-imaginary, magnitude-phase or decibel-phase" },
  { name: "phase-unit", value: "UNIT", help: "deg or rad" },
  {
    name: "input-count",
    value: "N",
    help: "the inputs of a response whose entries come row by row",
  },
];
const BAND_FLAG: Flag = { name: "band", value: "LO:HI[Hz]", help: "fit only these frequencies" };
export const DATA_FLAGS: readonly Flag[] = [BAND_FLAG, ...TABLE_FLAGS, ...TIME_FLAGS];

const KINDS = {
  touchstone: { title: "a Touchstone file", flags: [BAND_FLAG] },
  frequency: { title: "a frequency response", flags: [BAND_FLAG, ...TABLE_FLAGS] },
  time: { title: "a time series", flags: TIME_FLAGS },
};
const INPUT_HEADING = /^(u|in|input)(?![a-z])/i;

/** The flag's value, which must be one of `choices`. */
export function choice<T extends string>(args: Arguments, name: string, choices: readonly T[]) {
  const text = args.text(name);
  return text === undefined ? undefined : checkChoice(`--${name}`, text, choices);
}

/** The signal that a heading, with or without its unit, or the number of a column names. */
function signalOf(word: string, { names = [], values }: TimeSeries): number {
  const bare = names.map((name) => name.replace(/\s*[[(].*[\])]$/, ""));
  const named = names.includes(word) ? names : bare, index = named.indexOf(word);
  if (index !== named.lastIndexOf(word)) throw usageError(`Several columns are headed "${word}".`);
  if (index >= 0) return index;
  if (/^\d+$/.test(word) && Number(word) >= 2 && Number(word) <= values.rows + 1) {
    return Number(word) - 2;
  }
  const choices = [...names, `the numbers 2 to ${values.rows + 1}`].join(", ");
  throw usageError(`There is no column "${word}" after the time. Choose among ${choices}.`);
}

function timeData(path: string, series: TimeSeries, args: Arguments): LoadedData {
  const { times, values, names, warnings } = series, all = [...Array(values.rows).keys()];
  const response = choice(args, "response", ["impulse", "step"]);
  if (response && args.has("inputs")) throw usageError("Give either --inputs or --response.");
  const listed = (flag: string) => args.list(flag)?.map((word) => signalOf(word.trim(), series));
  const wanted = listed("outputs");
  const inputs = response ? [] : listed("inputs") ??
    all.filter((k) => INPUT_HEADING.test(names?.[k] ?? "") && !wanted?.includes(k));
  const outputs = wanted ?? all.filter((k) => !inputs.includes(k));
  if (!response && inputs.length === 0) {
    throw usageError(
      `${path}: nothing says which columns are inputs. Head them u1, u2 and so on, name them with ` +
        "--inputs, or use --response impulse or --response step.",
    );
  }
  if (outputs.length === 0) {
    throw usageError(`${path}: every column is an input. Choose with --inputs or --outputs.`);
  }
  if (new Set([...inputs, ...outputs]).size < inputs.length + outputs.length) {
    throw usageError("A column is named twice in --inputs and --outputs.");
  }
  // The model's time 0 is the first sample, which must therefore be when the system was struck.
  if (response && times[0] !== 0) {
    throw usageError(
      `${path}: --response needs times that start at 0, but the first is ${times[0]}.`,
    );
  }
  const unit = response === "step" ? times.map(() => 1) : undefined;
  return {
    data: {
      times,
      inputs: response ? unit : submatrix(values, { rows: inputs }),
      outputs: submatrix(values, { rows: outputs }),
    },
    inputNames: response ? undefined : names && inputs.map((k) => names[k]),
    outputNames: names && outputs.map((k) => names[k]),
    warnings,
  };
}

function frequencyData(samples: FrequencySamples, args: Arguments): LoadedData {
  const band = args.text("band"), [low, high] = band ? parseBand("--band", band) : [0, Infinity];
  // An end that is a sample must not be lost to the rounding of 2π·f.
  const inBand = (omega: number) =>
    Math.abs(omega) >= low * (1 - 1e-12) && Math.abs(omega) <= high * (1 + 1e-12);
  const frequencies = samples.frequencies.filter(inBand);
  if (frequencies.length === 0) throw usageError(`No sample lies in the band ${band}.`);
  const responses = samples.responses.filter((_, k) => inBand(samples.frequencies[k]));
  return { data: { frequencies, responses }, warnings: samples.warnings };
}

export async function loadData(path: string, args: Arguments): Promise<LoadedData> {
  const bytes = await readBytes(path), name = path;
  const given = DATA_FLAGS.filter(({ name }) => args.has(name));
  const implied = (["time", "frequency"] as const)
    .find((kind) => given.some((flag) => KINDS[kind].flags.includes(flag)));
  const kind = await measurementKind(bytes, { name }) ?? implied;
  if (!kind) {
    throw usageError(
      `${path}: the first column may hold times or frequencies. Head it "t [s]" or "f [Hz]", or ` +
        "set --time-unit or --frequency-unit.",
    );
  }
  const stray = given.find((flag) => !KINDS[kind].flags.includes(flag));
  if (stray) throw usageError(`--${stray.name} does not go with ${path}, ${KINDS[kind].title}.`);
  if (kind === "touchstone") {
    const samples = parseTouchstone(bytes, { name }), { parameter, resistances } = samples;
    return { ...frequencyData(samples, args), network: { parameter, resistances } };
  }
  if (kind === "time") {
    const timeUnit = choice(args, "time-unit", ["s", "ms", "us", "ns", "min", "h"]);
    return timeData(path, await parseTimeSeries(bytes, { name, timeUnit }), args);
  }
  const samples = await parseFrequencyResponse(bytes, {
    name,
    frequencyUnit: choice(args, "frequency-unit", ["Hz", "rad/s"]),
    columns: choice(args, "columns", ["real-imaginary", "magnitude-phase", "decibel-phase"]),
    phaseUnit: choice(args, "phase-unit", ["deg", "rad"]),
    inputs: args.count("input-count"),
  });
  return frequencyData(samples, args);
}
