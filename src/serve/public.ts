/**
 * An HTTP handler for servers and edge functions.
 *
 * @module
 */
export * from "./create_handler.ts";
export type { ServerLimits } from "./limits.ts";
export * from "./jobs_module.ts";
