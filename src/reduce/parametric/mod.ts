export * from "./certified_reduced_basis.ts";
export * from "./sampling/mod.ts";
export * from "./variability/mod.ts";
export * from "./methods/mod.ts";
