import type { ExecutorOptions } from "../../core/mod.ts";
import type { Distribution, RandomStream, SeedOptions } from "../../random/mod.ts";

/**
 * A user's model of the uncertain inputs u and, if the problem has one, the design x. It gives one
 * output or several, at once or later. NaN, an infinity or a thrown error is a failed evaluation.
 */
export type UncertainModel = (
  u: Float64Array,
  x: Float64Array,
) => number | ArrayLike<number> | PromiseLike<number | ArrayLike<number>>;

/** A cheap model. It may be biased or scaled: only its correlation with the costly one counts. */
export interface CheapModel {
  /** It has the costly model's inputs, and as many outputs. */
  readonly model: UncertainModel;
  /** The cost of one call, where that of the costly model is 1. */
  readonly cost: number;
}

/** Independent distributions, or a function that draws all inputs from the stream that it gets. */
export type UncertainInputs =
  | readonly Distribution[]
  | ((random: RandomStream) => ArrayLike<number> | number);

/** Models, and where their inputs come from. */
export interface UncertainModels {
  /** The costly model, whose statistics are wanted. */
  readonly high: UncertainModel;
  /** Cheap models. Those that do not pay are dropped. */
  readonly low?: CheapModel | readonly CheapModel[];
  /** The uncertain inputs. */
  readonly inputs: UncertainInputs;
}

/** What `estimateStatistics` works on. */
export interface UncertainProblem extends UncertainModels {
  /** The design, which every model gets as its second argument. */
  readonly x?: ArrayLike<number>;
}

/** Plain sampling; with cheap models; with an earlier estimate; or with both. */
export type Estimator = "monte-carlo" | "multifidelity" | "reuse" | "combined";

/** What is estimated. `"robust"` is the mean plus `deviations` standard deviations. */
export type Statistic = "mean" | "variance" | "deviation" | "robust";

/** The options of everything that samples. */
export interface EstimatorOptions extends ExecutorOptions, SeedOptions {
  /** The most that may be used. Parts that do not pay are dropped. Default: all that is given. */
  readonly estimator?: Estimator;
  /** The samples on which every model is tried first, if the budget allows. Default: 32. */
  readonly minSamples?: number;
  /** The level of the intervals. Default: 0.95. */
  readonly confidence?: number;
  /**
   * What a failure of the costly model does. `"skip"` gives the statistics of the successful runs
   * alone, by plain sampling and with a warning. Default: `"throw"`.
   */
  readonly onFailure?: "throw" | "skip";
}

/** Options of `estimateStatistics`. It needs `rmse` or `budget`, and stops at the first reached. */
export interface EstimateOptions extends EstimatorOptions {
  /** The root-mean-square error wanted: for all outputs, or for each, where it may be infinite. */
  readonly rmse?: number | ArrayLike<number>;
  /** The most effort, in calls of the costly model. */
  readonly budget?: number;
  /** What `rmse` and the allocation are for. All statistics are reported. Default: `"mean"`. */
  readonly statistic?: Statistic;
  /** The λ of mean + λ·deviation: for all outputs, or for each. Default: 3. */
  readonly deviations?: number | ArrayLike<number>;
  /** Results for the same models and inputs at other designs. The nearest is reused. */
  readonly reuse?: Statistics | readonly Statistics[];
}

/** A statistic, with its sampling error. */
export interface Estimate {
  /** The estimate. */
  readonly value: number;
  /** An estimate of its root-mean-square error. */
  readonly rmse: number;
  /** A confidence interval. It is not symmetric if the error is skewed. */
  readonly interval: readonly [lower: number, upper: number];
  /** An estimate of the error's skewness. */
  readonly skewness: number;
  /** How many samples of a normal output would give as sure an `rmse`. */
  readonly degreesOfFreedom: number;
}

/** The statistics of one output. */
export interface OutputStatistics extends Readonly<Record<Statistic, Estimate>> {
  /** The covariance of the errors of `mean` and `variance`. */
  readonly errorCovariance: number;
}

/** The statistics of the first output, those of all, and what they cost. It is plain data. */
export interface Statistics extends OutputStatistics {
  /** The statistics of each output. */
  readonly outputs: readonly OutputStatistics[];
  /** `"missed"` if `rmse` was asked for and not reached. */
  readonly status: "met" | "missed";
  /** What was used in the end. */
  readonly estimator: Estimator;
  /** The indices of the cheap models that were used in the end. */
  readonly selected: readonly number[];
  /** The cost of all calls, in calls of the costly model. */
  readonly effort: number;
  /** The calls of each model, at both designs if one was reused. */
  readonly calls: { readonly high: number; readonly low: readonly number[] };
  /** What ended the sampling. */
  readonly stop: "rmse" | "budget";
  /** The failed calls, of all models. */
  readonly failures: number;
  /** The failed calls of the costly model that were left out. A result with any is not reused. */
  readonly skipped: number;
  /** The design. */
  readonly x?: readonly number[];
  /** Keeps the draws of an estimate that reuses this one apart from its own, whatever the seeds. */
  readonly generation: number;
  /** What the user should know, whatever the status. */
  readonly warnings: readonly string[];
}
