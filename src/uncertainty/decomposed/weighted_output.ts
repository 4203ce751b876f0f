import { InputError } from "../../core/mod.ts";
import { dot, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import { confidenceInterval } from "../estimators/interval.ts";
import { powerSum } from "../estimators/moments.ts";
import type { Estimate } from "../estimators/types.ts";
import { bandwidth } from "./conditional_density.ts";

/** The distribution of one output, from weighted samples. Errors are those of sampling alone. */
export interface WeightedOutput {
  /** Its mean. */
  readonly mean: Estimate;
  /** Its variance. */
  readonly variance: Estimate;
  /** Its value in each sample. */
  readonly values: Float64Array;
  /** The probability of a value up to y. */
  cdf(y: number): number;
  /** The least value whose `cdf` reaches the probability. */
  quantile(probability: number): number;
  /** A kernel estimate of its density. */
  density(y: number): number;
}

/** (Σw)² / Σw²: how many plain samples would be as good (Kish, 1965). */
export function effectiveSize(weights: Float64Array): number {
  return (weights.reduce((sum, weight) => sum + weight, 0) / vectorNorm(weights)) ** 2;
}

/** `weights` add up to 1. */
export function weightedOutput(
  values: Float64Array,
  weights: Float64Array,
  confidence: number,
): WeightedOutput {
  const effective = effectiveSize(weights);
  const average = (terms: Float64Array): Estimate => {
    const value = dot(weights, terms), errors = terms.map((term, k) => weights[k] * (term - value));
    const rmse = vectorNorm(errors), shares = scaleVector(errors, 1 / (rmse || 1));
    const degreesOfFreedom = Math.min(3 / powerSum(shares, 4), effective);
    const shape = { rmse, skewness: powerSum(shares, 3), degreesOfFreedom };
    return { value, ...shape, interval: confidenceInterval(value, shape, confidence) };
  };
  const mean = average(values), variance = average(values.map((y) => (y - mean.value) ** 2));
  const width = Math.sqrt(variance.value) * bandwidth(effective, 1);
  const ascending = [...values.keys()].filter((k) => weights[k] > 0).sort((a, b) =>
    values[a] - values[b]
  );
  return {
    mean,
    variance,
    values,
    cdf: (y) => Math.min(1, dot(weights, values.map((value) => value <= y ? 1 : 0))),
    quantile(probability) {
      if (!(probability >= 0 && probability <= 1)) {
        throw new InputError(
          "invalid_argument",
          `A probability lies from 0 to 1, but this is ${probability}.`,
        );
      }
      let below = 0;
      return values[
        ascending.find((k) => (below += weights[k]) >= probability) ?? ascending.at(-1)!
      ];
    },
    density: (y) =>
      dot(weights, values.map((value) => Math.exp(-(((y - value) / width) ** 2) / 2))) /
      (width * Math.sqrt(2 * Math.PI)),
  };
}
