// What a UM-Bridge server says of itself and its models.
import { ExecutorError, hasCode, InputError } from "../core/mod.ts";
import type { CallLimits } from "./limits.ts";
import {
  addressOf,
  type Answer,
  umBridgeRequest,
  type UmBridgeServer,
} from "./um_bridge_request.ts";

/** A model on a UM-Bridge server. */
export interface UmBridgeInfo {
  /** The model's name. */
  readonly name: string;
  /** The names of all the server's models. */
  readonly models: readonly string[];
  /** The length of each input vector. */
  readonly inputSizes: readonly number[];
  /** The length of each output vector. */
  readonly outputSizes: readonly number[];
  /** Which operations the model offers. */
  readonly supports: Readonly<
    Record<"evaluate" | "gradient" | "applyJacobian" | "applyHessian", boolean>
  >;
}

/** Asks about the model called `wanted`, or else the only one. */
export async function umBridgeInfo(
  server: UmBridgeServer,
  wanted: string | undefined,
  config: object,
  limits: CallLimits,
): Promise<UmBridgeInfo> {
  const address = addressOf(server);
  const ask = (endpoint: string, fields?: Answer) =>
    umBridgeRequest(server, endpoint, fields, limits).catch((error) => {
      throw hasCode(error, "timed_out") ? new ExecutorError("unreachable", error.message) : error;
    });
  const malformed = (what: string) =>
    new ExecutorError("unreachable", `${address} gives no ${what}. Is that a UM-Bridge server?`);

  const { protocolVersion, models } = await ask("Info");
  if (!Array.isArray(models)) throw malformed("list of models");
  if (Math.floor(Number(protocolVersion)) !== 1) {
    const message = `${address} speaks version ${protocolVersion} of UM-Bridge, and not 1.0.`;
    throw new InputError("unsupported", message);
  }
  const name = wanted ?? models[0], choice = `Set model to one of: ${models.join(", ")}.`;
  if (wanted === undefined && models.length > 1) {
    throw new InputError("ambiguous", `${address} has several models. ${choice}`);
  }
  if (!models.includes(name)) {
    throw new InputError("invalid_argument", `${address} has no model "${name}". ${choice}`);
  }

  async function sizes(endpoint: string, field: string): Promise<number[]> {
    const found = (await ask(endpoint, { name, config }))[field];
    if (Array.isArray(found) && found.every((n) => Number.isInteger(n) && n >= 0)) return found;
    throw malformed(field);
  }
  const support = Object((await ask("ModelInfo", { name })).support);
  return {
    name,
    models,
    inputSizes: await sizes("InputSizes", "inputSizes"),
    outputSizes: await sizes("OutputSizes", "outputSizes"),
    supports: {
      evaluate: support.Evaluate === true,
      gradient: support.Gradient === true,
      applyJacobian: support.ApplyJacobian === true,
      applyHessian: support.ApplyHessian === true,
    },
  };
}
