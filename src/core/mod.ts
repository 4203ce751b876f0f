/**
 * Errors, argument checks, progress and cancellation.
 *
 * @module
 */
export * from "./bounds.ts";
export * from "./checks.ts";
export * from "./errors.ts";
export * from "./executor.ts";
export * from "./run_all.ts";
export * from "./task.ts";
export * from "./short.ts";
