// The normal distribution, and those made from it.
import { checkNumber, checkPositive, InputError } from "../../core/mod.ts";
import { normalCdf, normalLogDensity, normalQuantile } from "../special/normal.ts";
import { checkInterval, defineDistribution } from "./define.ts";
import type { Distribution } from "./distribution.ts";

/** The normal distribution with this mean and standard deviation. */
export function normalDistribution(mean = 0, deviation = 1): Distribution {
  checkNumber("mean", mean);
  checkPositive("deviation", deviation);
  return defineDistribution({
    mean,
    variance: deviation ** 2,
    lower: -Infinity,
    upper: Infinity,
    sample: (random) => mean + deviation * random.normal(),
    logDensity: (x) => normalLogDensity((x - mean) / deviation) - Math.log(deviation),
    cdf: (x) => normalCdf((x - mean) / deviation),
    quantile: (p) => mean + deviation * normalQuantile(p),
  });
}

/** The distribution whose logarithm is normal, with this mean and standard deviation. */
export function logNormalDistribution(logMean = 0, logDeviation = 1): Distribution {
  const logarithm = normalDistribution(logMean, logDeviation);
  const mean = Math.exp(logMean + logarithm.variance / 2);
  return defineDistribution({
    mean,
    variance: mean ** 2 * Math.expm1(logarithm.variance),
    lower: 0,
    upper: Infinity,
    sample: (random) => Math.exp(logarithm.sample(random)),
    logDensity: (x) => x === 0 ? -Infinity : logarithm.logDensity(Math.log(x)) - Math.log(x),
    cdf: (x) => logarithm.cdf(Math.log(x)),
    quantile: (p) => Math.exp(logarithm.quantile(p)),
  });
}

/** A normal distribution cut to an interval. `mean` and `deviation` are those before the cut. */
export function truncatedNormalDistribution(
  mean: number,
  deviation: number,
  lower: number,
  upper: number,
): Distribution {
  const whole = normalDistribution(mean, deviation);
  checkInterval(lower, upper, { finite: false });
  // Φ is accurate only in its lower tail, so an interval above the mean is mirrored.
  const side = lower > mean ? -1 : 1, standard = (x: number) => side * (x - mean) / deviation;
  const a = standard(lower), b = standard(upper), start = normalCdf(a), span = normalCdf(b) - start;
  if (!(Math.abs(span) > 0)) {
    throw new InputError(
      "invalid_argument",
      `The interval from ${lower} to ${upper} is too far from the mean to have any probability.`,
    );
  }
  const moment = (power: number) => {
    const at = (z: number) => Number.isFinite(z) ? z ** power * Math.exp(normalLogDensity(z)) : 0;
    return (at(a) - at(b)) / span;
  };
  return defineDistribution({
    mean: mean + side * deviation * moment(0),
    variance: whole.variance * (1 + moment(1) - moment(0) ** 2),
    lower,
    upper,
    logDensity: (x) => whole.logDensity(x) - Math.log(Math.abs(span)),
    cdf: (x) => (normalCdf(standard(x)) - start) / span,
    quantile: (p) => mean + side * deviation * normalQuantile(start + p * span),
  });
}
