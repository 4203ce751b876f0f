export * from "./grid_stencil.ts";
export type { StencilSimulateOptions, StencilSimulation } from "./rollout.ts";
export * from "./steady_stencil_interpolation.ts";
export * from "./stencil_interpolation.ts";
export type * from "./types.ts";
