import { hasCode } from "../core/mod.ts";
import { parseModel } from "../formats/mod.ts";
import type { AnyModel } from "../systems/mod.ts";
import { checkLimit, type ServerLimits } from "./limits.ts";
import { Refusal } from "./responses.ts";

// A compressed file may grow to about what its largest allowed matrix needs.
const BYTES_PER_ENTRY = 16;

/** A client's model. `orderLimit` names the limit on its order. */
export async function parseWithin(
  bytes: Uint8Array,
  name: string,
  orderLimit: "maxOrder" | "maxSavedOrder",
  limits: ServerLimits,
): Promise<AnyModel> {
  const { maxEntries, [orderLimit]: maxDimension } = limits;
  const maxBytes = Math.max(bytes.length, BYTES_PER_ENTRY * maxEntries);
  const model = await parseModel(bytes, { name, limits: { maxBytes, maxDimension, maxEntries } })
    .catch((error) => {
      if (!hasCode(error, "limit_exceeded")) throw error;
      // The readers' advice is for someone who can change the limit.
      const message = error.message.replace(
        /If [^.]*, raise the limit (\w+) from/,
        (_, limit) => `This server's ${limit === "maxDimension" ? orderLimit : limit} is`,
      );
      throw new Refusal(error.code, message);
    });
  const { order, inputs, outputs } = model, dense = order * (inputs + outputs) + inputs * outputs;
  checkLimit("The entries of B, C and the feedthrough number", dense, "maxEntries", limits);
  return model;
}
