// One output's statistics and error bars, from the samples as they stand.
import { addVectors, dot, scaleVector } from "../../linalg/mod.ts";
import { damping } from "./caution.ts";
import { confidenceInterval, type ErrorShape } from "./interval.ts";
import { errorShares, type Expansion, shareCovariance } from "./levels.ts";
import { centred, meanOf, powerSum } from "./moments.ts";
import { earlierCovariance, gradientOf, type OutputModel, type Pair } from "./output_model.ts";
import { combine } from "./regression.ts";
import type { Request } from "./request.ts";
import type { Estimate, OutputStatistics, Statistic } from "./types.ts";

/** Beyond this, Student's quantiles are the normal ones. */
const MOST_DEGREES = 1e5;
/** The most of a count that is put down to one sample. */
const MOST_PULL = 0.3;

/** A moment's estimate, with the weight γ of the earlier one in it. */
interface Blend extends Expansion {
  readonly gamma: number;
}

/**
 * As with the cheap models, each shared sample is corrected with a γ fitted to the others. If the
 * earlier error bar was `free`, and not held at a tolerance, it is small where a skewed estimate is
 * low. γ then favours low estimates, which is put right to first order.
 */
function blend(
  [here, there]: readonly Expansion[],
  earlier: Estimate | undefined,
  free: boolean,
): Blend {
  if (!earlier) return { ...here, gamma: 0 };
  const a = errorShares(here.terms), c = errorShares(there.terms), n = here.terms[0].length;
  const covariance = dot(a, c), total = dot(c, c) + earlier.rmse ** 2 * (n - 1) / n;
  const gamma = total > 0 ? covariance / total : 0, inflation = n / (n - 1);
  const gammas = here.terms[0].map((_, i) => {
    const rest = total - inflation * c[i] ** 2;
    return rest > 1e-10 * total ? (covariance - inflation * a[i] * c[i]) / rest : 0;
  });
  const terms = here.terms.map((term, j) => addVectors(term, there.terms[j], -gamma));
  terms[0] = centred(terms[0].map((term, i) => term - (gammas[i] - gamma) * n * c[i]));
  const value = here.value + meanOf(gammas) * (earlier.value - there.value) -
    gammas.reduce((sum, own, i) => sum + (own - gamma) * c[i], 0);
  const favour = free && total > 0 ? gamma * earlier.skewness * earlier.rmse ** 3 / total : 0;
  return { value: value + favour, terms, gamma };
}

export class OutputEstimate {
  /** Whether the variance came out negative, and is that of the costly samples alone. */
  readonly varianceReplaced: boolean;
  readonly #model: OutputModel;
  readonly #deviations: number;
  readonly #moments: Pair<Blend>;
  readonly #shares: Pair<Float64Array>;
  readonly #variance: number;
  /** How closely the counts follow the error, from 0 to 1. */
  readonly #sensitivity: number;
  readonly #errors: Partial<Record<Statistic, number>> = {};

  constructor(model: OutputModel, deviations: number, { earlier: before, trusted }: Request) {
    const { expansions: [means, variances], earlier } = model;
    const earlierIsFree = before?.stop === "budget";
    const mean = blend(means, earlier?.mean, earlierIsFree);
    const variance = blend(variances, earlier?.variance, earlierIsFree);
    this.#model = model;
    this.#sensitivity = trusted > 0 ? damping(mean.terms[0].length, trusted) : 0;
    this.#deviations = deviations;
    this.#moments = [mean, variance];
    this.#shares = [errorShares(mean.terms), errorShares(variance.terms)];
    this.varianceReplaced = variance.value < 0;
    this.#variance = this.varianceReplaced ? model.plainVariance : variance.value;
  }

  gradient(statistic: Statistic): Pair {
    return gradientOf(statistic, this.#variance, this.#deviations);
  }

  /** The statistic's mean square error, to first order. */
  errorVariance(statistic: Statistic): number {
    const gradient = this.gradient(statistic);
    const counts = this.#moments[0].terms.map(({ length }) => length);
    return this.#errors[statistic] ??= Math.max(
      this.#covariance(gradient, gradient),
      this.#model.leastError(counts, gradient),
    );
  }

