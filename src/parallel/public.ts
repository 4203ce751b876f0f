/**
 * Running costly models on workers, as external programs, or over UM-Bridge.
 *
 * @module
 */
export { connectUmBridge, type UmBridgeModel, type UmBridgeOptions } from "./connect_um_bridge.ts";
export { externalProgram, type ExternalProgramOptions } from "./external_program.ts";
export type { ProgramArgument, ProgramOutput } from "./external_program.ts";
export type { TimeoutOptions } from "./limits.ts";
export type { UmBridgeInfo } from "./um_bridge_info.ts";
export { type AttemptOptions, type WorkerPool, workerPool } from "./worker_pool.ts";
export type { WorkerPoolOptions } from "./worker_pool.ts";
export type { WorkerOptions } from "./worker_set.ts";
