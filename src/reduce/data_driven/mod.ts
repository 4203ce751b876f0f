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
