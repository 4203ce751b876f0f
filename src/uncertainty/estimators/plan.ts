// The counts that reach a goal at the least effort, or come nearest to it within a budget.
import { dot } from "../../linalg/mod.ts";
import { cautiousCount } from "./caution.ts";
import { optimalShare } from "./optimal_allocation.ts";
import type { OutputModel, Pair } from "./output_model.ts";

/** Every sample is kept in memory. */
export const MOST_SAMPLES = 2 ** 23;

/** What is wanted of the outputs. */
export interface Goal {
  /** For each output, the derivatives of its statistic. */
  readonly gradients: readonly Pair[];
  /** For each output, what turns its error variance into a shortfall. */
  readonly weights: readonly number[];
  /** The shortfall at which to stop: 1 for a tolerance, and 0 for a budget alone. */
  readonly enough: number;
  /** The count from which a level's error is trusted. */
  readonly trusted: number;
  /** The effort that may still be spent. */
  readonly remaining: number;
}

/** The levels of a scheme. */
export interface Ladder {
  readonly outputs: readonly OutputModel[];
  /** The cost of one more sample. */
  readonly costs: readonly number[];
  /** The samples that are paid for. */
  readonly counts: readonly number[];
}

export interface Plan {
  readonly counts: readonly number[];
  /** The further effort. */
  readonly effort: number;
  /** The largest weighted error variance then, but no less than is enough. */
  readonly shortfall: number;
}

// A cheaper model would get ever more samples for a gain of under 1%, and sampling is never free.
const LEAST_COST = 1e-5;
const BISECTIONS = 16;
const REUSE_ITERATIONS = 3;

export function isBetterPlan(first: Plan, second: Plan): boolean {
  return first.shortfall === second.shortfall
    ? first.effort < second.effort
    : first.shortfall < second.shortfall;
}

export function shortfallAt(
  outputs: readonly OutputModel[],
  counts: readonly number[],
  goal: Goal,
): number {
  const { gradients, weights, trusted, enough } = goal;
  return outputs.reduce(
    (most, output, k) =>
      Math.max(most, weights[k] * output.forecast(counts, gradients[k], trusted).variance),
    enough,
  );
}

/** Each level gets the optimal share of its neediest output, and all are scaled together. */
export function planFor(ladder: Ladder, goal: Goal): Plan {
  const { outputs, costs, counts: paid } = ladder, spent = dot(costs, paid);
  const rate = (counts: readonly number[]): Plan => ({
    counts,
    effort: dot(costs, counts) - spent,
    shortfall: shortfallAt(outputs, counts, goal),
  });

  let plan = rate(paid);
  if (goal.enough > 0 && plan.shortfall <= goal.enough) return plan;
  // The levels' variances depend on γ, and γ on the counts.
  const iterations = outputs[0].earlier && costs.length > 1 ? REUSE_ITERATIONS : 1;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const known = outputs.map((output, k) => output.forecast(plan.counts, goal.gradients[k]));
    const shares = costs.map((cost, j) => {
      const need = known.reduce((most, f, k) => Math.max(most, goal.weights[k] * f.byLevel[j]), 0);
      return optimalShare(need, Math.max(cost, LEAST_COST));
    });
    plan = scaledPlan(shares, paid, goal, rate);
  }
  return plan;
}

function scaledPlan(
  shares: readonly number[],
  paid: readonly number[],
  { enough, remaining, trusted }: Goal,
  rate: (counts: readonly number[]) => Plan,
): Plan {
  const largest = Math.max(...shares);
  function planAt(logTop: number): Plan {
    let least = 0;
    return rate(shares.map((share, j) => {
      const count = cautiousCount(2 ** logTop * (largest > 0 ? share / largest : 1), trusted);
      return least = Math.max(least, paid[j], Math.min(count, MOST_SAMPLES));
    }));
  }
  let low = -10, high = Math.log2(MOST_SAMPLES);
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2, { effort, shortfall } = planAt(middle);
    if (effort > remaining || enough > 0 && shortfall <= enough) high = middle;
    else low = middle;
  }
  const above = planAt(high);
  return above.effort <= remaining ? above : planAt(low);
}
