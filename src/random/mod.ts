/**
 * Seeded random streams, distributions and designs of experiments.
 *
 * @module
 */
export * from "./designs/latin_hypercube.ts";
export * from "./designs/random_design.ts";
export * from "./designs/sobol_design.ts";
export type { DesignSpace } from "./designs/space.ts";
export * from "./designs/voronoi_design.ts";
export * from "./distributions/bounded.ts";
export * from "./distributions/distribution.ts";
export * from "./distributions/gamma.ts";
export * from "./distributions/normal.ts";
export * from "./stream.ts";
