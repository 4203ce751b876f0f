// The gamma distribution, and those made from it.
import { checkPositive } from "../../core/mod.ts";
import { betaTails, logBeta } from "../special/beta.ts";
import { gammaTails, logGamma } from "../special/gamma.ts";
import { invertTails } from "../special/invert.ts";
import type { RandomStream } from "../stream.ts";
import { defineDistribution, timesLog } from "./define.ts";
import type { Distribution } from "./distribution.ts";

/** The logarithm of a gamma number (Marsaglia and Tsang, 2000), which cannot underflow. */
function sampleLogGamma(shape: number, random: RandomStream): number {
  if (shape < 1) return sampleLogGamma(shape + 1, random) + Math.log(random.uniform()) / shape;
  const d = shape - 1 / 3;
  for (;;) {
    const z = random.normal(), v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(random.uniform()) < z * z / 2 + d * (1 - v + Math.log(v))) {
      return Math.log(d * v);
    }
  }
}

/** The gamma distribution, with mean `shape`·`scale`. */
export function gammaDistribution(shape: number, scale = 1): Distribution {
  const logNorm = logGamma(checkPositive("shape", shape)) + Math.log(checkPositive("scale", scale));
  return defineDistribution({
    mean: shape * scale,
    variance: shape * scale ** 2,
    lower: 0,
    upper: Infinity,
    sample: (random) => scale * Math.exp(sampleLogGamma(shape, random)),
    logDensity: (x) => timesLog(shape - 1, x / scale) - x / scale - logNorm,
    cdf: (x) => gammaTails(shape, x / scale)[0],
    quantile: (p) => scale * invertTails((x) => gammaTails(shape, x), [p, 1 - p]),
  });
}

/** The exponential distribution with this mean. */
export function exponentialDistribution(mean = 1): Distribution {
  return defineDistribution({
    mean: checkPositive("mean", mean),
    variance: mean ** 2,
    lower: 0,
    upper: Infinity,
    logDensity: (x) => -x / mean - Math.log(mean),
    cdf: (x) => -Math.expm1(-x / mean),
    quantile: (p) => -mean * Math.log1p(-p),
  });
}

/** The beta distribution on [0, 1], with mean a/(a + b). */
export function betaDistribution(a: number, b: number): Distribution {
  const logNorm = logBeta(checkPositive("a", a), checkPositive("b", b));
  const tailsAtOdds = (odds: number) => betaTails(a, b, 1 / (1 + 1 / odds), 1 / (1 + odds));
  return defineDistribution({
    mean: a / (a + b),
    variance: a * b / ((a + b) ** 2 * (a + b + 1)),
    lower: 0,
    upper: 1,
    sample: (random) => 1 / (1 + Math.exp(sampleLogGamma(b, random) - sampleLogGamma(a, random))),
    logDensity: (x) => timesLog(a - 1, x) + timesLog(b - 1, 1 - x) - logNorm,
    cdf: (x) => betaTails(a, b, x)[0],
    quantile: (p) => 1 / (1 + 1 / invertTails(tailsAtOdds, [p, 1 - p])),
  });
}

/** Student's t distribution. Its mean is NaN up to 1 degree of freedom, its variance ∞ up to 2. */
export function studentDistribution(degreesOfFreedom: number): Distribution {
  const n = checkPositive("degreesOfFreedom", degreesOfFreedom);
  const logNorm = logBeta(0.5, n / 2) + Math.log(n) / 2;
  const tailsOfSize = (t: number) => betaTails(0.5, n / 2, 1 / (1 + n / t ** 2), n / (n + t ** 2));
  return defineDistribution({
    mean: n > 1 ? 0 : NaN,
    variance: n > 2 ? n / (n - 2) : Infinity,
    lower: -Infinity,
    upper: Infinity,
    sample: (random) =>
      random.normal() * Math.sqrt(n / 2 / Math.exp(sampleLogGamma(n / 2, random))),
    logDensity: (x) => -(n + 1) / 2 * Math.log1p(x * x / n) - logNorm,
    cdf: (x) => x < 0 ? tailsOfSize(x)[1] / 2 : 1 - tailsOfSize(x)[1] / 2,
    quantile: (p) =>
      Math.sign(p - 0.5) * invertTails(tailsOfSize, [Math.abs(2 * p - 1), 2 * Math.min(p, 1 - p)]),
  });
}
