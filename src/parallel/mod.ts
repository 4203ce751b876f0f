// The entry point's names, and those that only the package's other folders use.
export * from "./public.ts";
export { type AnyJob, libraryJobs, moduleUrl } from "./job_module.ts";
export { callOf, jobNames } from "./job_names.ts";
export { checkedTimeout, withinLimits } from "./limits.ts";
export { failure, messageOf, type Reply, unpack } from "./reply.ts";
export type { Call } from "./worker_main.ts";
export { checkedRetries } from "./worker_pool.ts";
export { WorkerSet } from "./worker_set.ts";
