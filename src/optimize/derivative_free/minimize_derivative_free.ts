import { checkNonNegative, checkPositive } from "../../core/mod.ts";
import {
  type Point,
  type ProblemEvaluator,
  solveProblem,
} from "../evaluation/problem_evaluator.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { OptimizationResult } from "../result.ts";
import type { Outcome } from "../run.ts";
import { trustRegion } from "../trust_region/loop.ts";
import { FreeVariables } from "./free_variables.ts";
import { ModelScheme } from "./model_scheme.ts";

/** Options of {@link minimizeDerivativeFree}. */
export interface DerivativeFreeOptions extends OptimizationOptions {
  /** The distance of the first samples from x0, in units of `scale`. Default: 0.5. */
  readonly radius?: number;
  /**
   * The standard deviation of the objective's noise, if it is known. The search then converges
   * when no step improves by more, and measures the constraints' noise itself. Noise that is not
   * announced is noticed, and ends the run as "stalled".
   */
  readonly noise?: number;
}

const ITERATIONS_PER_VARIABLE = 1000;

/**
 * Minimizes a costly function from its values alone, under bounds, inequalities and equalities. It
 * is a trust-region method on quadratics that interpolate the objective and each constraint, and
 * whose Hessians change least from step to step (Powell, 2009; Ragonneau, 2022). It samples 2n + 1
 * points as one batch, and then one at a time, until the samples' spacing is down to `tolerance`
 * (default 1e-6, in units of `scale`). It finds a local minimum. Only the bounds hold at every
 * sample. A step takes O(n³) operations, which suits up to about 50 variables.
 *
 * @example
 * ```ts
 * import { minimizeDerivativeFree } from "@abridge/mor/optimize";
 *
 * const { x } = await minimizeDerivativeFree({
 *   objective: ([a, b]) => ({ value: a + b, inequalities: [a * a + b * b - 2] }),
 *   x0: [0, 0],
 * }); // [-1, -1]
 * ```
 */
export function minimizeDerivativeFree(
  problem: OptimizationProblem,
  options: DerivativeFreeOptions = {},
): Promise<OptimizationResult> {
  return solveProblem("derivative-free", problem, options, solveByModels);
}

/** The solver of {@link minimizeDerivativeFree}. */
export async function solveByModels(problem: ProblemEvaluator, start: Point): Promise<Outcome> {
  const options: DerivativeFreeOptions = problem.run.options, { tolerance = 1e-6 } = options;
  const radius = checkPositive("radius", options.radius ?? 0.5);
  const noise = checkNonNegative("noise", options.noise ?? 0);
  const variables = new FreeVariables(problem);
  if (variables.size === 0) return { status: "converged", point: start };
  const scheme = new ModelScheme(problem, variables, { radius, tolerance, noise });
  const maxIterations = ITERATIONS_PER_VARIABLE * variables.size;
  return await trustRegion(problem.run, start, scheme, { radius, maxIterations });
}
