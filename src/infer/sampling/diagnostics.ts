// Measures of one scalar along several chains of equal length (Vehtari and others, 2021).
import { normalDistribution } from "../../random/mod.ts";

/** The values of one quantity in each chain. */
export type Traces = readonly Float64Array[];

const MOST_LAGS = 64, COARSENING = 4;

function average(values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

function autocovariance(centred: Float64Array, lag: number): number {
  let sum = 0;
  for (let k = lag; k < centred.length; k++) sum += centred[k] * centred[k - lag];
  return sum / centred.length;
}

/** The variance within the traces, and an estimate of the whole that includes their differences. */
function spreadOf(traces: Traces): { centred: Traces; within: number; total: number } {
  const { length } = traces[0], means = traces.map(average), mean = average(means);
  const centred = traces.map((trace, c) => trace.map((value) => value - means[c]));
  const biased = average(centred.map((trace) => autocovariance(trace, 0)));
  const between = means.reduce((sum, own) => sum + (own - mean) ** 2, 0) / (means.length - 1);
  return { centred, within: biased * length / (length - 1), total: biased + between };
}

/** The two halves of each chain, which differ if it drifts. */
export function halves<T extends { length: number; slice(start: number, end?: number): T }>(
  chains: readonly T[],
): T[] {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.slice(0, half), chain.slice(-half)]);
}

/** The means of consecutive blocks. */
function coarsened(trace: Float64Array, block: number): Float64Array {
  return new Float64Array(Math.floor(trace.length / block))
    .map((_, k) => average(trace.subarray(k * block, (k + 1) * block)));
}

/**
 * The variance of the mean of all values, by Geyer's initial monotone sequence. Long memories are
 * measured on block means, which have the same mean, so that the cost stays linear.
 */
export function varianceOfMean(traces: Traces): number {
  const { centred, within, total } = spreadOf(traces), { length } = traces[0];
  const covarianceAt = (lag: number) =>
    lag === 0 ? total : total - within + average(centred.map((c) => autocovariance(c, lag)));
  let sum = -total, pair = Infinity;
  for (let lag = 0; lag + 1 < length; lag += 2) {
    if (lag >= MOST_LAGS && length >= COARSENING * MOST_LAGS) {
      return varianceOfMean(traces.map((trace) => coarsened(trace, COARSENING)));
    }
    pair = Math.min(pair, covarianceAt(lag) + covarianceAt(lag + 1));
    if (!(pair > 0)) break;
    sum += 2 * pair;
  }
  const count = length * traces.length;
  return Math.max(sum, total / Math.max(1, Math.log10(count))) / count;
}

/** How many independent draws would give as accurate a mean. */
export function effectiveSize(traces: Traces): number {
  const { total } = spreadOf(traces);
  return total > 0 ? total / varianceOfMean(traces) : 0;
}

function pooled(traces: Traces): Float64Array {
  const all = new Float64Array(traces.length * traces[0].length);
  traces.forEach((trace, c) => all.set(trace, c * trace.length));
  return all;
}

/** The number of sorted values for which `isBefore` holds. */
function countWhile(sorted: Float64Array, isBefore: (value: number) => boolean): number {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(sorted[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The normal quantile of each value's rank. Equal values share their mean rank. */
function normalScores(traces: Traces): Traces {
  const sorted = pooled(traces).sort(), normal = normalDistribution(0, 1);
  let previous = NaN, score = 0;
  return traces.map((trace) =>
    trace.map((value) => {
      if (value === previous) return score;
      const below = countWhile(sorted, (v) => v < value);
      const rank = (below + 1 + countWhile(sorted, (v) => v <= value)) / 2;
      previous = value;
      return score = normal.quantile((rank - 3 / 8) / (sorted.length + 1 / 4));
    })
  );
}

function scaleReduction(traces: Traces): number {
  const { within, total } = spreadOf(traces);
  return within > 0 ? Math.sqrt(total / within) : total > 0 ? Infinity : 1;
}

/** R-hat of the ranks, or of the ranks of the distances from the median if that is larger. */
export function rankRHat(traces: Traces): number {
  const sorted = pooled(traces).sort(), middle = sorted.length >> 1;
  if (sorted[0] === sorted.at(-1)) return Infinity;
  const median = (sorted[middle - 1] + sorted[middle]) / 2;
  const folded = traces.map((trace) => trace.map((value) => Math.abs(value - median)));
  return Math.max(scaleReduction(normalScores(traces)), scaleReduction(normalScores(folded)));
}

/** The mean of a·b in each block of that length. */
export function blockProducts(a: Traces, b: Traces, block: number): Traces {
  return a.map((first, c) => {
    const second = b[c], means = new Float64Array(Math.floor(first.length / block));
    for (let j = 0, k = 0; j < means.length; j++) {
      let sum = 0;
      for (const end = k + block; k < end; k++) sum += first[k] * second[k];
      means[j] = sum / block;
    }
    return means;
  });
}
