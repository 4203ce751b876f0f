// How the errors of one output's mean and variance depend on the counts of the levels.
//
// With an earlier estimate s of variance V, and ĉ that of the same design from the new samples, a
// moment is estimated by â + γ·(s − ĉ), and the best γ is Cov(â, ĉ) / (V + Var ĉ).
import { dot } from "../../linalg/mod.ts";
import { cautionAt } from "./caution.ts";
import { expandLevels, type Expansion, type Level, termCovariance } from "./levels.ts";
import { MEAN, VARIANCE, varianceOf } from "./moments.ts";
import type { OutputStatistics, Statistic } from "./types.ts";

/** Something for the mean, and for the variance. */
export type Pair<T = number> = readonly [mean: T, variance: T];

/** A statistic's derivatives by the mean and the variance. */
export function gradientOf(statistic: Statistic, variance: number, deviations: number): Pair {
  const ofDeviation = variance > 0 ? 1 / (2 * Math.sqrt(variance)) : 0;
  if (statistic === "robust") return [1, deviations * ofDeviation];
  return statistic === "mean" ? [1, 0] : [0, statistic === "variance" ? 1 : ofDeviation];
}

/** The covariance of two combinations of the errors of an earlier mean and variance. */
export function earlierCovariance(earlier: OutputStatistics | undefined, a: Pair, b: Pair): number {
  if (!earlier) return 0;
  return a[0] * b[0] * earlier.mean.rmse ** 2 + a[1] * b[1] * earlier.variance.rmse ** 2 +
    (a[0] * b[1] + a[1] * b[0]) * earlier.errorCovariance;
}

/** The error of a statistic, as it would be at some counts. */
export interface Forecast {
  readonly variance: number;
  /** Each level adds its entry over its count. */
  readonly byLevel: readonly number[];
}

export class OutputModel {
  /** For each moment, its estimates here and, with reuse, at the earlier design. */
  readonly expansions: Pair<readonly Expansion[]>;
  readonly earlier: OutputStatistics | undefined;
  /** The variance of the costly model's samples alone. */
  readonly plainVariance: number;
  /** By level, the covariances of the terms: mean and variance here, and then at the earlier design. */
  readonly #covariances: number[][][];

  constructor(levels: readonly Level[], earlier: OutputStatistics | undefined) {
    const [means, variances] = this.expansions = [
      expandLevels(levels, MEAN),
      expandLevels(levels, VARIANCE),
    ];
    const all = means.flatMap((mean, design) => [mean, variances[design]]);
    this.earlier = earlier;
    this.plainVariance = varianceOf(levels[0].columns[0], levels[0].count);
    this.#covariances = levels.map((_, j) =>
      all.map((a) => all.map((b) => termCovariance(a.terms[j], b.terms[j])))
    );
  }

  forecast(counts: readonly number[], gradient: Pair, trusted = 0): Forecast {
    const reused: Pair = [
      gradient[0] * this.#gamma(0, counts),
      gradient[1] * this.#gamma(1, counts),
    ];
    const weights = [gradient[0], gradient[1], -reused[0], -reused[1]];
    const byLevel = this.#covariances.map((rows) =>
      Math.max(rows.reduce((sum, row, a) => sum + weights[a] * dot(row, weights), 0), 0)
    );
    const sampled = byLevel.reduce(
      (sum, v, j) => sum + v * cautionAt(counts[j], trusted) / counts[j],
      0,
    );
    const variance = sampled + earlierCovariance(this.earlier, reused, reused);
    return { variance: Math.max(variance, this.leastError(counts, gradient)), byLevel };
  }

  /**
   * A sample variance also errs by the square of the mean's error. That matters where the first
   * order vanishes, as it does for an output with two equally likely values.
   */
  leastError(counts: readonly number[], gradient: Pair): number {
    const rows = this.#covariances[0], gamma = this.#gamma(0, counts);
    const residual = rows[0][0] + (gamma && gamma * (gamma * rows[2][2] - 2 * rows[0][2]));
    return 2 * (gradient[1] * residual / counts[0]) ** 2;
  }

  #gamma(moment: 0 | 1, counts: readonly number[]): number {
    if (!this.earlier) return 0;
    const there = moment + 2;
    let shared = 0, total = (moment === 0 ? this.earlier.mean : this.earlier.variance).rmse ** 2;
    this.#covariances.forEach((rows, j) => {
      shared += rows[moment][there] / counts[j];
      total += rows[there][there] / counts[j];
    });
    return total > 0 ? shared / total : 0;
  }
}
