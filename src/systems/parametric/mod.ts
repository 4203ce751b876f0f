export { LIBRARY_JOBS } from "./jobs.ts";
export * from "./parameter_function.ts";
export * from "./parameter_space.ts";
export * from "./parameter_sweep.ts";
export { ParametricMatrix } from "./parametric_matrix.ts";
export type { ParametricMatrixInput, ParametricTerm } from "./parametric_matrix.ts";
export type { ParametricTermInput } from "./parametric_matrix.ts";
export * from "./parametric_model.ts";
export type * from "./types.ts";
