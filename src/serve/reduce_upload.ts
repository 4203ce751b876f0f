// The one long job. Its arguments and result are plain data, so that a worker can run it, and this
// module exports nothing else, since it is what such workers serve.
import { signalOfCall } from "../core/mod.ts";
import { type ModelFormat, serializeModel } from "../formats/mod.ts";
import { reduce, type ReduceOptions } from "../reduce/mod.ts";
import { ParametricModel } from "../systems/mod.ts";
import { checkLimit, type ServerLimits } from "./limits.ts";
import { parseWithin } from "./parse_within.ts";
import { jsonText } from "./responses.ts";

/** Reduces a model file, and gives the result's file and its summary as JSON. */
export async function reduceUpload(
  bytes: Uint8Array,
  options: ReduceOptions,
  format: ModelFormat,
  limits: ServerLimits,
): Promise<{ file: Uint8Array; summary: string }> {
  const signal = signalOfCall(), full = await parseWithin(bytes, "the upload", "maxOrder", limits);
  const { analysis } = full instanceof ParametricModel ? full.operator : full.pencil;
  checkLimit(
    "The factor's entries would number",
    analysis!.factorNonzeros,
    "maxFactorEntries",
    limits,
  );
  const { model, warnings, ...result } = await reduce(full, { ...options, signal });
  const summary = {
    order: model.order,
    fullOrder: full.order,
    kind: model.kind,
    ...result,
    warnings: [...full.warnings, ...warnings],
  };
  return { file: serializeModel(model, format), summary: jsonText(summary) };
}
