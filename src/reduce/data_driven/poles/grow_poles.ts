// Adds poles for as long as they explain more than noise, then drops those that do not.
import { checkpoint, type TaskOptions } from "../../../core/mod.ts";
import { orderOf } from "./modal_form.ts";
import { isWhite, isWorthIt, ROUNDING, varianceGain, weightingFor } from "./noise.ts";
import { byImportance, fitResidues, type PoleFit } from "./pole_fit.ts";
import type { Regression } from "./regression.ts";
import type { PoleFinder } from "./vector_fitting.ts";

/** When to stop adding poles. */
export interface GrowthGoal extends TaskOptions {
  /** An error that is small enough. */
  readonly error: number;
  /** A number of poles that is large enough. */
  readonly order: number;
}

/** The most accurate fit that was needed, or could be had. Smaller models are made from it. */
export interface Reference {
  readonly fit: PoleFit;
  /** Why it has no more poles. `"structure"`: what is left is smooth, but poles do not fit it. */
  readonly limit: "goal" | "noise" | "structure" | "samples" | "size";
}

export const MOST_POLES = 600;

/** The most poles that leave the samples something to say. */
export function affordablePoles(problem: Regression): number {
  const spare = problem.targets.rows - problem.regressors([]).columns - 1;
  return Math.max(Math.floor(spare / (problem.groups + 1)), 0);
}

/** Drops poles that are not worth their unknowns, in batches that halve when one fails. */
export async function pruned(problem: Regression, from: PoleFit, find: PoleFinder) {
  let fit = from;
  for (let batch = Math.ceil(fit.poles.length / 8); batch > 0 && fit.poles.length > 0;) {
    const poles = byImportance(problem, fit).slice(0, -batch);
    let lean = fitResidues(problem, poles, fit.weighting);
    // A pole may be needed only because its neighbours are out of place.
    if (batch === 1 && isWorthIt(problem, fit, lean)) {
      lean = await find(orderOf(poles), lean, fit.weighting);
    }
    if (orderOf(lean.poles) >= orderOf(fit.poles) || isWorthIt(problem, fit, lean)) batch >>= 1;
    else fit = lean;
  }
  return fit;
}

export async function growPoles(
  problem: Regression,
  find: PoleFinder,
  goal: GrowthGoal,
  start: PoleFit = fitResidues(problem, [], weightingFor(problem)),
): Promise<Reference> {
  const affordable = affordablePoles(problem), most = Math.min(affordable, MOST_POLES);
  const enough = Math.max(goal.error, 10 * ROUNDING), history = [start];
  let best = start, order = orderOf(start.poles), limit: Reference["limit"] | undefined;
  while (!(limit = limitReached())) {
    order = Math.min(order + 2 * Math.max(1, Math.round(order / 6)), most);
    const fraction = 0.8 * Math.max(Math.log(best.error) / Math.log(enough), 0);
    await checkpoint(goal, { stage: `fitting ${order} poles`, fraction });
    const last = history.at(-1)!;
    const fit = await find(
      order,
      last,
      weightingFor(problem, order > 2 ? last.residual : undefined),
    );
    if (isWorthIt(problem, fit, best)) best = fit;
    history.push(fit);
  }
  await checkpoint(goal, { stage: "dropping spare poles", fraction: 0.8 });
  return { fit: await pruned(problem, best, find), limit };

  function limitReached(): Reference["limit"] | undefined {
    const useful = orderOf(best.poles);
    if (best.error <= enough || useful >= goal.order) return "goal";
    const white = isWhite(problem, best.residual);
    if (white && order >= 1.5 * useful + 8) return "noise";
    if (order >= most) {
      if (order >= 1.5 * useful + 4) return white ? "noise" : "structure";
      return most === affordable ? "samples" : "size";
    }
    if (order < 1.5 * useful + 24) return undefined;
    // A long delay takes many poles, each of which explains little, but more than it would of noise.
    const [now, before] = [history.at(-1)!, history.at(-3) ?? start];
    const chance = (now.unknowns - before.unknowns) / problem.targets.rows;
    const gain = varianceGain(problem, now.residual, before.residual);
    return problem.colouredNoise || gain <= Math.max(chance, 0) ? "structure" : undefined;
  }
}
