export * from "./fit.ts";
export { FIT_METHODS, type FitMethod, type FitOptions } from "./options.ts";
export type { FrequencyData } from "./frequency/data.ts";
export {
  type LoewnerInterpolation,
  loewnerInterpolation,
  type LoewnerOptions,
} from "./frequency/loewner_interpolation.ts";
export type { Hold, Signals, TimeData } from "./time/data.ts";
export {
  dynamicModeDecomposition,
  type DynamicModeOptions,
  type DynamicModes,
} from "./time/dynamic_mode_decomposition.ts";
export {
  eigensystemRealization,
  type Realization,
  type RealizationOptions,
} from "./time/eigensystem_realization.ts";
export * from "./moments/best_initial_state.ts";
export * from "./moments/data_driven_moment_matching.ts";
export * from "./moments/estimate_moments.ts";
export * from "./moments/fit_free_response.ts";
export * from "./moments/generator_moments.ts";
export * from "./moments/impose_moments.ts";
export * from "./moments/output_error_bound.ts";
export type { OutputRecord } from "./moments/record.ts";
export { type SignalGenerator, signalGenerator } from "./moments/signal_generator.ts";
export * from "./operators/operator_inference.ts";
export type { StateTrajectory } from "./operators/trajectories.ts";
