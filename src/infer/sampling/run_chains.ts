// What both samplers do once they have their log densities.
import {
  CancelledError,
  checkInteger,
  executorFor,
  InputError,
  localExecutor,
  short,
} from "../../core/mod.ts";
import {
  cholesky,
  type DenseMatrix,
  identity,
  outerProduct,
  symmetricPart,
} from "../../linalg/mod.ts";
import { randomStream } from "../../random/mod.ts";
import { toCovariance } from "../linear/covariance/to_covariance.ts";
import type { Covariance } from "../linear/covariance/types.ts";
import { learnWalk } from "./adaptation.ts";
import { Chain, Counts, type Draw, type Move } from "./chain.ts";
import { Density, type DensityParts } from "./density.ts";
import { Ensemble } from "./ensemble.ts";
import { fixedWalk, isProposal, randomWalk, usersMove } from "./moves.ts";
import { checkedStarts, type PriorStarts, startChain } from "./starts.ts";
import { LEAST_DRAWS, summarizeChains } from "./summarize_chains.ts";
import type { AcceptanceRates, SamplingOptions, SamplingResult, SamplingSpace } from "./types.ts";

/** What is to be sampled. */
export interface Target {
  readonly space: SamplingSpace;
  readonly exact: DensityParts;
  readonly cheap: DensityParts | undefined;
  readonly prior?: PriorStarts;
}

/** Runs the warm-up, and gives the move for the rest with the root of what it learnt. */
type WarmUp = (ensemble: Ensemble) => Promise<{ move: Move; root?: DenseMatrix }>;

const POOR_SCREEN = 0.3;

function checkedStep(proposal: SamplingOptions["proposal"], size: number): Covariance | undefined {
  if (proposal === undefined || isProposal(proposal)) return undefined;
  const covariance = toCovariance(proposal, { size, name: "proposal" });
  // This throws if the walk could never leave a subspace.
  covariance.squaredNorm(new Float64Array(size).fill(1));
  return covariance;
}

function plannedWarmUp(options: SamplingOptions, size: number, warmup: number): WarmUp {
  const { proposal, adapt = true } = options, step = checkedStep(proposal, size);
  if (adapt && warmup > 0 && !isProposal(proposal)) {
    const given = step && cholesky(symmetricPart(step.multiply(identity(size)))).L;
    return async (ensemble) => {
      const root = await learnWalk(ensemble, warmup, given);
      return { move: randomWalk(root), root };
    };
  }
  const move = isProposal(proposal) ? usersMove(proposal) : step && fixedWalk(step);
  if (!move) {
    throw new InputError("invalid_argument", "Without a warm-up that adapts, give a proposal.");
  }
  return async (ensemble) => {
    await ensemble.advance("warming up", warmup, (chain) => chain.step(move));
    return { move };
  };
}

export async function runChains(target: Target, options: SamplingOptions): Promise<SamplingResult> {
  const { bounds, starts } = checkedStarts(target.space, target.prior ?? {}, options);
  const { executor = localExecutor(), signal } = options, size = bounds.lower.length;
  const samples = checkInteger("samples", options.samples ?? 5000, LEAST_DRAWS);
  const warmup = checkInteger("warmup", options.warmup ?? Math.max(1000, 250 * size));
  const thin = checkInteger("thin", options.thin ?? 1, 1);
  const cheapSteps = checkInteger("cheapSteps", options.cheapSteps ?? 1, 1);
  const warmUp = plannedWarmUp(options, size, warmup), random = randomStream(options.seed);
  const cheapExecutor = target.cheap && executorFor(target.cheap.job, executor);
  const chains = starts.map((_, c) => {
    const cheap = target.cheap && new Density(target.cheap, cheapExecutor!, signal);
    const exact = new Density(target.exact, executor, signal);
    return new Chain(random.split(c), bounds, exact, cheap, cheapSteps);
  });

  const ensemble = new Ensemble(chains, 1 + warmup + samples * thin, options);
  await ensemble.advance("starting", 1, (chain, c) => startChain(chain, starts[c]));
  const { move, root } = await warmUp(ensemble), kept = chains.map((): Draw[] => []);
  for (const chain of chains) chain.counts = new Counts();
  const shortest = () => Math.min(...kept.map(({ length }) => length));
  try {
    await ensemble.advance("sampling", samples * thin, async (chain, c, step) => {
      await chain.step(move);
      if ((step + 1) % thin === 0) kept[c].push(chain.state);
    });
  } catch (error) {
    if (!(error instanceof CancelledError) || shortest() < LEAST_DRAWS) throw error;
  }
  const length = shortest(), result = resultOf(chains, kept.map((draws) => draws.slice(0, length)));
  const status = length < samples ? "cancelled" : result.status;
  return { ...result, status, proposal: root && outerProduct(root, root) };
}

function total<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + amountOf(item), 0);
}

function acceptanceOf(chains: readonly Chain[]): AcceptanceRates {
  const sum = (name: keyof Counts) => total(chains, ({ counts }) => counts[name]);
  const share = (part: keyof Counts, whole: keyof Counts) => sum(part) / Math.max(1, sum(whole));
  return {
    overall: share("moves", "steps"),
    byChain: Float64Array.from(chains, ({ counts }) => counts.moves / counts.steps),
    ...chains[0].cheap &&
      { screened: share("cheapMoves", "cheapSteps"), confirmed: share("confirmed", "passedOn") },
  };
}

function failureWarnings(densities: readonly Density[], consequence: string): string[] {
  const first = densities.find(({ failures }) => failures > 0)?.firstFailure;
  if (!first) return [];
  const failures = total(densities, (d) => d.failures), calls = total(densities, (d) => d.calls);
  return [`${failures} of ${calls} calls failed, ${consequence}. For example, ${first.text}.`];
}

function resultOf(chains: readonly Chain[], kept: readonly Draw[][]): SamplingResult {
  const draws = kept.map((chain) => chain.map(({ x }) => x.slice()));
  const summary = summarizeChains(draws), acceptance = acceptanceOf(chains);
  const exact = chains.map((chain) => chain.exact), cheap = chains.flatMap((c) => c.cheap ?? []);
  const warnings = [
    ...summary.warnings,
    ...failureWarnings(exact, "and their points were given zero probability"),
    ...failureWarnings(cheap, "which slows the chains but does not bias them"),
  ];
  const restarted = chains.filter((chain) => chain.restarted).length;
  if (restarted > 0) {
    warnings.push(
      `The warm-up moved ${restarted} of ${chains.length} chains from places of negligible ` +
        "probability to the best one. If the density has many local peaks, try more chains.",
    );
  }
  if ((acceptance.confirmed ?? 1) < POOR_SCREEN) {
    warnings.push(
      `The exact model accepted only ${short(100 * acceptance.confirmed!, 2)}% of what the cheap ` +
        "one passed on. Improve the cheap model, or do without it.",
    );
  }
  return {
    ...summary,
    warnings,
    samples: draws.flat(),
    chains: draws,
    logDensities: Float64Array.from(kept.flat(), ({ logDensity }) => logDensity),
    acceptance,
    calls: { exact: total(exact, (d) => d.calls), cheap: total(cheap, (d) => d.calls) },
    failures: total([...exact, ...cheap], (d) => d.failures),
  };
}
