import {
  type Point,
  type ProblemEvaluator,
  solveProblem,
} from "../evaluation/problem_evaluator.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { OptimizationResult } from "../result.ts";
import type { Outcome } from "../run.ts";
import { descend } from "./descend.ts";
import { withDetours } from "./detours.ts";
import { hessianProducts } from "./hessian_products.ts";
import { ReflectiveModel } from "./reflective_model.ts";

/**
 * Minimizes a smooth function within bounds, by the subspace trust-region, interior-reflective
 * Newton method (Branch, Coleman and Li, 1999). It finds a local minimum, superlinearly, and nears
 * an active bound without touching it. An iteration costs one evaluation with its gradient and a few
 * Hessian products; without `hessianProduct`, each of those costs a gradient. It forms no matrix.
 */
export function minimizeNewtonCg(
  problem: OptimizationProblem,
  options: OptimizationOptions = {},
): Promise<OptimizationResult> {
  return solveProblem("newton-cg", problem, options, solveByNewtonCg);
}

/** The solver of {@link minimizeNewtonCg}. */
export function solveByNewtonCg(problem: ProblemEvaluator, start: Point): Promise<Outcome> {
  problem.refuseConstraints(start);
  const productAt = hessianProducts(problem);
  return withDetours(
    problem,
    start,
    (source, from) =>
      descend(
        problem,
        source,
        from,
        (context) => (point, { gradient }) =>
          new ReflectiveModel(context, point, gradient, productAt(context, point.x, gradient)),
        {
          patience: 10,
        },
      ),
  );
}
