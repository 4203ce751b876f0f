import { checkChoice, checkInteger } from "../../core/mod.ts";
import { type Complex, complex, ComplexMatrix } from "../../linalg/mod.ts";
import { quote } from "../base/mod.ts";
import type { ParseOptions } from "../parse_matrices.ts";
import {
  entryOf,
  frequencyFactorOf,
  phaseUnitOf,
  type Quantity,
  quantityOf,
} from "./response_columns.ts";
import { parseSamples, type Samples } from "./samples.ts";

/** Options for reading a frequency response. Each replaces what the headings say. */
export interface FrequencyResponseOptions extends Pick<ParseOptions, "name" | "limits"> {
  /** The unit of the first column. */
  readonly frequencyUnit?: "Hz" | "rad/s";
  /** What each pair of columns holds. Decibels are 20 log₁₀ of the magnitude. */
  readonly columns?: "real-imaginary" | "magnitude-phase" | "decibel-phase";
  /** The unit of the phases. */
  readonly phaseUnit?: "deg" | "rad";
  /** The number of inputs, where the entries come row by row: H₁₁, H₁₂, …, H₂₁, …. */
  readonly inputs?: number;
}

/** Samples of a transfer function. */
export interface FrequencySamples {
  /** The angular frequencies ω in rad/s, in the table's order. */
  readonly frequencies: Float64Array;
  /** H(iω) at each, with a row for each output and a column for each input. */
  readonly responses: readonly ComplexMatrix[];
  /** What had to be assumed. */
  readonly warnings: readonly string[];
}

/** One entry of H: the heading of its first column, and its value in each row of the table. */
interface Entry {
  readonly heading: string;
  at(row: number): Complex;
}

