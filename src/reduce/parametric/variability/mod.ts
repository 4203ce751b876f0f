export * from "./parametric_monte_carlo.ts";
export * from "./principal_geometry.ts";
export * from "./taylor_model.ts";
