// An input as the integrators see it: smooth between known breaks.
import { checkChoice, InputError } from "../../core/mod.ts";
import { checkFinite, DenseMatrix, type MatrixLike, toDense } from "../../linalg/mod.ts";
import { checkedTimes, countUpTo, sampleTimes } from "./time_grid.ts";
import type { InputSamples, InputSignal, Values } from "./types.ts";

/** The input on an interval with no break inside. */
export interface Segment {
  /** At either end, it is the limit from within. */
  value(time: number): Float64Array;
  /**
   * The ends of pieces on which a polynomial follows the input, as fractions of the interval. They
   * come from halving it, and the last is 1.
   */
  readonly knots: readonly number[];
}

export interface Signal {
  /** Where the input or its slope jumps, in ascending order. */
  readonly breaks: readonly number[];
  /** Whether it is exactly linear in between. */
  readonly linear: boolean;
  readonly warnings: readonly string[];
  segment(start: number, end: number): Segment;
}

/** A copy with one finite number for each of `count` inputs or states. */
export function checkedValues(name: string, given: Values, count: number, time?: number) {
  const values = new Float64Array(count), where = () => time === undefined ? "" : ` at t = ${time}`;
  if (typeof given !== "number" && given?.length !== count) {
    const found = given?.length === undefined ? `is ${given}` : `has ${given.length}`;
    throw new InputError(
      "shape_mismatch",
      `${name} must be a number or a list of ${count}, but ${found}${where()}.`,
    );
  }
  for (let i = 0; i < count; i++) {
    const value = values[i] = typeof given === "number" ? given : given[i];
    if (Number.isFinite(value)) continue;
    throw new InputError("not_finite", `${name} holds ${value}${where()}.`);
  }
  return values;
}

function isSamples(input: InputSignal): input is InputSamples {
  return typeof input === "object" && input !== null && "times" in input;
}

export function fixedSignal(input: InputSignal, inputs: number): Signal {
  if (isSamples(input)) return sampledSignal(input, inputs);
  return constantSignal(checkedValues("The input", input as ArrayLike<number>, inputs));
}

export function timesOfSamples(input: InputSignal, sampleTime: number): Float64Array {
  if (!isSamples(input)) {
    throw new InputError("invalid_argument", "Say how long to simulate, with duration or times.");
  }
  const times = checkedTimes("The input's times", input.times);
  return sampleTime > 0 ? sampleTimes(times[times.length - 1], sampleTime) : times;
}

export function constantSignal(values: Float64Array): Signal {
  const segment = { value: () => values, knots: [1] };
  return { breaks: [], linear: true, warnings: [], segment: () => segment };
}

export function sampledSignal(samples: InputSamples, inputs: number): Signal {
  const times = checkedTimes("The input's times", samples.times, -Infinity);
  const hold = checkChoice("hold", samples.hold ?? "linear", ["linear", "constant"]);
  const { data } = checkedSamples(samples.values, inputs, times.length);
  const column = (k: number) => data.subarray(k * inputs, (k + 1) * inputs);
  const changesAfter = (k: number) =>
    k >= 0 && k + 1 < times.length && column(k).some((x, i) => x !== data[(k + 1) * inputs + i]);
  return {
    breaks: [...times].filter((_, k) =>
      changesAfter(k - 1) || hold === "linear" && changesAfter(k)
    ),
    linear: true,
    warnings: [],
    segment(start, end) {
      const k = countUpTo(times, (start + end) / 2) - 1, first = column(Math.max(k, 0));
      if (hold === "constant" || !changesAfter(k)) return { value: () => first, knots: [1] };
      const next = column(k + 1), width = times[k + 1] - times[k];
      const value = (time: number) =>
        first.map((x, i) => x + (next[i] - x) * (time - times[k]) / width);
      return { value, knots: [1] };
    },
  };
}

function checkedSamples(given: InputSamples["values"], inputs: number, count: number): DenseMatrix {
  const name = "The input's values", list = given as ArrayLike<number>;
  const values = typeof list?.[0] === "number"
    ? new DenseMatrix(1, list.length, Float64Array.from(list))
    : toDense(given as MatrixLike, name).clone();
  checkFinite(name, values);
  if (values.rows === inputs && values.columns === count) return values;
  throw new InputError(
    "shape_mismatch",
    `${name} must be ${inputs}×${count}, with a row for each input and a column for each time, ` +
      `but are ${values.rows}×${values.columns}.`,
  );
}
