import { checkGiven } from "../linear/problem.ts";
import { checkedLogarithm, type DensityParts } from "./density.ts";
import { runChains } from "./run_chains.ts";
import type { SamplingOptions, SamplingResult, SamplingSpace } from "./types.ts";

/** The logarithm of a density, up to a constant. It is −Infinity where the density is zero. */
export type LogDensity = (x: Float64Array) => number | PromiseLike<number>;

/** A distribution that is known by its density. */
export interface DensityProblem extends SamplingSpace {
  /** What is sampled. NaN or a thrown error counts as zero probability, and is reported. */
  readonly logDensity: LogDensity;
  /** An approximation that screens the proposals. Its errors cost time, and cause no bias. */
  readonly cheapLogDensity?: LogDensity;
}

/**
 * Samples a density π by several chains, which accept a proposal y from x with the probability
 * min(1, π(y)·q(x | y) / (π(x)·q(y | x))) (Hastings, 1970). The warm-up learns a Gaussian random
 * walk q (after Haario, Saksman and Tamminen, 2001), which is then fixed. A step costs one call.
 *
 * With a cheap density π*, only proposals that π* accepts cost a call of π, which keeps them with
 * the probability min(1, π(y)·π*(x) / (π(x)·π*(y))). The chains still sample π exactly (Christen
 * and Fox, 2005).
 *
 * @example
 * ```ts
 * import { metropolisHastings } from "@abridge/mor/infer";
 *
 * const { mean, meanError, status } = await metropolisHastings({
 *   logDensity: ([a, b]) => -(a * a + (b - a) ** 2) / 2,
 *   x0: [[-3, -3], [3, 3]],
 * }, { samples: 500 });
 * ```
 */
export async function metropolisHastings(
  problem: DensityProblem,
  options: SamplingOptions = {},
): Promise<SamplingResult> {
  checkGiven(problem, "logDensity");
  const partsOf = (name: string, job: LogDensity): DensityParts => ({
    name,
    job,
    read: (answer) => checkedLogarithm(name, answer),
  });
  return await runChains({
    space: problem,
    exact: partsOf("logDensity", problem.logDensity),
    cheap: problem.cheapLogDensity && partsOf("cheapLogDensity", problem.cheapLogDensity),
  }, options);
}
