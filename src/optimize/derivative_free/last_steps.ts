import { scaleVector } from "../../linalg/mod.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { Models } from "./models.ts";
import type { StepFinder } from "./step_finder.ts";

const MOST_STEPS = 6, MOST_ATTEMPTS = 7;

/**
 * Takes the models' steps, however short: one gains digits, and a few may be what feasibility
 * lacks. It gives where they end, or nothing if the evaluations fail all along a step.
 */
export async function lastSteps(
  models: Models,
  finder: StepFinder,
  problem: ProblemEvaluator,
  resolution: number,
): Promise<Point | undefined> {
  const { run } = problem;
  let point = models.center;
  for (let k = 0; k < MOST_STEPS; k++) {
    const { step, predicted } = finder.find(resolution / 4 ** k);
    if (!(predicted > 0)) break;
    let trial: Point | undefined;
    for (let attempt = 0; !trial && attempt < MOST_ATTEMPTS; attempt++) {
      trial = await problem.at(finder.proposalOf(scaleVector(step, 0.95 ** attempt)).x);
    }
    if (!trial) return undefined;
    const better = run.isFeasible(point)
      ? run.isFeasible(trial) && finder.merit(trial) < finder.merit(point)
      : trial.violation < point.violation;
    if (better) point = trial;
    if (run.isFeasible(point) || !models.include(trial, point, resolution)) break;
  }
  return point;
}
