import { Estimation } from "./estimation.ts";
import { checkedRequest } from "./request.ts";
import { emptyTally } from "./samples.ts";
import type { EstimateOptions, Statistics, UncertainProblem } from "./types.ts";

/**
 * The means and variances of a costly model's outputs, with error bars, to a requested `rmse` or
 * within a `budget` (Ng and Willcox, 2014). The mean ā of n costly samples is corrected by
 *
 * - α·(b̄ₘ − b̄ₙ) for a cheap model, run on the same n inputs and on many more;
 * - γ·(s − c̄ₙ) for an earlier estimate s, whose design is run on the same n inputs.
 *
 * Variances are corrected alike. The counts are those of least effort, a part that does not pay is
 * dropped, and a wrong cheap model costs effort but adds no bias.
 *
 * @throws {EvaluationError} if a run of the costly model fails, unless `onFailure` is `"skip"`.
 *
 * @example
 * ```ts
 * import { uniformDistribution } from "@abridge/mor/random";
 * import { estimateStatistics } from "@abridge/mor/uncertainty";
 *
 * const { mean } = await estimateStatistics({
 *   high: ([u]) => Math.exp(u),
 *   low: { model: ([u]) => 1 + u, cost: 0.01 },
 *   inputs: [uniformDistribution(0, 1)],
 * }, { rmse: 0.01 }); // mean.value is near e − 1
 * ```
 */
export async function estimateStatistics(
  problem: UncertainProblem,
  options: EstimateOptions,
): Promise<Statistics> {
  const request = checkedRequest(problem, options);
  return await new Estimation(request, options, emptyTally(request)).run();
}
