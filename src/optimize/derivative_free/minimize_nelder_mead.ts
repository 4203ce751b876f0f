import { checkPositive } from "../../core/mod.ts";
import { maxNorm } from "../../linalg/mod.ts";
import {
  type Point,
  type ProblemEvaluator,
  solveProblem,
} from "../evaluation/problem_evaluator.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { OptimizationResult } from "../result.ts";
import type { Outcome } from "../run.ts";
import { FreeVariables } from "./free_variables.ts";
import { Simplex } from "./simplex.ts";

/** Options of {@link minimizeNelderMead}. */
export interface NelderMeadOptions extends OptimizationOptions {
  /** The edge of the first simplex, in units of each variable's `scale`. Default: 0.25. */
  readonly radius?: number;
}

const ITERATIONS_PER_VARIABLE = 2000;
const PROBE_ATTEMPTS = 6;

/**
 * Minimizes within bounds by the simplex method of Nelder and Mead (1965), with the coefficients
 * that Gao and Han (2012) adapt to the dimension. It only compares values, so it suits functions
 * with kinks or jumps. A simplex can collapse short of a minimum, so one within `tolerance`
 * (default 1e-6, in units of `scale`) counts only if no small move of a variable improves on it;
 * otherwise the search starts afresh from there.
 */
export function minimizeNelderMead(
  problem: OptimizationProblem,
  options: NelderMeadOptions = {},
): Promise<OptimizationResult> {
  return solveProblem("nelder-mead", problem, options, solveByNelderMead);
}

/** The solver of {@link minimizeNelderMead}. */
export async function solveByNelderMead(problem: ProblemEvaluator, start: Point): Promise<Outcome> {
  problem.refuseConstraints(start);
  const { run } = problem, variables = new FreeVariables(problem);
  const options: NelderMeadOptions = run.options;
  const { tolerance = 1e-6, maxIterations = ITERATIONS_PER_VARIABLE * variables.size } = options;
  const radius = checkPositive("radius", options.radius ?? 0.25);
  if (variables.size === 0) return { status: "converged" };

  let simplex = await Simplex.around(start, radius, problem, variables);
  while (run.iterations < maxIterations) {
    await simplex.improve();
    const best = run.best!, finest = Math.max(tolerance, variables.shortestAt(best.x));
    await run.record(best);
    if (run.isUnbounded(best)) return { status: "unbounded" };
    if (simplex.vertices.some(({ x }) => maxNorm(variables.between(best.x, x)) > finest)) continue;

    const surrounded = await probeAround(best.x, 10 * finest, problem, variables);
    if (run.best === best) return { status: surrounded ? "converged" : "stalled" };
    simplex = await Simplex.around(run.best!, radius / 10, problem, variables);
  }
  return { status: "max_iterations" };
}

/** Evaluates on both sides of x along each variable, and tells whether every side gave a value. */
async function probeAround(
  x: Float64Array,
  distance: number,
  problem: ProblemEvaluator,
  variables: FreeVariables,
): Promise<boolean> {
  let sides = Array.from({ length: 2 * variables.size }, (_, side) => side);
  for (let attempt = 0; attempt < PROBE_ATTEMPTS && sides.length > 0; attempt++) {
    const reach = distance * (1 + attempt / PROBE_ATTEMPTS);
    const steps = sides.map((side) => variables.along(side >> 1, side % 2 ? -reach : reach));
    const points = await problem.atAll(steps.map((step) => variables.after(x, step)));
    sides = sides.filter((_, k) => !points[k]);
  }
  return sides.length === 0;
}
