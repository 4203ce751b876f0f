import { EvaluationError, InputError, signalOfCall } from "../core/mod.ts";
import { addVectors, checkedVector } from "../linalg/mod.ts";
import { checkedTimeout, type TimeoutOptions } from "./limits.ts";
import { type UmBridgeInfo, umBridgeInfo } from "./um_bridge_info.ts";
import { type Answer, umBridgeRequest } from "./um_bridge_request.ts";

/** Options of {@link connectUmBridge}. */
export interface UmBridgeOptions extends TimeoutOptions {
  /** The model's name. Default: the server's only model. */
  readonly model?: string;
  /** The model's own options, such as its level of fidelity, sent with every request. */
  readonly config?: Readonly<Record<string, unknown>>;
  /** More HTTP headers, such as one for authorization. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Abandons the requests under way, and refuses more. A method's own signal does so too. */
  readonly signal?: AbortSignal;
}

/**
 * A model F on a UM-Bridge server, as functions that can be passed on by themselves. Several input
 * vectors are joined end to end in one, and so are several output vectors.
 */
export interface UmBridgeModel extends UmBridgeInfo {
  /** F(x). */
  readonly evaluate: (x: ArrayLike<number>) => Promise<Float64Array>;
  /** F(x) as a number, for a model with one output. */
  readonly value: (x: ArrayLike<number>) => Promise<number>;
  /** The gradient of wᵀF at x. A model with one output needs no weights w. */
  readonly gradient: (x: ArrayLike<number>, weights?: ArrayLike<number>) => Promise<Float64Array>;
  /** The Jacobian of F at x, times v. */
  readonly applyJacobian: (x: ArrayLike<number>, v: ArrayLike<number>) => Promise<Float64Array>;
  /** The Hessian of wᵀF at x, times v. A model with one output needs no weights w. */
  readonly applyHessian: (
    x: ArrayLike<number>,
    v: ArrayLike<number>,
    weights?: ArrayLike<number>,
  ) => Promise<Float64Array>;
}

const CONNECT_SECONDS = 30;

const total = (sizes: readonly number[]) => sizes.reduce((sum, size) => sum + size, 0);

function split(name: string, values: ArrayLike<number>, sizes: readonly number[]): Float64Array[] {
  const vector = checkedVector(name, values, total(sizes));
  let end = 0;
  return sizes.map((size) => vector.subarray(end, end += size));
}

function joined(blocks: readonly Float64Array[]): Float64Array {
  return Float64Array.from(blocks.flatMap((block) => [...block]));
}

/** The blocks that are not all zero, with their indices: the others need no request. */
function nonZero(blocks: readonly Float64Array[]): [number, Float64Array][] {
  return [...blocks.entries()].filter(([, block]) => block.some((entry) => entry !== 0));
}

function checkedUrl(url: string | URL): URL {
  if (URL.canParse(url) && /^https?:$/.test(new URL(url).protocol)) return new URL(url);
  throw new InputError("invalid_argument", "A UM-Bridge URL must be like http://localhost:4242.");
}

/**
 * Connects to a model on a server that speaks UM-Bridge 1.0.
 *
 * An error in the model rejects with an `EvaluationError`, and a server that cannot be reached
 * with an `ExecutorError`, which ends the method that made the call.
 *
 * @example
 * ```ts ignore
 * import { connectUmBridge } from "@abridge/mor/parallel";
 *
 * const { evaluate } = await connectUmBridge("http://localhost:4242", { config: { level: 2 } });
 * await evaluate([0.5, 1]);
 * ```
 */
export async function connectUmBridge(
  url: string | URL,
  options: UmBridgeOptions = {},
): Promise<UmBridgeModel> {
  const { config = {}, headers, signal } = options, timeoutSeconds = checkedTimeout(options);
  const server = { url: checkedUrl(url), headers };
  const info = await umBridgeInfo(server, options.model, config, {
    timeoutSeconds: timeoutSeconds ?? CONNECT_SECONDS,
    signals: [signal],
  });
  const { name, inputSizes, outputSizes } = info;

  /** Checks a call, and gives the function that makes its requests. */
  function requester(operation: keyof UmBridgeInfo["supports"], x: ArrayLike<number>) {
    if (!info.supports[operation]) {
      throw new InputError("unsupported", `The model ${name} does not support ${operation}.`);
    }
    const endpoint = operation[0].toUpperCase() + operation.slice(1);
    const common = { name, config, input: split("x", x, inputSizes) };
    const limits = { timeoutSeconds, signals: [signal, signalOfCall()] };
    return async (fields: Answer) =>
      (await umBridgeRequest(server, endpoint, { ...common, ...fields }, limits)).output;
  }

  function outputVector(output: unknown, size: number): Float64Array {
    const isEntry = (entry: unknown) => entry === null || typeof entry === "number";
    if (Array.isArray(output) && output.length === size && output.every(isEntry)) {
      return Float64Array.from(output, (entry) => entry ?? NaN);
    }
    const shown = JSON.stringify(output)?.slice(0, 80);
    const message = `The model ${name} should give ${size} numbers, but gave ${shown}.`;
    throw new EvaluationError("evaluation_failed", message);
  }

  /** A vector whose block k is the sum of the answers to `termsOf(k)`. */
  async function blockSums(
    request: (fields: Answer) => Promise<unknown>,
    sizes: readonly number[],
    termsOf: (block: number) => Answer[],
  ): Promise<Float64Array> {
    const sums: Float64Array[] = sizes.map((size) => new Float64Array(size));
    for (const [k, size] of sizes.entries()) {
      for (const fields of termsOf(k)) {
        sums[k] = addVectors(sums[k], outputVector(await request(fields), size));
      }
    }
    return joined(sums);
  }

  function checkOneOutput(advice: string): void {
    const count = total(outputSizes);
    if (count === 1) return;
    throw new InputError("shape_mismatch", `The model ${name} has ${count} outputs. ${advice}`);
  }

  function weightBlocks(weights: ArrayLike<number> | undefined): [number, Float64Array][] {
    if (weights === undefined) checkOneOutput("Give a weight for each.");
    return nonZero(split("weights", weights ?? [1], outputSizes));
  }

  async function evaluate(x: ArrayLike<number>): Promise<Float64Array> {
    const blocks = Object(await requester("evaluate", x)({}));
    return joined(outputSizes.map((size, k) => outputVector(blocks[k], size)));
  }

  return {
    ...info,
    evaluate,
    async value(x) {
      checkOneOutput("Use evaluate.");
      return (await evaluate(x))[0];
    },
    async gradient(x, weights) {
      const request = requester("gradient", x), outputs = weightBlocks(weights);
      const terms = (inWrt: number) => outputs.map(([outWrt, sens]) => ({ outWrt, inWrt, sens }));
      return await blockSums(request, inputSizes, terms);
    },
    async applyJacobian(x, v) {
      const request = requester("applyJacobian", x), inputs = nonZero(split("v", v, inputSizes));
      const terms = (outWrt: number) => inputs.map(([inWrt, vec]) => ({ outWrt, inWrt, vec }));
      return await blockSums(request, outputSizes, terms);
    },
    async applyHessian(x, v, weights) {
      const request = requester("applyHessian", x), outputs = weightBlocks(weights);
      const inputs = nonZero(split("v", v, inputSizes));
      const terms = (inWrt1: number) =>
        outputs.flatMap(([outWrt, sens]) =>
          inputs.map(([inWrt2, vec]) => ({ outWrt, inWrt1, inWrt2, sens, vec }))
        );
      return await blockSums(request, inputSizes, terms);
    },
  };
}
