// How often the estimators' intervals cover a truth that is known in closed form.
import { exponentialDistribution, normalDistribution, randomStream } from "../src/random/mod.ts";
import {
  type EstimateOptions,
  estimateStatistics,
  type Estimator,
  type UncertainModels,
} from "../src/uncertainty/mod.ts";
import { report } from "./measure.ts";

/** Models with a design x, and the moments of the costly one at x = 1. */
export interface KnownProblem extends UncertainModels {
  readonly mean: number;
  readonly variance: number;
  /** The variance of the squared distance from the mean. */
  readonly ofSquares: number;
}

const normal = normalDistribution();

export const KNOWN_PROBLEMS: Readonly<Record<string, KnownProblem>> = {
  normal: {
    high: ([u, v], [x]) => x + u + (1 - x) * v,
    low: { model: ([u, , w], [x]) => 3 * x + u + 0.25 * w, cost: 0.1 },
    inputs: [normal, normal, normal],
    mean: 1,
    variance: 1,
    ofSquares: 2,
  },
  exponential: {
    high: ([u, v], [x]) => x * u + (1 - x) * v,
    low: { model: ([u, , w]) => u ** 0.8 + 0.1 * w, cost: 0.1 },
    inputs: [exponentialDistribution(), normal, normal],
    mean: 1,
    variance: 1,
    ofSquares: 8,
  },
  lognormal: {
    high: ([u, v], [x]) => Math.exp(0.5 * x * u) + 0.5 * (1 - x) * v,
    low: { model: ([u, , w]) => u + 0.25 * u * u + 0.2 * w, cost: 0.1 },
    inputs: [normal, normal, normal],
    mean: Math.exp(1 / 8),
    variance: Math.exp(1 / 2) - Math.exp(1 / 4),
    ofSquares: (Math.exp(1) + 2 * Math.exp(3 / 4) + 3 * Math.exp(1 / 2) - 4) *
      (Math.exp(1 / 2) - Math.exp(1 / 4)) ** 2,
  },
};

export interface Trial {
  readonly estimator: Estimator;
  readonly statistic: "mean" | "variance";
  readonly stop: "rmse" | "budget";
  /** The calls with which plain sampling would reach the rmse. A budget is a third of them. */
  readonly calls: number;
  readonly repeats: number;
}

export interface Coverage {
  /** The share of the 95% intervals that hold the truth. */
  readonly coverage: number;
  /** The mean error, in its own standard errors. */
  readonly bias: number;
  /** The true root-mean-square error over the stated one. */
  readonly errorRatio: number;
  readonly effort: number;
}

/** With reuse, every repeat first makes an estimate of its own at x = 0.8. */
export async function measureCoverage(problem: KnownProblem, trial: Trial): Promise<Coverage> {
  const { estimator, statistic, stop, calls, repeats } = trial, truth = problem[statistic];
  const rmse = Math.sqrt((statistic === "mean" ? problem.variance : problem.ofSquares) / calls);
  let covered = 0, errors = 0, squares = 0, stated = 0, effort = 0;
  for (let repeat = 0; repeat < repeats; repeat++) {
    const seed = randomStream(repeat).split(`${estimator} ${statistic} ${stop}`);
    const goal = stop === "rmse" ? { rmse } : { budget: calls / 3 };
    const options: EstimateOptions = { estimator, statistic, seed, ...goal };
    const reuse = estimator === "reuse" || estimator === "combined"
      ? await estimateStatistics({ ...problem, x: [0.8] }, options)
      : undefined;
    const result = await estimateStatistics({ ...problem, x: [1] }, { ...options, reuse });
    const { value, rmse: bar, interval: [lower, upper] } = result[statistic];
    covered += Number(lower <= truth && truth <= upper);
    errors += value - truth;
    squares += (value - truth) ** 2;
    stated += bar ** 2;
    effort += result.effort;
  }
  return {
    coverage: covered / repeats,
    bias: errors / Math.sqrt(squares - errors ** 2 / repeats),
    errorRatio: Math.sqrt(squares / stated),
    effort: effort / repeats,
  };
}

const ESTIMATORS = ["monte-carlo", "multifidelity", "reuse", "combined"] as const;

export async function benchCoverage(): Promise<void> {
  console.log(
    "95% intervals over 500 seeds: coverage, bias in standard errors, true / stated rmse",
  );
  for (const [statistic, calls] of [["mean", 300], ["variance", 2000]] as const) {
    for (const [name, problem] of Object.entries(KNOWN_PROBLEMS)) {
      for (const stop of ["rmse", "budget"] as const) {
        const parts: string[] = [];
        for (const estimator of ESTIMATORS) {
          const trial = { estimator, statistic, stop, calls, repeats: 500 };
          const { coverage, bias, errorRatio } = await measureCoverage(problem, trial);
          const figures = [
            `${(100 * coverage).toFixed(1)}%`,
            bias.toFixed(1),
            errorRatio.toFixed(2),
          ];
          parts.push(`${estimator} ${figures.join(" ")}`);
        }
        report(`${name} ${statistic}, by ${stop}`, ...parts);
      }
    }
  }
}
