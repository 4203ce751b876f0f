/**
 * Running costly models on many machines, through BullMQ and Redis.
 *
 * @module
 */
export { type Cluster, type ClusterOptions, connectCluster } from "./connect_cluster.ts";
export type { QueueOptions } from "./link.ts";
export { type ClusterWorker, type ClusterWorkerOptions } from "./start_cluster_worker.ts";
export { startClusterWorker } from "./start_cluster_worker.ts";
