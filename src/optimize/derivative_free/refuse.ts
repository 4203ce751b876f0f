import { InputError } from "../../core/mod.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";

/** Refuses a problem that has more constraints than bounds, as its definition or a point shows. */
export function refuseConstraints(method: string, problem: ProblemEvaluator, point?: Point): void {
  const { inequalities, equalities } = problem.definition;
  if (!inequalities && !equalities && !point?.inequalities.length && !point?.equalities.length) {
    return;
  }
  throw new InputError(
    "unsupported",
    `${method} takes no constraints but bounds. Use minimizeDerivativeFree, or add a penalty.`,
  );
}
