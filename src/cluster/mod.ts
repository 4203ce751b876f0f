/**
 * Running costly models on many machines, through BullMQ and Redis.
 *
 * @module
 */
