/** A statistic, and how well it is known. */
export interface Estimate {
  /** The estimate. */
  readonly value: number;
  /** An estimate of its root-mean-square error. */
  readonly rmse: number;
  /** A confidence interval. It is not symmetric if the error is skewed. */
  readonly interval: readonly [lower: number, upper: number];
}
