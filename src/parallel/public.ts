/**
 * Running costly models on workers, as external programs, or over UM-Bridge.
 *
 * @module
 */
