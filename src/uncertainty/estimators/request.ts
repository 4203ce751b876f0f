// The checked form of a problem and its options.
import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkPositive,
  InputError,
} from "../../core/mod.ts";
import { checkedVector } from "../../linalg/mod.ts";
import { type RandomStream, randomStream, sampleEach } from "../../random/mod.ts";
import { vectorReader } from "../../optimize/mod.ts";
import { trustedCount } from "./caution.ts";
import type {
  CheapModel,
  EstimateOptions,
  Statistic,
  Statistics,
  UncertainInputs,
  UncertainProblem,
} from "./types.ts";

/** The variance's error needs a fourth moment. */
export const FEWEST_SAMPLES = 4;

export interface Request {
  /** The costly model, and then the cheap ones. */
  readonly models: readonly CheapModel[];
  /** The places in `models` of the cheap ones that may be used, the costliest first. */
  readonly cheap: readonly number[];
  /** The inputs of a sample. They depend on the seed and the index alone. */
  readonly draw: (sample: number) => Float64Array;
  readonly x: Float64Array | undefined;
  readonly earlier: Statistics | undefined;
  readonly generation: number;
  readonly rmse: number | readonly number[] | undefined;
  /** The count from which a level's error is trusted to meet `rmse`. */
  readonly trusted: number;
  readonly budget: number;
  readonly statistic: Statistic;
  readonly deviations: number | readonly number[];
  readonly minSamples: number;
  readonly confidence: number;
  readonly onFailure: "throw" | "skip";
}

const ESTIMATORS = ["monte-carlo", "multifidelity", "reuse", "combined"] as const;
const STATISTICS = ["mean", "variance", "deviation", "robust"] as const;

function refuse(message: string): never {
  throw new InputError("invalid_argument", message);
}

export function checkedRequest(problem: UncertainProblem, options: EstimateOptions): Request {
  const models = checkedModels(problem), { rmse, budget = Infinity } = options ?? {};
  if (rmse === undefined && budget === Infinity) refuse("Give rmse, budget or both.");
  if (budget !== Infinity && checkPositive("budget", budget) < FEWEST_SAMPLES) {
    refuse(`budget must allow ${FEWEST_SAMPLES} calls of the costly model, but is ${budget}.`);
  }
  const confidence = checkPositive("confidence", options.confidence ?? 0.95);
  if (confidence >= 1) refuse(`confidence must be below 1, as 0.95 is, but is ${confidence}.`);

  const estimator = checkChoice("estimator", options.estimator ?? "combined", ESTIMATORS);
  const usesCheap = estimator === "multifidelity" || estimator === "combined";
  if (options.estimator && usesCheap && models.length === 1) {
    refuse(`The estimator "${estimator}" needs a cheap model. Give low: { model, cost }.`);
  }
  const x = problem.x === undefined ? undefined : checkedVector("x", problem.x);
  const results = checkedResults(options.reuse, x);
  const reuses = estimator === "reuse" || estimator === "combined";
  const statistic = checkChoice("statistic", options.statistic ?? "mean", STATISTICS);
  const generation = results.reduce((last, result) => Math.max(last, result.generation + 1), 0);
  return {
    models,
    cheap: usesCheap
      ? [...models.keys()].slice(1).sort((a, b) => models[b].cost - models[a].cost)
      : [],
    draw: samplerOf(problem.inputs, randomStream(options.seed).split(generation)),
    x,
    earlier: reuses ? nearest(results, x) : undefined,
    generation,
    rmse: rmse === undefined ? undefined : checkedTolerances(rmse),
    budget,
    statistic,
    trusted: rmse === undefined ? 0 : trustedCount(statistic),
    deviations: checkedEach("deviations", options.deviations ?? 3, checkNumber),
    minSamples: checkInteger("minSamples", options.minSamples ?? 32, FEWEST_SAMPLES),
    confidence,
    onFailure: checkChoice("onFailure", options.onFailure ?? "throw", ["throw", "skip"] as const),
  };
}

/** An option that is given for all outputs or for each, as one value for each. */
export function forEachOutput(
  name: string,
  given: number | readonly number[],
  outputs: number,
): readonly number[] {
  if (typeof given === "number") return new Array<number>(outputs).fill(given);
  if (given.length === outputs) return given;
  const message = `${name} has ${given.length} entries, but the model has ${outputs} outputs.`;
  throw new InputError("shape_mismatch", message);
}

function checkedEach(
  name: string,
  given: number | ArrayLike<number>,
  check: (name: string, value: number) => number,
): number | number[] {
  if (typeof given !== "object" || given?.length === undefined) return check(name, given as number);
  return Array.from(given, (value, k) => check(`${name}[${k}]`, value));
}

function checkedTolerances(rmse: number | ArrayLike<number>): number | number[] {
  const checked = checkedEach(
    "rmse",
    rmse,
    (name, e) => e === Infinity ? e : checkPositive(name, e),
  );
  return [checked].flat().some(Number.isFinite) ? checked : refuse("rmse needs a finite entry.");
}

function checkedModels(problem: UncertainProblem): CheapModel[] {
  if (typeof problem?.high !== "function") refuse("The problem needs high, the costly function.");
  const cheap = [problem.low ?? []].flat().map((low, k) => {
    if (typeof low?.model === "function") {
      return { model: low.model, cost: checkPositive(`The cost of low[${k}]`, low.cost) };
    }
    refuse(`low[${k}] must be { model, cost }, with the cost of a call as a share of high's.`);
  });
  return [{ model: problem.high, cost: 1 }, ...cheap];
}

function checkedResults(reuse: EstimateOptions["reuse"], x?: Float64Array): Statistics[] {
  const results = [reuse ?? []].flat();
  for (const result of results) {
    if (!Array.isArray(result?.outputs) || !Number.isInteger(result.generation)) {
      refuse("reuse must hold results of estimateStatistics.");
    }
    if (result.x?.length === x?.length) continue;
    const message = `A result to reuse has a design of ${result.x?.length ?? 0} variables, ` +
      `but x has ${x?.length ?? 0}.`;
    throw new InputError("shape_mismatch", message);
  }
  return results;
}

/** The reusable result nearest to x, in the given units. Of equally near ones, the last. */
export function nearest(
  results: readonly Statistics[],
  x: Float64Array | undefined,
  units?: ArrayLike<number>,
): Statistics | undefined {
  let best: Statistics | undefined, least = Infinity;
  for (const result of results) {
    const distance = x?.reduce((sum, entry, i) =>
      sum + ((entry - result.x![i]) / (units?.[i] ?? 1)) ** 2, 0) ?? 0;
    if (distance <= least && result.skipped === 0) [best, least] = [result, distance];
  }
  return best;
}

function samplerOf(inputs: UncertainInputs, random: RandomStream): Request["draw"] {
  if (Array.isArray(inputs) && inputs.every((input) => typeof input?.sample === "function")) {
    return (sample) => sampleEach(inputs, random.split(sample));
  }
  if (typeof inputs !== "function") {
    refuse("inputs must be an array of distributions, or a function that draws from a stream.");
  }
  const read = vectorReader();
  const draw = (sample: number) =>
    read(inputs(random.split(sample)), "inputs") ?? refuse("inputs gave NaN or an infinity.");
  if (draw(0).join() === draw(0).join()) return draw;
  refuse("inputs gave two results for one stream. It must draw only from the stream that it gets.");
}
