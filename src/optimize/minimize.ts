import { checkChoice } from "../core/mod.ts";
import type { DerivativeFreeOptions } from "./derivative_free/minimize_derivative_free.ts";
import type { DirectOptions } from "./derivative_free/minimize_direct.ts";
import { solveProblem } from "./evaluation/problem_evaluator.ts";
import type { LbfgsOptions } from "./gradient_based/minimize_lbfgs.ts";
import { chooseMethod, METHODS, type OptimizationMethod } from "./methods.ts";
import type { OptimizationProblem } from "./problem.ts";
import type { OptimizationResult } from "./result.ts";

/** Options of {@link minimize}: those of every method. */
export interface MinimizeOptions extends LbfgsOptions, DerivativeFreeOptions, DirectOptions {
  /** Default: chosen from what the problem supplies. */
  readonly method?: OptimizationMethod;
}

/**
 * Minimizes a function, under bounds and constraints if there are any. No function is called outside
 * the bounds, nor twice at one point, and failed evaluations are stepped around. Look at `status`:
 * only "converged" is success.
 *
 * @example
 * ```ts
 * import { minimize } from "@abridge/mor/optimize";
 *
 * const { x, status } = await minimize({
 *   objective: ([a, b]) => a + b,
 *   inequalities: ([a, b]) => [a * a + b * b - 2],
 *   x0: [0, 0],
 * }); // x is [-1, -1]
 * ```
 */
export async function minimize(
  problem: OptimizationProblem,
  options: MinimizeOptions = {},
): Promise<OptimizationResult> {
  const { method } = options;
  if (method !== undefined) checkChoice("method", method, Object.keys(METHODS));
  return await solveProblem(method ?? "none", problem, options, (evaluator, start) => {
    const chosen = evaluator.run.method = method ?? chooseMethod(evaluator, start);
    return METHODS[chosen].solve(evaluator, start);
  });
}
