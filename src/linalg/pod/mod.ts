export * from "./incremental_pod.ts";
export * from "./pod.ts";
