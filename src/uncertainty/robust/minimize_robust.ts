import { checkInteger, checkPositive, InputError } from "../../core/mod.ts";
import { checkedVector } from "../../linalg/mod.ts";
import {
  boxOf,
  Evaluator,
  minimizeDerivativeFree,
  type ObjectiveOutputs,
  vectorReader,
} from "../../optimize/mod.ts";
import { nameOf } from "../estimators/samples.ts";
import { confirm } from "./confirm.ts";
import { DesignEstimates } from "./design_estimates.ts";
import type { RobustOptions, RobustProblem, RobustResult } from "./types.ts";

/**
 * Minimizes mean + λ·deviation of a costly model's first output over the design x, while that of
 * each other output is at most zero (Ng and Willcox, 2014). `minimizeDerivativeFree` chooses the
 * designs, and each is sampled to `rmse` as by `estimateStatistics`, with the cheap models and the
 * estimate at the nearest earlier design. The result is a local minimum, and is optimal and feasible
 * to within a few times `rmse`. A design at which a run fails is stepped around.
 *
 * @example
 * ```ts
 * import { normalDistribution } from "@abridge/mor/random";
 * import { minimizeRobust } from "@abridge/mor/uncertainty";
 *
 * const { x, statistics } = await minimizeRobust({
 *   high: ([u], [x]) => (x - 2) ** 2 + x * u,
 *   inputs: [normalDistribution(0, 0.5)],
 *   x0: [3],
 *   deviations: 2,
 * }, { rmse: 0.1 }); // x is near 1.5
 * ```
 */
export async function minimizeRobust(
  problem: RobustProblem,
  options: RobustOptions,
): Promise<RobustResult> {
  checkLimits(problem, options);
  const x0 = checkedVector("x0", problem.x0), box = boxOf(problem.bounds, x0.length);
  const estimates = new DesignEstimates(problem, options, x0, box), { tally } = estimates;
  const { rmse, maxEvaluations, onIteration } = options;
  const fixed = problem.inequalities && new Evaluator(
    problem.inequalities,
    { name: "inequalities", box, read: vectorReader(), maxEvaluations },
  );
  async function objective(x: Float64Array): Promise<ObjectiveOutputs> {
    const known = fixed ? await fixed.evaluate(x) : [];
    if (!known) throw new Error(`inequalities failed: ${fixed!.firstError}`);
    const statistics = await estimates.at(x);
    if (!statistics) throw new Error(estimates.errors.at(-1));
    const [value, ...uncertain] = statistics.outputs.map(({ robust }) => robust.value);
    return { value, inequalities: [...uncertain, ...known] };
  }

  const spent: number[] = [];
  // Designs go in turn, since each may reuse the last. The executor gets their samples.
  const search = await minimizeDerivativeFree({ ...problem, objective, inequalities: undefined }, {
    ...options,
    noise: options.noise ?? (typeof rmse === "number" ? rmse : rmse[0]),
    executor: undefined,
    journal: undefined,
    onIteration(record) {
      spent.push(tally.calls[0]);
      onIteration?.({ ...record, evaluations: tally.calls[0] });
    },
  });
  const otherFailures = search.failures - estimates.errors.length;
  const verdict = await confirm(search, estimates, options);
  const { objective: _, ...others } = search.calls;
  return {
    ...search,
    ...verdict,
    method: "robust",
    evaluations: tally.calls[0],
    calls: {
      ...Object.fromEntries(tally.calls.map((count, model) => [nameOf(model), count])),
      ...fixed && { inequalities: fixed.count },
      ...others,
    },
    failures: tally.failures.reduce((sum, count) => sum + count) + otherFailures,
    replayed: estimates.replayed,
    history: search.history.map((record, k) => ({ ...record, evaluations: spent[k] })),
    designs: estimates.designs,
    effort: estimates.effort,
  };
}

function checkLimits(problem: RobustProblem, options: RobustOptions): void {
  const { rmse, budget = Infinity, maxEvaluations = Infinity } = options ?? {};
  if (
    typeof problem?.high !== "function" ||
    !Number.isFinite(typeof rmse === "number" ? rmse : rmse?.[0])
  ) {
    const message = "minimizeRobust needs the function high, and a finite rmse for its objective.";
    throw new InputError("invalid_argument", message);
  }
  if (budget !== Infinity) checkPositive("budget", budget);
  if (maxEvaluations !== Infinity) checkInteger("maxEvaluations", maxEvaluations);
}
