import { InputError } from "../../../core/mod.ts";
import {
  checkedVector,
  checkFinite,
  DenseMatrix,
  type MatrixLike,
  submatrix,
  toDense,
} from "../../../linalg/mod.ts";

/** A row for each signal and a column for each time; or for one signal, a plain list. */
export type Signals = MatrixLike | ArrayLike<number>;

/** Whether an input runs straight to its next sample, or stays until then. */
export type Hold = "linear" | "constant";

/** One experiment, sampled at distinct times, in any order and at any spacing. */
export interface TimeData {
  /** In seconds. The model's time 0 is the earliest. */
  readonly times: ArrayLike<number>;
  /** What was measured. */
  readonly outputs: Signals;
  /** What drove it. Without inputs, the outputs are taken for the response to a unit impulse. */
  readonly inputs?: Signals;
}

/** Checked samples at ascending times. */
export interface Series {
  readonly times: Float64Array;
  readonly outputs: DenseMatrix;
  readonly inputs: DenseMatrix;
  /** The time between samples, or 0 if that varies. */
  readonly step: number;
}

/** The signals as a matrix with `count` columns. */
export function checkedSignals(name: string, signals: Signals, count?: number): DenseMatrix {
  const isList = typeof (signals as ArrayLike<number> | undefined)?.[0] === "number";
  const list = isList ? checkedVector(name, signals as ArrayLike<number>) : undefined;
  const values = list
    ? new DenseMatrix(1, list.length, list)
    : toDense(signals as MatrixLike, name);
  if (count !== undefined && values.columns !== count) {
    throw new InputError(
      "shape_mismatch",
      `${name} must have a column for each of the ${count} times, but has ${values.columns}.`,
    );
  }
  checkFinite(name, values);
  return values;
}

/** The step of an even grid, or 0. Times that were rounded to a thousandth of a step are even. */
function evenStep(times: Float64Array): number {
  const step = (times.at(-1)! - times[0]) / (times.length - 1);
  return times.every((time, k) => Math.abs(time - times[0] - k * step) <= 1e-3 * step) ? step : 0;
}

/** Checks the samples, and sorts them by time. */
export function checkedSeries(data: TimeData): Series {
  const given = checkedVector("times", data.times), count = given.length;
  if (count < 2) {
    throw new InputError(
      "invalid_argument",
      `At least 2 times are needed, but there are ${count}.`,
    );
  }
  const columns = [...given.keys()].sort((i, j) => given[i] - given[j]);
  const times = Float64Array.from(columns, (k) => given[k]);
  const repeated = times.find((time, k) => time === times[k - 1]);
  if (repeated !== undefined) {
    const problem = `The time ${repeated} occurs twice. Keep one sample for each time.`;
    throw new InputError("invalid_argument", problem);
  }
  const sorted = (name: string, signals: Signals) =>
    submatrix(checkedSignals(name, signals, count), { columns });
  const outputs = sorted("outputs", data.outputs);
  if (outputs.rows === 0) throw new InputError("shape_mismatch", "outputs has no rows.");
  const inputs = data.inputs ? sorted("inputs", data.inputs) : new DenseMatrix(0, count);
  return { times, outputs, inputs, step: evenStep(times) };
}

export function checkEvenTimes({ step }: Series, method: string): void {
  if (step > 0) return;
  throw new InputError("unsupported", `${method} needs evenly spaced times, and these are not.`);
}
