// The entry point's names, and those that only the command line uses.
export * from "./public.ts";
export { SERVER_LIMIT_NAMES } from "./limits.ts";
