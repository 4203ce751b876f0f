export * from "./incremental_pod.ts";
export * from "./pod.ts";
export * from "./gappy_pod.ts";
