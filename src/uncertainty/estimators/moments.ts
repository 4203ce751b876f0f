// Sample moments, in the form that the estimators share: a statistic is the mean of a series.

export function meanOf(values: ArrayLike<number>, count = values.length): number {
  // Summing about the first value keeps a constant series exact, and a large offset harmless.
  let sum = 0;
  for (let i = 1; i < count; i++) sum += values[i] - values[0];
  return values[0] + sum / count;
}

/** The unbiased variance of the first `count` values. */
export function varianceOf(values: ArrayLike<number>, count = values.length): number {
  const mean = meanOf(values, count);
  let sum = 0;
  for (let i = 0; i < count; i++) sum += (values[i] - mean) ** 2;
  return sum / (count - 1);
}

/** The first `count` values, less their mean. */
export function centred(values: ArrayLike<number>, count = values.length): Float64Array {
  const mean = meanOf(values, count), result = new Float64Array(count);
  for (let i = 0; i < count; i++) result[i] = values[i] - mean;
  return result;
}

/** A statistic of the first `count` values, and how each of them moves it. */
export interface Moment {
  of(values: ArrayLike<number>, count: number): number;
  /** The jackknife's pseudo-values less their mean: `count` times each sample's influence. */
  influences(values: ArrayLike<number>, count: number): Float64Array;
}

export const MEAN: Moment = { of: meanOf, influences: centred };

export const VARIANCE: Moment = {
  of: varianceOf,
  influences(values, count) {
    const squares = centred(values, count);
    for (let i = 0; i < count; i++) squares[i] *= squares[i] * count / (count - 2);
    return centred(squares, count);
  },
};

/** The sum of the values' powers, in some unit. */
export function powerSum(values: Float64Array, power: 3 | 4, unit = 1): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] / unit;
    sum += value * value * (power === 3 ? value : value * value);
  }
  return sum;
}
