/**
 * Statistics of costly models, and optimization under uncertainty.
 *
 * @module
 */
