export * from "./continuous_greedy.ts";
export * from "./discrete_greedy.ts";
export * from "./minimum_residual_projection.ts";
export * from "./reduce_at_points.ts";
export * from "./residual_model.ts";
export type * from "./types.ts";
export * from "./transient_greedy.ts";
