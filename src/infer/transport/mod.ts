export * from "./transport_model.ts";
export * from "./transport_pod.ts";
export type * from "./types.ts";
