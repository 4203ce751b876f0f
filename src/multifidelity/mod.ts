/**
 * Optimization of a costly model with the help of cheap ones.
 *
 * @module
 */
export * from "./minimize_multifidelity.ts";
export type * from "./problem.ts";
export * from "./mapping/pod_mapping.ts";
