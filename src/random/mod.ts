/**
 * Seeded random streams, distributions and designs of experiments.
 *
 * @module
 */
export * from "./stream.ts";
export * from "./distribution.ts";
