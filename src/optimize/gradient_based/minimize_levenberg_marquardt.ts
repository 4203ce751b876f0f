import { InputError } from "../../core/mod.ts";
import { columnNorms, fromColumns, transpose } from "../../linalg/mod.ts";
import type { Derivatives } from "../derivatives/problem_derivatives.ts";
import {
  type Point,
  type ProblemEvaluator,
  solveProblem,
} from "../evaluation/problem_evaluator.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { OptimizationResult } from "../result.ts";
import type { Outcome } from "../run.ts";
import { descend, type DescentContext } from "./descend.ts";
import { withDetours } from "./detours.ts";
import { GaussNewtonModel } from "./gauss_newton_model.ts";

/**
 * Minimizes the sum of the squares of `residuals` within bounds, by the Levenberg–Marquardt method
 * in its scaled trust-region form (Moré, 1978). It finds a local minimum, also with fewer residuals
 * than variables or a singular Jacobian. An iteration costs one evaluation with its Jacobian, and
 * O(m·n²) for m residuals.
 */
export function minimizeLevenbergMarquardt(
  problem: OptimizationProblem,
  options: OptimizationOptions = {},
): Promise<OptimizationResult> {
  return solveProblem("levenberg-marquardt", problem, options, solveByLevenbergMarquardt);
}

/** The solver of {@link minimizeLevenbergMarquardt}. */
export function solveByLevenbergMarquardt(
  problem: ProblemEvaluator,
  start: Point,
): Promise<Outcome> {
  problem.refuseConstraints(start);
  return withDetours(problem, start, (source, from) => descend(problem, source, from, modeller));
}

function modeller(
  context: DescentContext,
): (point: Point, derivatives: Derivatives) => GaussNewtonModel {
  const { scale } = context.source;
  let weights: Float64Array = new Float64Array(scale.length);
  return (point, { gradient, residualJacobian }) => {
    if (!residualJacobian) {
      const message =
        "levenberg-marquardt needs residuals, with residualJacobian or no derivative.";
      throw new InputError("unsupported", message);
    }
    const J = transpose(fromColumns(residualJacobian, scale.length)), norms = columnNorms(J);
    // A variable with next to no effect here may have much elsewhere, and must not run away.
    const strongest = norms.reduce((most, norm, i) => Math.max(most, norm * scale[i]), 0) || 1;
    weights = weights.map((weight, i) => Math.max(weight, norms[i], 0.1 * strongest / scale[i]));
    return new GaussNewtonModel(context, point, gradient, J, weights);
  };
}
