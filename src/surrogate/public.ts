/**
 * Regression and kriging: cheap functions fitted to samples of a costly one.
 *
 * @module
 */
export { fitRbf, type RbfOptions } from "./fit_rbf.ts";
export type { CorrelationKernel, RbfKernel } from "./kernel/radial_kernels.ts";
export type { KernelSurrogate, SamplePoints, SampleValues, Surrogate } from "./surrogate.ts";
export * from "./fit_nearest_neighbors.ts";
export * from "./fit_polynomial.ts";
export * from "./fit_kriging.ts";
export type { SampleGradients } from "./kernel/observations.ts";
export * from "./fit_neural_network.ts";
export * from "./fit_space_time_pod.ts";
