/**
 * Inverse problems, posterior sampling and sensor placement.
 *
 * @module
 */
export * from "./linear/mod.ts";
export * from "./goal_oriented/mod.ts";
export * from "./sensors/mod.ts";
export * from "./sampling/mod.ts";
export * from "./transport/mod.ts";
export * from "./combined/mod.ts";
