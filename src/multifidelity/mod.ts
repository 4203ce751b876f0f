/**
 * Optimization of a costly model with the help of cheap ones.
 *
 * @module
 */
