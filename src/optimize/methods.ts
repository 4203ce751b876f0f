import { solveByModels } from "./derivative_free/minimize_derivative_free.ts";
import { solveByDirect } from "./derivative_free/minimize_direct.ts";
import { solveByNelderMead } from "./derivative_free/minimize_nelder_mead.ts";
import type { Point, ProblemEvaluator, Solver } from "./evaluation/problem_evaluator.ts";
import { solveByLbfgs } from "./gradient_based/minimize_lbfgs.ts";
import { solveByLevenbergMarquardt } from "./gradient_based/minimize_levenberg_marquardt.ts";
import { solveByNewtonCg } from "./gradient_based/minimize_newton_cg.ts";
import { solveBySqp } from "./gradient_based/minimize_sqp.ts";

/** The methods of `minimize`. */
export type OptimizationMethod =
  | "lbfgs"
  | "newton-cg"
  | "levenberg-marquardt"
  | "sqp"
  | "derivative-free"
  | "nelder-mead"
  | "direct";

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
  "newton-cg": { solve: solveByNewtonCg, constraints: false, derivatives: true },
  "levenberg-marquardt": {
    solve: solveByLevenbergMarquardt,
    constraints: false,
    derivatives: true,
    needsResiduals: true,
  },
  sqp: { solve: solveBySqp, constraints: true, derivatives: true },
  "derivative-free": { solve: solveByModels, constraints: true, derivatives: false },
  "nelder-mead": { solve: solveByNelderMead, constraints: false, derivatives: false },
  direct: { solve: solveByDirect, constraints: false, derivatives: false },
};

/** The method for what the problem supplies, which only an evaluation can tell in full. */
export function chooseMethod(problem: ProblemEvaluator, start: Point): OptimizationMethod {
  if (start.inequalities.length + start.equalities.length > 0) return "sqp";
  if (problem.definition.hessianProduct) return "newton-cg";
  const { gradient, residualJacobian } = { ...problem.definition, ...start.outputs };
  if (start.residuals && (residualJacobian || !gradient)) return "levenberg-marquardt";
  return "lbfgs";
}
