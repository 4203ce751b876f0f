// The server's side of UM-Bridge 1.0 (Seelinger et al., 2023), whose errors have a form of their own.
import { type AnyModel, ParametricModel } from "../systems/mod.ts";
import { evaluateQuery, type QueryContext, simulateQuery } from "./queries.ts";
import { checkedNumbers, checkedObject, checkNames, type Fields } from "./requests.ts";
import { describeError, jsonResponse, Refusal } from "./responses.ts";

const DERIVATIVES = ["Gradient", "ApplyJacobian", "ApplyHessian"];

/** The paths that take a POST. */
export const UM_BRIDGE_ENDPOINTS = [
  "ModelInfo",
  "InputSizes",
  "OutputSizes",
  "Evaluate",
  ...DERIVATIVES,
];

/** A model under one configuration, as a function of one vector. */
interface Mapping {
  readonly inputSize: number;
  readonly outputSizes: readonly number[];
  evaluate(x: number[], context: QueryContext): Promise<number[][]>;
}

function mappingOf(model: AnyModel, config: Fields): Mapping {
  const parametric = model instanceof ParametricModel, entries = model.inputs * model.outputs;
  if (config.times !== undefined) {
    checkNames(Object.keys(config), parametric ? ["times", "input"] : ["times"]);
    return {
      inputSize: parametric ? model.space.dimension : model.inputs,
      outputSizes: [model.outputs * checkedNumbers("config.times", config.times).length],
      async evaluate(x, context) {
        const fields = parametric
          ? { input: 1, ...config, parameters: x }
          : { ...config, input: x };
        return [(await simulateQuery(model, fields, context)).outputs.to1DArray()];
      },
    };
  }
  checkNames(Object.keys(config), parametric ? ["frequencies", "times"] : ["times"]);
  const real = parametric && model.real && config.frequencies === undefined;
  const size = entries * checkedNumbers("config.frequencies", config.frequencies ?? [0]).length;
  return {
    inputSize: parametric ? model.space.dimension : 1,
    outputSizes: real ? [size] : [size, size],
    async evaluate(x, context) {
      const fields = parametric ? { ...config, parameters: x } : { frequencies: x };
      const { responses } = await evaluateQuery(model, fields, context);
      const reals = responses.flatMap((H) => H.real().to1DArray());
      return real ? [reals] : [reals, responses.flatMap((H) => H.imaginary().to1DArray())];
    },
  };
}

async function answer(
  endpoint: string,
  model: AnyModel,
  fields: Fields,
  context: QueryContext,
): Promise<object> {
  if (endpoint === "ModelInfo") {
    return {
      support: { Evaluate: true, ...Object.fromEntries(DERIVATIVES.map((name) => [name, false])) },
    };
  }
  const { inputSize, outputSizes, evaluate } = mappingOf(
    model,
    checkedObject("config", fields.config ?? {}),
  );
  if (endpoint === "InputSizes") return { inputSizes: [inputSize] };
  if (endpoint === "OutputSizes") return { outputSizes };
  const { input } = fields;
  if (!Array.isArray(input) || input.length !== 1 || input[0]?.length !== inputSize) {
    throw new Refusal(
      "shape_mismatch",
      `input must be a list that holds one vector of length ${inputSize}.`,
    );
  }
  return { output: await evaluate(checkedNumbers("The input", input[0]), context) };
}

function protocolError(type: string, message: string, status = 400): Response {
  return jsonResponse({ error: { type, message } }, status);
}

/** The protocol's form of any error. It has no type for those that are the server's own. */
export function umBridgeError(error: unknown): Response {
  const { status, message } = describeError(error);
  return status >= 500
    ? protocolError("InvalidOutput", message, status)
    : protocolError("InvalidInput", message);
}

export async function answerUmBridge(
  endpoint: string,
  models: ReadonlyMap<string, AnyModel>,
  fields: Fields,
  context: QueryContext,
): Promise<Response> {
  const model = models.get(fields.name as string);
  if (!model) {
    return protocolError("ModelNotFound", `The models are: ${[...models.keys()].join(", ")}.`);
  }
  if (DERIVATIVES.includes(endpoint)) {
    return protocolError("UnsupportedFeature", `${endpoint} is not supported.`);
  }
  return jsonResponse(await answer(endpoint, model, fields, context));
}
