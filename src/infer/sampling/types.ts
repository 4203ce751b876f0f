import type { Bounds, ExecutorOptions } from "../../core/mod.ts";
import type { DenseMatrix } from "../../linalg/mod.ts";
import type { RandomStream, SeedOptions } from "../../random/mod.ts";
import type { CovarianceInput } from "../linear/covariance/types.ts";
import type { ChainSummary } from "./summarize_chains.ts";

/** Where the chains start, and where they may go. */
export interface SamplingSpace {
  /** A start for each chain, or one for all. Default: draws from the prior, or within `bounds`. */
  readonly x0?: ArrayLike<number> | readonly ArrayLike<number>[];
  /** The density is zero outside these, and no function is called there. They may be infinite. */
  readonly bounds?: Bounds;
}

/** A proposal other than the Gaussian random walk. Its functions are synchronous. */
export interface Proposal {
  /** Draws the next point. All randomness must come from `random`. */
  draw(from: Float64Array, random: RandomStream): ArrayLike<number>;
  /** log q(to | from), up to a constant. Leave it out only if q is symmetric. */
  logDensity?(to: Float64Array, from: Float64Array): number;
}

/** The options of the samplers. */
export interface SamplingOptions extends ExecutorOptions, SeedOptions {
  /** The draws kept of each chain. Default: 5000. */
  readonly samples?: number;
  /** The steps of each chain before any is kept. Default: 250 a variable, and at least 1000. */
  readonly warmup?: number;
  /** The steps for each draw that is kept. Default: 1. */
  readonly thin?: number;
  /** Default: the number of starts if there is a list of them, or else 4. */
  readonly chains?: number;
  /** The covariance of the random walk's step, or a proposal of your own. Default: learnt. */
  readonly proposal?: CovarianceInput | Proposal;
  /** Whether the warm-up tunes the random walk. Default: true. */
  readonly adapt?: boolean;
  /** The moves on the cheap model before each test by the exact one. Default: 1. */
  readonly cheapSteps?: number;
}

/** The shares of proposals that were accepted after the warm-up. */
export interface AcceptanceRates {
  /** The share of steps that moved. */
  readonly overall: number;
  /** The same for each chain. */
  readonly byChain: Float64Array;
  /** With a cheap model: the share of the moves on it that it accepted. */
  readonly screened?: number;
  /** With a cheap model: the share of what it passed on that the exact model accepted. */
  readonly confirmed?: number;
}

/** What a sampler gives. */
export interface SamplingResult extends Omit<ChainSummary, "status"> {
  /** As in {@link ChainSummary}, or `"cancelled"` if the signal cut the chains short. */
  readonly status: ChainSummary["status"] | "cancelled";
  /** The draws of all chains, one chain after another. */
  readonly samples: readonly Float64Array[];
  /** The same draws, chain by chain. */
  readonly chains: readonly (readonly Float64Array[])[];
  /** The log density of each of `samples`, up to a constant. */
  readonly logDensities: Float64Array;
  /** How often proposals were accepted. */
  readonly acceptance: AcceptanceRates;
  /** The calls of the exact and of the cheap function, those of the warm-up included. */
  readonly calls: { readonly exact: number; readonly cheap: number };
  /** The calls of either that threw or gave NaN. */
  readonly failures: number;
  /** The covariance of the random walk's step, if the warm-up tuned it. */
  readonly proposal?: DenseMatrix;
}