export const FREQUENCY_HEADING =
  /^(freq(uency)?|omega|ω)(\s*[[(].*|[\s_/]+(.?Hz|rad.*))?$|^[fw]\s*[[(](.?Hz|rad)/i;
const PAIRS = {
  "real-imaginary": ["real", "imaginary"],
  "magnitude-phase": ["magnitude", "phase"],
  "decibel-phase": ["decibel", "phase"],
} as const;

function checkOptions({ frequencyUnit, columns, phaseUnit, inputs }: FrequencyResponseOptions) {
  if (frequencyUnit !== undefined) checkChoice("frequencyUnit", frequencyUnit, ["Hz", "rad/s"]);
  if (columns !== undefined) checkChoice("columns", columns, Object.keys(PAIRS));
  if (phaseUnit !== undefined) checkChoice("phaseUnit", phaseUnit, ["deg", "rad"]);
  if (inputs !== undefined) checkInteger("inputs", inputs, 1);
}

/** The option if there is one, with a warning where it overrules a heading. */
function choose<T>({ warnings }: Samples, heading: string, option?: T, stated?: T): T | undefined {
  if (option !== undefined && stated !== undefined && option !== stated) {
    warnings.push(`The heading ${quote(heading)} is overruled by an option.`);
  }
  return option ?? stated;
}

function readFrequencies(samples: Samples, { frequencyUnit }: FrequencyResponseOptions) {
  const { real, headings, refuse } = samples, heading = headings?.[0] ?? "";
  const option = frequencyUnit && (frequencyUnit === "Hz" ? 2 * Math.PI : 1);
  const factor = choose(samples, heading, option, frequencyFactorOf(heading));
  if (factor) return real.data.subarray(0, real.rows).map((frequency) => factor * frequency);
  throw refuse(
    "ambiguous",
    'the frequencies may be in Hz or in rad/s. Head the first column "f [Hz]" or ' +
      '"omega [rad/s]", or set frequencyUnit.',
  );
}

function pairedEntry(
  samples: Samples,
  options: FrequencyResponseOptions,
  quantity: Quantity,
  [first, second]: readonly number[],
): Entry {
  const { real, headings, refuse } = samples, heading = headings?.[first] ?? "";
  if (quantity === "real") {
    return { heading, at: (row) => complex(real.get(row, first), real.get(row, second)) };
  }
  const phaseHeading = headings?.[second] ?? "";
  const unit = choose(samples, phaseHeading, options.phaseUnit, phaseUnitOf(phaseHeading));
  if (!unit) {
    const advice = 'Head it "phase [deg]" or "phase [rad]", or set phaseUnit.';
    throw refuse("ambiguous", `column ${second + 1} may be in degrees or in radians. ${advice}`);
  }
  return {
    heading,
    at(row) {
      const given = real.get(row, first),
        size = quantity === "decibel" ? 10 ** (given / 20) : given;
      const angle = real.get(row, second) * (unit === "deg" ? Math.PI / 180 : 1);
      if (size >= 0 && size < Infinity) {
        return complex(size * Math.cos(angle), size * Math.sin(angle));
      }
      const problem = `${given} in row ${row + 1}, column ${first + 1}, cannot be a ${quantity}.`;
      throw refuse("invalid_argument", size < 0 ? `${problem} Is it in dB?` : problem);
    },
  };
}

/** The k-th real part goes with the k-th imaginary part, and the k-th size with the k-th phase. */
function readEntries(samples: Samples, options: FrequencyResponseOptions): Entry[] {
  const { real, imaginary, headings, refuse } = samples;
  const all = Array.from({ length: real.columns - 1 }, (_, k) => k + 1);
  const headingOf = (column: number) => headings?.[column] ?? "";
  if (imaginary) {
    const at = (j: number) => (row: number) => complex(real.get(row, j), imaginary.get(row, j));
    return all.map((j) => ({ heading: headingOf(j), at: at(j) }));
  }
  const quantities = all.map((j) => {
    const option = options.columns && PAIRS[options.columns][(j - 1) % 2];
    const quantity = choose<Quantity>(samples, headingOf(j), option, quantityOf(headingOf(j)));
    if (quantity) return quantity;
    const advice = "Head the columns re and im, or magnitude or dB and phase, or set columns.";
    throw refuse("ambiguous", `nothing says what column ${j + 1} holds. ${advice}`);
  });
  const holding = (...kinds: Quantity[]) => all.filter((j) => kinds.includes(quantities[j - 1]));
  const [reals, imaginaries] = [holding("real"), holding("imaginary")];
  const [sizes, phases] = [holding("magnitude", "decibel"), holding("phase")];
  // A table that gives both forms gives the same entries twice.
  const [firsts, seconds] = reals.length > 0 ? [reals, imaginaries] : [sizes, phases];
  if (firsts.length !== seconds.length || firsts.length === 0) {
    const problem = `the columns do not make pairs: they hold ${
      quantities.slice(0, 12).join(", ")
    }.`;
    throw refuse("shape_mismatch", problem);
  }
  if (2 * firsts.length < all.length) {
    samples.warnings.push(
      `Only ${2 * firsts.length} of the ${all.length} columns of values are used.`,
    );
  }
  return firsts.map((j, k) => {
    const [own, other] = [j, seconds[k]].map((column) => entryOf(headingOf(column)));
    if (own && other && String(own) !== String(other)) {
      const pair = `${quote(headingOf(j))} and ${quote(headingOf(seconds[k]))}`;
      throw refuse("ambiguous", `${pair} would make a pair, but name different entries.`);
    }
    return pairedEntry(samples, options, quantities[j - 1], [j, seconds[k]]);
  });
}

/** The output and the input of each entry. */
function placeEntries(samples: Samples, entries: readonly Entry[], inputs?: number): number[][] {
  const named = entries.flatMap(({ heading }) => [entryOf(heading) ?? []]), count = entries.length;
  const [rows, columns] = [0, 1].map((side) =>
    named.reduce((most, at) => Math.max(most, at[side] + 1), 0)
  );
  const complete = rows * columns === count && new Set(named.map(String)).size === count;
  if (complete && (inputs ?? columns) === columns) return named;
  if (inputs === undefined && count > 1) {
    samples.warnings.push(`The ${count} entries are taken for the outputs of one input.`);
  }
  const width = inputs ?? 1;
  if (count % width === 0) return entries.map((_, k) => [Math.floor(k / width), k % width]);
  throw samples.refuse("shape_mismatch", `${count} entries do not fill rows of ${width} inputs.`);
}

/**
 * Reads a table whose first column is the frequency and whose other columns are the entries of H:
 * real and imaginary parts, magnitudes or decibels and phases, or complex numbers. Units come from
 * the headings or the options, and are never guessed. Headings such as `Re H(2,1)` place an entry.
 *
 * @example
 * ```ts
 * import { parseFrequencyResponse } from "@abridge/mor/formats";
 *
 * const text = "f [Hz],gain [dB],phase [deg]\n1,0,0\n10,-20,-90\n";
 * const { frequencies, responses } = await parseFrequencyResponse(new TextEncoder().encode(text));
 * ```
 */
export async function parseFrequencyResponse(
  bytes: Uint8Array | ArrayBuffer,
  options: FrequencyResponseOptions = {},
): Promise<FrequencySamples> {
  checkOptions(options);
  const samples = await parseSamples(bytes, options, "frequencies", FREQUENCY_HEADING);
  const frequencies = readFrequencies(samples, options), entries = readEntries(samples, options);
  const places = placeEntries(samples, entries, options.inputs);
  const outputs = places.reduce((most, [output]) => Math.max(most, output + 1), 0);
  const responses = Array.from(frequencies, (_, row) => {
    const H = new ComplexMatrix(outputs, entries.length / outputs);
    places.forEach(([output, input], k) => H.set(output, input, entries[k].at(row)));
    return H;
  });
  return { frequencies, responses, warnings: samples.warnings };
}

/** The frequencies of a table in rad/s, whatever other columns it has. */
export async function parseFrequencies(
  bytes: Uint8Array | ArrayBuffer,
  options: FrequencyResponseOptions = {},
): Promise<Float64Array> {
  return readFrequencies(
    await parseSamples(bytes, options, "frequencies", FREQUENCY_HEADING, 1),
    options,
  );
}
