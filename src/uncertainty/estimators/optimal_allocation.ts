import { checkNumber, checkPositive, InputError } from "../../core/mod.ts";
import { bestSubset } from "./selection.ts";

/** What is known of a cheap model. */
export interface ModelMerit {
  /** Its correlation with the costly model. */
  readonly correlation: number;
  /** The cost of one call, where that of the costly model is 1. */
  readonly cost: number;
}

/** How to share an effort among models. */
export interface Allocation {
  /** The calls of each cheap model for one of the costly model. 0 if it does not pay. */
  readonly ratios: readonly number[];
  /** The estimator's variance over that of plain sampling at the same effort. At most 1. */
  readonly varianceRatio: number;
}

/** Counts in this proportion minimize Σ variance/count at a given Σ cost·count. */
export function optimalShare(variance: number, cost: number): number {
  return Math.sqrt(variance / cost);
}

/**
 * What cheap models can gain, before anything is run. For one model of cost 1/w, the ratio is
 * √(w·ρ²/(1 − ρ²)) and the variance ratio (√(1 − ρ²) + |ρ|/√w)², which is below 1 only if w > 1 and
 * ρ² > 4w/(1 + w)² (Ng and Willcox, 2014). Several are nested by their correlations (Peherstorfer,
 * Willcox and Gunzburger, 2016).
 */
export function optimalAllocation(models: ModelMerit | readonly ModelMerit[]): Allocation {
  const merits = [models].flat().map((merit, index) => {
    const squared = checkNumber(`The correlation of model ${index}`, merit?.correlation) ** 2;
    if (squared >= 1) {
      const message = `The correlation of model ${index} must lie strictly between −1 and 1, ` +
        `but is ${merit.correlation}.`;
      throw new InputError("invalid_argument", message);
    }
    return { index, squared, cost: checkPositive(`The cost of model ${index}`, merit.cost) };
  });
  function rate(subset: readonly typeof merits[number][]): Allocation {
    const levels = [{ index: -1, squared: 1, cost: 1 }, ...subset], ratios = merits.map(() => 0);
    const shares = levels
      .map(({ squared, cost }, j) => optimalShare(squared - (levels[j + 1]?.squared ?? 0), cost));
    subset.forEach(({ index }, j) => ratios[index] = shares[j + 1] / shares[0]);
    const nested = shares.every((share, j) => j === 0 || share > shares[j - 1]);
    const root = levels.reduce((sum, { cost }, j) => sum + cost * shares[j], 0);
    return { ratios, varianceRatio: nested ? root ** 2 : Infinity };
  }
  const ordered = merits.toSorted((a, b) => b.squared - a.squared);
  return bestSubset(ordered, rate, (a, b) => a.varianceRatio < b.varianceRatio);
}
