/**
 * Optimization of a costly model with the help of cheap ones.
 *
 * @module
 */
export * from "./minimize_multifidelity.ts";
export type * from "./problem.ts";
export * from "./mapping/pod_mapping.ts";
export type { FilterOptions } from "./filter/options.ts";
export * from "./multidisciplinary/minimize_multidisciplinary.ts";
export type * from "./multidisciplinary/problem.ts";
export type { CoupledOptions, CoupledSolution } from "./multidisciplinary/solve_coupled.ts";
export { solveCoupled } from "./multidisciplinary/solve_coupled.ts";
