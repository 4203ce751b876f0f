import type {
  Bounds,
  DerivativeFreeOptions,
  OptimizationResult,
  PointFunction,
} from "../../optimize/mod.ts";
import type { EstimatorOptions, Statistics, UncertainModels } from "../estimators/types.ts";

/**
 * Minimize mean + λ·deviation of the first output of `high(u, x)`, while that of every other output
 * is at most zero.
 */
export interface RobustProblem extends UncertainModels {
  /** The start. It is moved into the bounds if it lies outside. */
  readonly x0: ArrayLike<number>;
  /** No model is ever called at a design outside these. */
  readonly bounds?: Bounds;
  /** The λ: for all outputs, or for each. Default: 3. */
  readonly deviations?: number | ArrayLike<number>;
  /** Values of the design alone that must be at most zero. */
  readonly inequalities?: PointFunction<ArrayLike<number> | number>;
  /** Values of the design alone that must be zero. */
  readonly equalities?: PointFunction<ArrayLike<number> | number>;
}

/** Options of `minimizeRobust`. `maxEvaluations` limits the calls of the costly model. */
export interface RobustOptions extends EstimatorOptions, DerivativeFreeOptions {
  /** The error of mean + λ·deviation at each design: for all outputs, or for each. */
  readonly rmse: number | ArrayLike<number>;
  /** The most effort of the whole run, in calls of the costly model. Default: no limit. */
  readonly budget?: number;
}

/** What every optimizer gives, where `evaluations` counts the calls of the costly model. */
export interface RobustResult extends OptimizationResult {
  /**
   * The statistics at `x`. They come from new samples, since the least of many noisy values tends
   * to be too low. If the run was cut short they are the search's own.
   */
  readonly statistics?: Statistics;
  /** The designs at which statistics were estimated. */
  readonly designs: number;
  /** The cost of all calls, in calls of the costly model. */
  readonly effort: number;
}
