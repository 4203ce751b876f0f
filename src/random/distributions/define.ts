import { checkNumber, InputError } from "../../core/mod.ts";
import type { Distribution } from "./distribution.ts";

/** Formulas that need to hold only inside the support. Sampling is by the quantile if left out. */
type Formulas = Omit<Distribution, "sample"> & Partial<Pick<Distribution, "sample">>;

/** Adds what all distributions do alike: the ends of the support, and the checks. */
export function defineDistribution(formulas: Formulas): Distribution {
  const { mean, variance, lower, upper } = formulas;
  const quantile = (p: number) => {
    if (p > 0 && p < 1) return Math.min(Math.max(formulas.quantile(p), lower), upper);
    if (p === 0 || p === 1) return p === 0 ? lower : upper;
    throw new InputError("invalid_argument", `A probability lies from 0 to 1, but this is ${p}.`);
  };
  const outside = (x: number) => x < lower || x > upper || Math.abs(x) === Infinity;
  return {
    mean,
    variance,
    lower,
    upper,
    quantile,
    sample: formulas.sample ?? ((random) => quantile(random.uniform())),
    logDensity: (x) => outside(x) ? -Infinity : Number.isNaN(x) ? NaN : formulas.logDensity(x),
    cdf: (x) => x <= lower ? 0 : x >= upper ? 1 : formulas.cdf(x),
  };
}

/** Refuses an empty interval, and an infinite one unless that is allowed. */
export function checkInterval(lower: number, upper: number, { finite = true } = {}): void {
  if (finite) {
    checkNumber("lower", lower);
    checkNumber("upper", upper);
  }
  if (lower < upper) return;
  throw new InputError(
    "invalid_argument",
    `lower must be below upper, but they are ${lower} and ${upper}.`,
  );
}

/** a·ln x, which is 0 for a = 0 even at x = 0. */
export const timesLog = (a: number, x: number): number => a === 0 ? 0 : a * Math.log(x);
