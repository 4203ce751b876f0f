/**
 * Inverse problems, posterior sampling and sensor placement.
 *
 * @module
 */
