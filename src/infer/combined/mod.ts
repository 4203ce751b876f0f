export * from "./affine_dynamics.ts";
export * from "./combined_reduction.ts";
export * from "./map_estimate.ts";
export type { CombinedReductionOptions, GreedyWeights } from "./options.ts";
export type { ParameterProblem } from "./problem.ts";
export type { UnknownTerm } from "./terms.ts";
