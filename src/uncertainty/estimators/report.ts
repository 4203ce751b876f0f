// The result of an estimate, and what it should warn of.
import { short } from "../../core/mod.ts";
import { damping } from "./caution.ts";
import type { OutputEstimate } from "./output_estimate.ts";
import type { OutputModel } from "./output_model.ts";
import { MOST_SAMPLES } from "./plan.ts";
import type { Request } from "./request.ts";
import { effortOf, type Scheme, type Tally } from "./samples.ts";
import type { Estimator, OutputStatistics, Statistics } from "./types.ts";

/** Where an estimate stands after a round. */
export interface Standing {
  readonly scheme: Scheme;
  readonly counts: readonly number[];
  readonly models: readonly OutputModel[];
  readonly estimates: readonly OutputEstimate[];
  /** For each output, what turns its error variance into a shortfall. */
  readonly weights: readonly number[];
  /** The largest shortfall, and the output that has it. */
  readonly shortfall: number;
  readonly neediest: number;
  readonly skipped: number;
}

/** How an estimate ended. */
export interface Ending {
  /** Whether a tolerance stopped it. */
  readonly met: boolean;
  /** The first count of every level. */
  readonly pilot: number;
  readonly warnings: readonly string[];
}

const FEWEST_SOUND_DEGREES = 6;

export function report(
  request: Request,
  standing: Standing,
  { calls, failures }: Tally,
  { met, pilot, warnings }: Ending,
): Statistics {
  const { statistic, confidence, generation, trusted, x } = request;
  const { scheme, counts, estimates, neediest, skipped } = standing;
  // Counts go as √v·Σ√(v·cost) under a tolerance, and as √v/Σ√(v·cost) under a budget.
  const elasticity = (level: number, share: number) =>
    counts[level] <= pilot ? 0 : damping(counts[level], trusted) * (1 + (met ? share : -share)) / 2;
  const outputs = estimates.map((estimate) =>
    estimate.statistics(
      confidence,
      estimate.stoppingBias(estimates[neediest], statistic, elasticity),
    )
  );
  // A level with no samples beyond the costly ones corrects nothing.
  const useful = scheme.models.filter((_, level) => counts[level] > counts[0]);
  const missed = request.rmse !== undefined && standing.shortfall > 1;
  return {
    ...outputs[0],
    outputs,
    status: missed ? "missed" : "met",
    stop: met ? "rmse" : "budget",
    estimator: estimatorOf(useful.length > 0, scheme.reuse),
    selected: useful.map((model) => model - 1).sort((a, b) => a - b),
    effort: effortOf(request, calls),
    calls: { high: calls[0], low: calls.slice(1) },
    failures: failures.reduce((sum, count) => sum + count),
    skipped,
    ...x && { x: Array.from(x) },
    generation,
    warnings: [
      ...missed ? [missNote(standing)] : [],
      ...warnings,
      ...doubts(request, standing, outputs),
    ],
  };
}

function estimatorOf(cheap: boolean, reuse: boolean): Estimator {
  if (cheap) return reuse ? "combined" : "multifidelity";
  return reuse ? "reuse" : "monte-carlo";
}

function missNote({ shortfall, neediest, counts }: Standing): string {
  const limit = counts.at(-1)! >= MOST_SAMPLES ? `limit of ${MOST_SAMPLES} samples` : "budget";
  return `The ${limit} was reached with the error of output ${neediest} at ` +
    `${short(Math.sqrt(shortfall))} times rmse.`;
}

function doubts(
  { statistic }: Request,
  { models, estimates, counts }: Standing,
  outputs: readonly OutputStatistics[],
): string[] {
  return estimates.flatMap((estimate, k) =>
    [
      models[k].plainVariance === 0 &&
      `Output ${k} was the same in all ${counts[0]} samples. If it differs in rare events, raise ` +
        "minSamples.",
      estimate.varianceReplaced &&
      `The variance of output ${k} came out negative, so that of the costly samples is given.`,
      outputs[k][statistic].degreesOfFreedom < FEWEST_SOUND_DEGREES &&
      `The error of output ${k} rests on very few samples, so it may well be larger than stated.`,
    ].filter((doubt) => typeof doubt === "string")
  );
}
