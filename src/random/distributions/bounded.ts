// Distributions on an interval, with quantiles in closed form.
import { checkNumber, checkPositive, InputError } from "../../core/mod.ts";
import { checkInterval, defineDistribution } from "./define.ts";
import type { Distribution } from "./distribution.ts";

/** The uniform distribution on an interval. */
export function uniformDistribution(lower = 0, upper = 1): Distribution {
  checkInterval(lower, upper);
  const width = upper - lower;
  return defineDistribution({
    mean: lower + width / 2,
    variance: width ** 2 / 12,
    lower,
    upper,
    logDensity: () => -Math.log(width),
    cdf: (x) => (x - lower) / width,
    quantile: (p) => lower + p * width,
  });
}

/** The distribution on an interval of positive numbers whose logarithm is uniform. */
export function logUniformDistribution(lower: number, upper: number): Distribution {
  checkInterval(checkPositive("lower", lower), upper);
  const span = Math.log(upper / lower), mean = (upper - lower) / span;
  return defineDistribution({
    mean,
    variance: mean * ((upper + lower) / 2 - mean),
    lower,
    upper,
    logDensity: (x) => -Math.log(x * span),
    cdf: (x) => Math.log(x / lower) / span,
    quantile: (p) => lower * Math.exp(p * span),
  });
}

/** The triangular distribution on an interval, with its peak at `mode`. */
export function triangularDistribution(lower: number, mode: number, upper: number): Distribution {
  checkInterval(lower, upper);
  if (checkNumber("mode", mode) < lower || mode > upper) {
    throw new InputError("invalid_argument", `The mode ${mode} is not from ${lower} to ${upper}.`);
  }
  const width = upper - lower, left = mode - lower, right = upper - mode;
  const height = (x: number) => x < mode ? (x - lower) / left : x > mode ? (upper - x) / right : 1;
  return defineDistribution({
    mean: (lower + mode + upper) / 3,
    variance: (left ** 2 + left * right + right ** 2) / 18,
    lower,
    upper,
    logDensity: (x) => Math.log(2 * height(x) / width),
    cdf: (x) => x < mode ? (x - lower) * height(x) / width : 1 - (upper - x) * height(x) / width,
    quantile: (p) =>
      p * width < left
        ? lower + Math.sqrt(p * width * left)
        : upper - Math.sqrt((1 - p) * width * right),
  });
}