  /**
   * What to add to the mean and the variance, to first order, for counts that were chosen from the
   * same samples. An outlier raises the counts and so lowers its own weight; this gives it back.
   * `elasticity` is d log(count) / d log(variance) of a level with that share of the error.
   */
  stoppingBias(
    driver: OutputEstimate,
    statistic: Statistic,
    elasticity: (level: number, share: number) => number,
  ): Pair {
    const [means, variances] = driver.#moments, gradient = driver.gradient(statistic);
    const squares = means.terms.map((term, j) =>
      combine([term, variances.terms[j]], gradient, term.length).map((x) => x * x)
    );
    const parts = squares.map((series) => meanOf(series) / series.length);
    const total = parts.reduce((sum, part) => sum + part);
    const boosts = squares.map((series, j) => {
      if (parts[j] === 0) return series;
      const pull = elasticity(j, parts[j] / total) / (parts[j] * series.length ** 2);
      return series.map((square) => pull * square / (1 - Math.min(pull * square, MOST_PULL)));
    });
    const correction = ({ terms }: Blend) =>
      terms.reduce((sum, term, j) => sum + dot(term, boosts[j]) / term.length, 0);
    return [correction(this.#moments[0]), correction(this.#moments[1])];
  }

  statistics(confidence: number, [ofMean, ofVariance]: Pair): OutputStatistics {
    const mean = this.#moments[0].value, variance = this.#variance, lambda = this.#deviations;
    const corrected = variance + ofVariance > 0 ? variance + ofVariance : variance;
    // The interval allows for skewness, which is also what the correction stands for.
    const estimate = (statistic: Statistic, value: number, centre: number): Estimate => {
      const shape = this.#shape(statistic);
      const interval = confidenceInterval(centre, shape, confidence);
      return { value, ...shape, interval };
    };
    const spread = estimate("variance", corrected, variance), deviation = Math.sqrt(corrected);
    const [lower, upper] = spread.interval.map((end) => Math.max(end, 0));
    return {
      mean: estimate("mean", mean + ofMean, mean),
      variance: { ...spread, interval: [lower, upper] },
      deviation: {
        ...spread,
        value: deviation,
        rmse: Math.sqrt(this.errorVariance("deviation")),
        interval: [Math.sqrt(lower), Math.sqrt(upper)],
      },
      robust: estimate(
        "robust",
        mean + ofMean + lambda * deviation,
        mean + lambda * Math.sqrt(variance),
      ),
      errorCovariance: this.#covariance([1, 0], [0, 1]),
    };
  }

  /** Under a tolerance the large shares count for more, as they do in `stoppingBias`. */
  #sharesOf(gradient: Pair): Float64Array {
    const shares = combine(this.#shares, gradient, this.#shares[0].length);
    const size = dot(shares, shares);
    if (this.#sensitivity === 0 || size === 0) return shares;
    const concentration = powerSum(shares, 4, Math.sqrt(size));
    return scaleVector(shares, Math.sqrt(1 + 2 * this.#sensitivity * concentration));
  }

  #covariance(a: Pair, b: Pair): number {
    const shares = this.#sharesOf(a), shared = this.#moments[0].terms[0].length;
    return shareCovariance(shares, a === b ? shares : this.#sharesOf(b), shared) +
      earlierCovariance(this.#model.earlier, this.#reused(a), this.#reused(b));
  }

  #shape(statistic: Statistic): ErrorShape {
    const rmse = Math.sqrt(this.errorVariance(statistic)), unit = rmse || Infinity;
    const [ofMean, ofVariance] = this.gradient(statistic), { earlier } = this.#model;
    const standard: Pair = [ofMean / unit, ofVariance / unit], shares = this.#sharesOf(standard);
    const reused = this.#reused(standard);
    const inherited = Math.sqrt(Math.max(earlierCovariance(earlier, reused, reused), 0));
    const { skewness = 0, degreesOfFreedom = 1 } = earlier?.[statistic] ?? {};
    // Satterthwaite's rule, which gives the count for a normal output and less for heavy tails.
    const doubt = powerSum(shares, 4) / 3 + inherited ** 4 / degreesOfFreedom;
    return {
      rmse,
      skewness: powerSum(shares, 3) + inherited ** 3 * skewness * Math.sign(reused[0] + reused[1]),
      degreesOfFreedom: Math.min(1 / doubt, MOST_DEGREES),
    };
  }

  #reused([ofMean, ofVariance]: Pair): Pair {
    return [ofMean * this.#moments[0].gamma, ofVariance * this.#moments[1].gamma];
  }
}
