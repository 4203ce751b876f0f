// The entry point's names, and those that only the package's other folders use.
export * from "./public.ts";
export { resolveLimits } from "./base/limits.ts";
export { printable } from "./base/text.ts";
export { mergeContents, readCollection } from "./collection.ts";
export { exportableMatrices } from "./exportable_matrices.ts";
export { promisesMatrix, stemOf, withoutFormatExtension } from "./file_names.ts";
export { findVariable, inventory, selectVariables, soleVariable } from "./model/lookup.ts";
export { ROLES, spelledRole } from "./model/roles.ts";
export { MATRIX_FORMATS, MODEL_FORMATS } from "./serialize.ts";
export { namedMatrices } from "./json/kinds.ts";
export { addDamping } from "./model/damping.ts";
export { savedModel } from "./model/saved_model.ts";
export { parseFrequencies } from "./table/parse_frequency_response.ts";
export { asRequested, assembleAnyModel } from "./model/any_model.ts";
export { partsOf } from "./base/parts.ts";
export { measurementKind } from "./measurement_kind.ts";
