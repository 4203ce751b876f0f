import { checkChoice } from "../../core/mod.ts";
import { type DenseMatrix, sliceColumns, transpose } from "../../linalg/mod.ts";
import { quote } from "../base/mod.ts";
import type { ParseOptions } from "../parse_matrices.ts";
import { parseSamples, wordsOf } from "./samples.ts";

/** A unit of time. */
export type TimeUnit = "s" | "ms" | "us" | "ns" | "min" | "h";

/** Options for reading a time series. */
export interface TimeSeriesOptions extends Pick<ParseOptions, "name" | "limits"> {
  /** The unit of the first column. Default: that of its heading, or else seconds. */
  readonly timeUnit?: TimeUnit;
}

/** Signals that are sampled at common times. */
export interface TimeSeries {
  /** The times in seconds, ascending. */
  readonly times: Float64Array;
  /** A row for each signal and a column for each time. */
  readonly values: DenseMatrix;
  /** The heading of each signal, where the table has headings. */
  readonly names?: readonly string[];
  /** What had to be assumed. */
  readonly warnings: readonly string[];
}

// Dividing by a power of ten rounds once; multiplying by its inverse rounds twice.
const UNITS: Record<TimeUnit, readonly [spelling: RegExp, toSeconds: (time: number) => number]> = {
  s: [/^(s|secs?|seconds?)$/i, (time) => time],
  ms: [/^(ms|msec|milliseconds?)$/i, (time) => time / 1e3],
  us: [/^([uµμ]s|[uµμ]sec|microseconds?)$/i, (time) => time / 1e6],
  ns: [/^(ns|nsec|nanoseconds?)$/i, (time) => time / 1e9],
  min: [/^(min|minutes?)$/i, (time) => time * 60],
  h: [/^(h|hrs?|hours?)$/i, (time) => time * 3600],
};
// A capital T is more often a temperature.
export const TIME_HEADING = /^(t|[Tt]ime|TIME)(\s*[[(].*|[\s_/]+\p{L}{1,3})?$/u;
const UNIT_NAMES = Object.keys(UNITS) as TimeUnit[];

/**
 * Reads a table whose first column is the time and whose other columns are signals.
 *
 * @example
 * ```ts
 * import { parseTimeSeries } from "@abridge/mor/formats";
 *
 * const text = "time [ms];force\n0;0,5\n10;1,5\n";
 * const { times, values } = await parseTimeSeries(new TextEncoder().encode(text)); // 0 and 0.01
 * ```
 */
export async function parseTimeSeries(
  bytes: Uint8Array | ArrayBuffer,
  options: TimeSeriesOptions = {},
): Promise<TimeSeries> {
  if (options.timeUnit !== undefined) checkChoice("timeUnit", options.timeUnit, UNIT_NAMES);
  const { real, imaginary, headings, warnings, refuse } = await parseSamples(
    bytes,
    options,
    "times",
    TIME_HEADING,
  );
  if (imaginary) throw refuse("unsupported", "a time series must be real.");
  const heading = headings?.[0] ?? "", word = wordsOf(heading).at(-1) ?? "";
  const stated = UNIT_NAMES.find((unit) => UNITS[unit][0].test(word));
  if (!options.timeUnit && !stated && /[[(].*[\])]/.test(heading)) {
    const choices = UNIT_NAMES.join(", ");
    throw refuse("ambiguous", `the unit in ${quote(heading)} is none of ${choices}. Set timeUnit.`);
  }
  if (options.timeUnit && stated && stated !== options.timeUnit) {
    warnings.push(`The heading ${quote(heading)} is overruled: times are in ${options.timeUnit}.`);
  }
  const given = real.data.subarray(0, real.rows);
  const k = given.findIndex((time, k) => k > 0 && time <= given[k - 1]);
  if (k > 0) {
    const problem = `times must ascend, but ${given[k]} in row ${k + 1} follows ${given[k - 1]}.`;
    throw refuse("invalid_argument", problem);
  }
  const times = given.map(UNITS[options.timeUnit ?? stated ?? "s"][1]);
  return { times, values: transpose(sliceColumns(real, 1)), names: headings?.slice(1), warnings };
}
