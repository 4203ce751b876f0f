import { short } from "../../core/mod.ts";
import { type OptimizationResult, statusAfter } from "../../optimize/mod.ts";
import type { Statistics } from "../estimators/types.ts";
import type { DesignEstimates } from "./design_estimates.ts";
import type { RobustOptions, RobustResult } from "./types.ts";

type Verdict = Partial<Pick<RobustResult, "statistics" | "status" | "message" | "warnings">>;

/** Chance and the search's choice of lucky samples can put a binding constraint this far off. */
const CHANCE_ERRORS = 5;

/** Samples the search's result again, and takes back its success if the new samples deny it. */
export async function confirm(
  search: OptimizationResult,
  estimates: DesignEstimates,
  { constraintTolerance = 1e-6 }: RobustOptions,
): Promise<Verdict> {
  const own = estimates.results.find(({ x }) => x!.every((entry, i) => entry === search.x[i]));
  if (!own) return {};
  const verdictOn = (statistics: Statistics, notes: string[]): Verdict => ({
    statistics,
    warnings: [...search.warnings, ...troubles(estimates), ...statistics.warnings, ...notes],
  });
  const unconfirmed = verdictOn(own, ["The statistics are the search's own, and may be too low."]);
  if (search.status === "cancelled" || search.status === "max_evaluations") return unconfirmed;

  let fresh: Statistics | undefined;
  try {
    fresh = await estimates.afresh(search.x);
  } catch (error) {
    statusAfter(error);
    return unconfirmed;
  }
  const denial = (status: "stalled" | "infeasible", message: string): Verdict =>
    search.status === "converged" ? { status, message } : {};
  if (!fresh) {
    const message = `New samples at the result failed. ${estimates.errors.at(-1)}`;
    return { ...verdictOn(own, [message]), ...denial("stalled", message) };
  }
  const broken = fresh.outputs.findIndex(({ robust: { value, rmse } }, k) =>
    k > 0 &&
    value > constraintTolerance + CHANCE_ERRORS * Math.hypot(rmse, own.outputs[k].robust.rmse)
  );
  if (broken < 0) return verdictOn(fresh, []);
  const message = `New samples at the result put output ${broken} at ` +
    `${short(fresh.outputs[broken].robust.value)}, well above zero. Raise minSamples.`;
  return { ...verdictOn(fresh, [message]), ...denial("infeasible", message) };
}

/** What went wrong in estimates that the search used all the same. */
function troubles({ results }: DesignEstimates): string[] {
  const troubled = results.filter(({ failures, status }) => failures > 0 || status === "missed");
  if (troubled.length === 0) return [];
  return [
    `The estimates at ${troubled.length} designs had failed calls or missed rmse. At the first: ` +
    troubled[0].warnings[0],
  ];
}
