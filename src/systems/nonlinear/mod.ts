export { type AffineParts, type NonlinearInput, NonlinearModel } from "./nonlinear_model.ts";
export type { OperatingConditions, ProjectionOptions } from "./nonlinear_model.ts";
export * from "./quadratic_bilinear_model.ts";
export * from "./steady_state.ts";
export type { DifferentiableTerm } from "./terms/checked_term.ts";
export * from "./terms/entrywise_function.ts";
export type * from "./terms/types.ts";
export type * from "./types.ts";
export * from "./lift_to_quadratic.ts";
