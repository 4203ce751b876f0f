/**
 * Bytes to matrices and models, and back. Nothing here touches a file system.
 *
 * @module
 */
export type * from "./base/contents.ts";
export { DEFAULT_LIMITS, type Limits } from "./base/limits.ts";
export { assembleModel } from "./model/assemble.ts";
export type * from "./model/options.ts";
export type { Role } from "./model/roles.ts";
export { parseMatrices, type ParseOptions } from "./parse_matrices.ts";
export { parseModel } from "./parse_model.ts";
export { modelMatrices, serializeMatrices, serializeModel } from "./serialize.ts";
export type { MatrixFormat, ModelFormat, NamedMatrices, SerializeOptions } from "./serialize.ts";
export type {
  FrequencyResponseOptions,
  FrequencySamples,
} from "./table/parse_frequency_response.ts";
export { parseFrequencyResponse } from "./table/parse_frequency_response.ts";
export {
  parseTimeSeries,
  type TimeSeries,
  type TimeSeriesOptions,
  type TimeUnit,
} from "./table/parse_time_series.ts";
export { serializeTable } from "./table/write.ts";
export { parsePredictor, serializePredictor } from "./json/predictor.ts";
export type { NetworkParameter } from "./touchstone/header.ts";
export { type NetworkSamples, parseTouchstone } from "./touchstone/parse_touchstone.ts";
