/**
 * Statistics of costly models, and optimization under uncertainty.
 *
 * @module
 */
export * from "./estimators/estimate_statistics.ts";
export type { Allocation, ModelMerit } from "./estimators/optimal_allocation.ts";
export { optimalAllocation } from "./estimators/optimal_allocation.ts";
export type * from "./estimators/types.ts";
export * from "./robust/minimize_robust.ts";
export type * from "./robust/types.ts";
export * from "./decomposed/mod.ts";
