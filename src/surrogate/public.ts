/**
 * Regression and kriging: cheap functions fitted to samples of a costly one.
 *
 * @module
 */
