// The one long job. Its arguments and result are plain data, so that a worker can run it, and this
// module exports nothing else, since it is what such workers serve.
import { signalOfCall } from "../core/mod.ts";
import { type ModelFormat, parseModel, serializeModel } from "../formats/mod.ts";
import { reduce, type ReduceOptions } from "../reduce/mod.ts";
import { ParametricModel } from "../systems/mod.ts";
import { checkLimit, type ServerLimits } from "./limits.ts";
import { jsonText } from "./responses.ts";

/** Reduces a model file, and gives the result's file and its summary as JSON. */
export async function reduceUpload(
  bytes: Uint8Array,
  options: ReduceOptions,
  format: ModelFormat,
  limits: ServerLimits,
): Promise<{ file: Uint8Array; summary: string }> {
  const signal = signalOfCall(), { maxOrder: maxDimension, maxEntries } = limits;
  // A compressed file may grow to what its largest allowed matrices need.
  const maxBytes = Math.max(bytes.length, 16 * maxEntries);
  const full = await parseModel(bytes, {
    name: "the upload",
    limits: { maxBytes, maxDimension, maxEntries },
  });
  const { order, inputs, outputs } = full;
  checkLimit("The order is", order, "maxOrder", limits);
  checkLimit(
    "The entries of B, C and the feedthrough number",
    (order + inputs) * (inputs + outputs),
    "maxEntries",
    limits,
  );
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
    fullOrder: order,
    kind: model.kind,
    ...result,
    warnings: [...full.warnings, ...warnings],
  };
  return { file: serializeModel(model, format), summary: jsonText(summary) };
}
