import { InputError } from "../../core/mod.ts";
import { addVectors, checkedVector, maxNorm, subtractVectors } from "../../linalg/mod.ts";
import { type Distribution, sampleEach } from "../../random/mod.ts";
import { toCovariance } from "../linear/covariance/to_covariance.ts";
import type { CovarianceInput } from "../linear/covariance/types.ts";
import { checkedMean, checkGiven } from "../linear/problem.ts";
import { checkedLogarithm, type DensityParts } from "./density.ts";
import { runChains } from "./run_chains.ts";
import type { PriorStarts } from "./starts.ts";
import type { SamplingOptions, SamplingResult, SamplingSpace } from "./types.ts";

/** The data that a model predicts at a point. NaN or a thrown error is a failed evaluation. */
export type ForwardModel = (
  x: Float64Array,
) => ArrayLike<number> | number | PromiseLike<ArrayLike<number> | number>;

/** data = forward(x) + noise, with Gaussian noise. */
export interface PosteriorProblem extends SamplingSpace {
  /** The model, which runs on the executor. */
  readonly forward: ForwardModel;
  /** A reduced model that screens the proposals. Its errors cost time, and cause no bias. */
  readonly cheapForward?: ForwardModel;
  /** What was measured. */
  readonly data: ArrayLike<number>;
  /** The covariance of the noise. A number is a variance. */
  readonly noise: CovarianceInput;
  /**
   * The covariance of a Gaussian prior, a distribution for each variable, or a synchronous log
   * density. Default: flat within the bounds.
   */
  readonly prior?: CovarianceInput | readonly Distribution[] | ((x: Float64Array) => number);
  /** The mean of a Gaussian prior. A number fills it. Default: 0. */
  readonly priorMean?: number | ArrayLike<number>;
}

type Prior = PriorStarts & Pick<DensityParts, "logPrior">;

/**
 * Samples the posterior of any model: the prior times exp(−½‖data − forward(x)‖²), in the norm of
 * the noise's inverse covariance. The method, and the screening by a cheap model, are those of
 * {@link metropolisHastings}. The model is never called where the prior is zero.
 */
export async function samplePosterior(
  problem: PosteriorProblem,
  options: SamplingOptions = {},
): Promise<SamplingResult> {
  checkGiven(problem, "forward", "data", "noise");
  const data = checkedVector("data", problem.data), prior = checkedPrior(problem);
  const noise = toCovariance(problem.noise, { size: data.length, name: "noise" });
  // This throws if the noise is singular, before any costly call.
  noise.squaredNorm(data);
  const partsOf = (name: string, job: ForwardModel): DensityParts => ({
    name,
    job,
    logPrior: prior.logPrior,
    read(answer) {
      if (Number.isNaN(answer)) return NaN;
      const misfit = subtractVectors(data, checkedPrediction(name, answer, data.length));
      return maxNorm(misfit) < Infinity ? -noise.squaredNorm(misfit) / 2 : NaN;
    },
  });
  const cheap = problem.cheapForward && partsOf("cheapForward", problem.cheapForward);
  const exact = partsOf("forward", problem.forward);
  return await runChains({ space: problem, exact, cheap, prior }, options);
}

function checkedPrediction(name: string, answer: unknown, length: number): ArrayLike<number> {
  const values = (typeof answer === "number" ? [answer] : answer) as ArrayLike<number> | undefined;
  if (values?.length === length && typeof values[0] === "number") return values;
  const found = typeof values?.[0] === "number" ? values.length : "no";
  throw new InputError("shape_mismatch", `${name} gave ${found} numbers for ${length} data.`);
}

function isDistributions(prior: unknown): prior is readonly Distribution[] {
  return Array.isArray(prior) && prior.every((entry) => typeof entry?.logDensity === "function");
}

function checkedPrior({ prior, priorMean, x0, bounds }: PosteriorProblem): Prior {
  if (prior !== undefined && typeof prior !== "function" && !isDistributions(prior)) {
    const start = typeof x0?.[0] === "object" ? x0[0] : x0;
    const known = typeof priorMean === "object" ? priorMean : start ?? bounds?.lower;
    return gaussianPrior(prior, priorMean, known?.length);
  }
  if (priorMean !== undefined) {
    throw new InputError("invalid_argument", "priorMean needs a covariance as the prior.");
  }
  if (prior === undefined) return {};
  if (typeof prior === "function") {
    return { logPrior: (x) => checkedLogarithm("prior", prior(x.slice())) };
  }
  return {
    size: prior.length,
    draw: (random) => sampleEach(prior, random),
    logPrior: (x) => prior.reduce((sum, own, i) => sum + own.logDensity(x[i]), 0),
  };
}

function gaussianPrior(
  given: CovarianceInput,
  givenMean: PosteriorProblem["priorMean"],
  size: number | undefined,
): Prior {
  if (typeof given === "number" && size === undefined) {
    throw new InputError("invalid_argument", "Give x0 or priorMean, to tell how long x is.");
  }
  const covariance = toCovariance(given, { size, name: "prior" });
  const mean = checkedMean(givenMean, covariance.size);
  return {
    size: covariance.size,
    draw: (random) =>
      addVectors(mean, covariance.sample(1, { seed: random.split(random.integer(2 ** 32)) })[0]),
    logPrior: (x) => -covariance.squaredNorm(subtractVectors(x, mean)) / 2,
  };
}
