import type { RandomStream } from "../stream.ts";

/** The distribution of one real number. */
export interface Distribution {
  /** The mean. */
  readonly mean: number;
  /** The variance. */
  readonly variance: number;
  /** The least possible value, or −∞. */
  readonly lower: number;
  /** The greatest possible value, or ∞. */
  readonly upper: number;
  /** Draws one value. */
  sample(random: RandomStream): number;
  /** The logarithm of the density: −∞ outside the support. */
  logDensity(x: number): number;
  /** The probability of a value up to x. */
  cdf(x: number): number;
  /** The inverse of `cdf`. */
  quantile(probability: number): number;
}

/** Draws one value from each of several independent distributions. */
export function sampleEach(
  distributions: readonly Distribution[],
  random: RandomStream,
): Float64Array {
  const point = new Float64Array(distributions.length);
  for (let i = 0; i < point.length; i++) point[i] = distributions[i].sample(random);
  return point;
}
