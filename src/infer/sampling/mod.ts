export * from "./metropolis_hastings.ts";
export * from "./sample_posterior.ts";
export { type ChainSummary, summarizeChains } from "./summarize_chains.ts";
export type * from "./types.ts";
