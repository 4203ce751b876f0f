import { checkInteger, checkPositive, InputError } from "../../../core/mod.ts";
import {
  columnNorms,
  columnVector,
  type DenseMatrix,
  distance,
  leastSquares,
  multiplyVector,
  scaleDiagonally,
  singularValues,
  sliceRows,
  subtractVectors,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { checkedRecord, checkSingle, type OutputRecord } from "./record.ts";
import {
  checkedGenerator,
  checkNoAliasing,
  freeMotion,
  type SignalGenerator,
} from "./signal_generator.ts";

/** Options of {@link estimateMoments}. */
export interface MomentEstimateOptions {
  /** The samples in a window, which should span a beat of the closest frequencies. Default: an eighth. */
  readonly window?: number;
  /** The relative change between windows at which the moments have settled. Default: 1e-6. */
  readonly tolerance?: number;
}

/** Moments from data. */
export interface MomentEstimate {
  /** The m that fits y = m·ω best in the last window. */
  readonly moments: Float64Array;
  /** Its relative change from the window before. With a decaying transient, that exceeds its error. */
  readonly change: number;
  /** The time from which all windows agree with the last within the tolerance, if two do. */
  readonly settledAt?: number;
  /** y − m·ω at the times, in ascending order. */
  readonly transient: Float64Array;
}

const LEAST_EXCITATION = 1e-10;

function windowMoments(states: DenseMatrix, y: Float64Array, start: number, end: number) {
  const window = sliceRows(states, start, end);
  const columns = columnNorms(window).map((norm) => 1 / (norm || 1));
  const scaled = scaleDiagonally(window, { columns }), values = singularValues(scaled);
  if (!(values.at(-1)! > LEAST_EXCITATION * values[0])) {
    throw new InputError(
      "invalid_argument",
      "The generator's states are dependent within a window. Lengthen the window, or choose an " +
        "initialState that excites every frequency.",
    );
  }
  return leastSquares(scaled, columnVector(y.subarray(start, end))).data.map((x, k) =>
    x * columns[k]
  );
}

/**
 * The moments of a stable plant, from its output under the generator's input, by least squares on
 * the last samples. Their error decays with the plant's slowest mode. Windows that do not overlap
 * are compared, since sliding ones agree the better the finer the sampling, however wrong they are.
 */
export function estimateMoments(
  record: OutputRecord,
  generator: SignalGenerator,
  options: MomentEstimateOptions = {},
): MomentEstimate {
  const series = checkedRecord(record), { times, outputs } = series, count = times.length;
  const checked = checkedGenerator(generator), order = checked.S.rows;
  checkSingle("outputs", outputs.rows);
  checkNoAliasing(checked, series.step);
  checkInteger("The number of samples", count, 2 * order);
  const window = checkInteger(
    "window",
    options.window ?? Math.max(count >> 3, order),
    order,
    count >> 1,
  );
  const tolerance = checkPositive("tolerance", options.tolerance ?? 1e-6);
  const states = freeMotion(checked.S, checked.initialState, series);
  const endingAt = (end: number) => windowMoments(states, outputs.data, end - window, end);
  const moments = endingAt(count), size = vectorNorm(moments) || 1;
  const changeAt = (end: number) => distance(endingAt(end), moments) / size;
  let start = count - window;
  while (start >= window && changeAt(start) <= tolerance) start -= window;
  return {
    moments,
    change: changeAt(count - window),
    settledAt: start < count - window ? times[start] : undefined,
    transient: subtractVectors(outputs.data, multiplyVector(states, moments)),
  };
}
