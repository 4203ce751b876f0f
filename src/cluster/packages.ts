export { DelayedError, type Job as QueueJob, Queue, QueueEvents, Worker } from "npm:bullmq@^6.7.12";
export { Redis, type RedisOptions } from "npm:ioredis@^6.2.0";
