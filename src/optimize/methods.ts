import type { Point, ProblemEvaluator, Solver } from "./evaluation/problem_evaluator.ts";
import { solveByLbfgs } from "./gradient_based/minimize_lbfgs.ts";
import { solveBySqp } from "./gradient_based/minimize_sqp.ts";

/** The methods of `minimize`. */
export type OptimizationMethod =
  | "lbfgs"
  | "sqp";

/** A row of the table of methods. */
export interface MethodEntry {
  readonly solve: Solver;
  /** Whether it takes inequalities and equalities. */
  readonly constraints: boolean;
  /** Whether it uses derivatives, given or by differences. */
  readonly derivatives: boolean;
  /** Whether the objective must be given as residuals. */
  readonly needsResiduals?: boolean;
}

/** Every method. `minimize` offers each row, and the contract test and the benchmark run it. */
export const METHODS: Readonly<Record<OptimizationMethod, MethodEntry>> = {
  lbfgs: { solve: solveByLbfgs, constraints: false, derivatives: true },
  sqp: { solve: solveBySqp, constraints: true, derivatives: true },
};

/** The method for what the problem supplies, which only an evaluation can tell in full. */
export function chooseMethod(_problem: ProblemEvaluator, start: Point): OptimizationMethod {
  if (start.inequalities.length + start.equalities.length > 0) return "sqp";
  return "lbfgs";
}
