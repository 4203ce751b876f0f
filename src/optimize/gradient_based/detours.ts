import { randomStream } from "../../random/mod.ts";
import { ProblemDerivatives } from "../derivatives/problem_derivatives.ts";
import { pointsAround } from "../evaluation/near_start.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { Iterate } from "../result.ts";
import type { Outcome } from "../run.ts";

const MOST_DETOURS = 10;

/** {@link detouring} on a problem's own derivatives. */
export function withDetours(
  problem: ProblemEvaluator,
  start: Point,
  descent: (source: ProblemDerivatives, start: Point) => Promise<Outcome>,
): Promise<Outcome> {
  const source = new ProblemDerivatives(problem);
  return detouring(problem, source, start, (from) => descent(source, from));
}

/**
 * Runs a descent, and runs it again from elsewhere if it stalls for a reason that a move can mend: a
 * region where the model fails lies across its way, or the violation is at a saddle.
 */
export async function detouring<P extends Iterate>(
  problem: Pick<ProblemEvaluator, "run" | "box"> & {
    atAll(points: readonly Float64Array[]): Promise<(P | undefined)[]>;
  },
  source: ProblemDerivatives,
  start: P,
  descent: (start: P) => Promise<Outcome>,
): Promise<Outcome> {
  const { run, box } = problem;
  const stream = randomStream(run.options.seed).split("detours");
  let nudged = false;
  for (let detour = 0, from = start;; detour++) {
    const failures = run.failures, outcome = await descent(from);
    if (outcome.status !== "stalled" || detour === MOST_DETOURS) return outcome;
    const stuck = outcome.point ?? from;
    const around = [...pointsAround(stuck.x, box, source.scale, { seed: stream.split(detour) })];
    let next: P | undefined;
    if (run.failures > failures) {
      const before = run.best, probes = await problem.atAll(around);
      if (run.best !== before) next = probes.find((probe) => probe === run.best);
    }
    if (!next && !nudged && !run.isFeasible(stuck)) {
      nudged = true;
      [next] = await problem.atAll([around[0]]);
    }
    if (!next) return outcome;
    source.restart();
    from = next;
  }
}
