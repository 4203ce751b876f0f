// The entry point's names, and those that only the package's other folders use.
export * from "./public.ts";
export * from "./box.ts";
export * from "./derivatives/differences.ts";
export * from "./derivatives/problem_derivatives.ts";
export * from "./evaluation/evaluator.ts";
export * from "./evaluation/near_start.ts";
export * from "./evaluation/outputs.ts";
export * from "./evaluation/problem_evaluator.ts";
export * from "./evaluation/readers.ts";
export * from "./evaluation/stops.ts";
export * from "./run.ts";
export * from "./trust_region/loop.ts";
export * from "./trust_region/radius_rule.ts";
export * from "./gradient_based/damped_bfgs.ts";
export { METHODS } from "./methods.ts";
export * from "./trust_region/minimum_in_ball.ts";
export * from "./gradient_based/optimality.ts";
export { detouring } from "./gradient_based/detours.ts";
