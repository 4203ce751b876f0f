// What can be asked of a small model.
import { checkChoice, checkpoint, type TaskOptions } from "../core/mod.ts";
import type { ComplexMatrix } from "../linalg/mod.ts";
import {
  type AnyModel,
  frequencyResponse,
  type InputSignal,
  type LinearModel,
  type ParameterValues,
  ParametricModel,
  simulate,
  type Simulation,
} from "../systems/mod.ts";
import { checkLimit, type ServerLimits } from "./limits.ts";
import { parseWithin } from "./parse_within.ts";
import {
  checkedNumbers,
  checkedObject,
  checkNames,
  type Fields,
  optionalNumber,
} from "./requests.ts";
import { Refusal } from "./responses.ts";

/** What a query may use. */
export interface QueryContext extends TaskOptions {
  readonly limits: ServerLimits;
}

// What `simulate` reports for a duration.
const DEFAULT_TIMES = 1001;

export function describeModel(model: AnyModel): object {
  const { kind, order, inputs, outputs, inputNames, outputNames, reduction } = model;
  const own = model instanceof ParametricModel
    ? { parameters: model.parameters }
    : { sampleTime: model.sampleTime };
  return { kind, order, inputs, outputs, inputNames, outputNames, ...own, reduction };
}

/** The saved model that comes with a request. */
export async function sentModel(document: unknown, limits: ServerLimits): Promise<AnyModel> {
  const bytes = new TextEncoder().encode(JSON.stringify(checkedObject("model", document)));
  const model = await parseWithin(bytes, "model", "maxSavedOrder", limits);
  const { terms } = model instanceof ParametricModel ? model.operator : model.pencil;
  // Many terms may name one matrix, and each gets a copy.
  checkLimit("The model's entries number", terms.length * model.order ** 2, "maxEntries", limits);
  return model;
}

function pointOf(model: AnyModel, parameters: unknown): ParameterValues {
  if (model instanceof ParametricModel) return (parameters ?? {}) as ParameterValues;
  if (parameters === undefined) return [];
  throw new Refusal("invalid_argument", "The model has no parameters.");
}

function dynamicAt(model: AnyModel, parameters: unknown): LinearModel {
  const point = pointOf(model, parameters);
  if (model.kind === "steady") {
    throw new Refusal("unsupported", "The model is steady, and can only be evaluated.");
  }
  return model instanceof ParametricModel ? model.at(point) as LinearModel : model;
}

/** H(iω) at each frequency; by default the steady state alone. */
export async function evaluateQuery(
  model: AnyModel,
  fields: Fields,
  context: QueryContext,
): Promise<{ frequencies: number[]; responses: ComplexMatrix[] }> {
  checkNames(Object.keys(fields), ["frequencies", "parameters"]);
  const frequencies = checkedNumbers("frequencies", fields.frequencies ?? [0]),
    { signal, limits } = context;
  checkLimit(
    "The answer's values would number",
    2 * frequencies.length * model.inputs * model.outputs,
    "maxValues",
    limits,
  );
  if (model.kind === "steady" && fields.frequencies !== undefined) {
    throw new Refusal("unsupported", "The model is steady, and has no frequencies.");
  }
  await checkpoint({ signal });
  const responses = model instanceof ParametricModel && frequencies.length === 1
    ? [model.response(pointOf(model, fields.parameters), { re: 0, im: frequencies[0] })]
    : await frequencyResponse(dynamicAt(model, fields.parameters), frequencies, { signal });
  return { frequencies, responses };
}

function valuesOf(name: string, given: unknown): number | number[] | undefined {
  return Array.isArray(given) ? checkedNumbers(name, given) : optionalNumber(name, given);
}

function inputOf(given: unknown): InputSignal | undefined {
  if (typeof given !== "object" || Array.isArray(given)) return valuesOf("input", given);
  const fields = checkedObject("input", given), { times, values, hold = "linear" } = fields;
  checkNames(Object.keys(fields), ["times", "values", "hold"]);
  return {
    times: checkedNumbers("input.times", times),
    values: Array.isArray(values) && Array.isArray(values[0])
      ? values.map((row) => checkedNumbers("A row of input.values", row))
      : checkedNumbers("input.values", values),
    hold: checkChoice("input.hold", hold as string, ["linear", "constant"] as const),
  };
}

/** The response in time, with the options of `simulate` that are data. */
export function simulateQuery(
  given: AnyModel,
  fields: Fields,
  { signal, limits }: QueryContext,
): Promise<Simulation> {
  checkNames(Object.keys(fields), [
    "input",
    "times",
    "duration",
    "initialState",
    "initialVelocity",
    "tolerance",
    "parameters",
  ]);
  const model = dynamicAt(given, fields.parameters), input = inputOf(fields.input);
  const times = fields.times === undefined ? undefined : checkedNumbers("times", fields.times);
  const duration = optionalNumber("duration", fields.duration);
  const reported = times ??
    (duration === undefined ? (input as { times?: number[] })?.times : undefined);
  const steps = model.sampleTime &&
    Math.ceil((duration ?? reported?.at(-1) ?? 0) / model.sampleTime);
  checkLimit("The time steps would number", steps, "maxValues", limits);
  const count = reported?.length ?? (steps || DEFAULT_TIMES);
  checkLimit("The answer's values would number", count * (1 + model.outputs), "maxValues", limits);
  return simulate(model, {
    input,
    times,
    duration,
    initialState: valuesOf("initialState", fields.initialState),
    initialVelocity: valuesOf("initialVelocity", fields.initialVelocity),
    tolerance: optionalNumber("tolerance", fields.tolerance),
    signal,
  });
}

/** The JSON answer to `evaluate` or `simulate`. */
export async function answerQuery(
  kind: string,
  model: AnyModel,
  fields: Fields,
  context: QueryContext,
): Promise<object> {
  if (kind === "simulate") {
    const { times, outputs, error, status, warnings } = await simulateQuery(model, fields, context);
    return { times, outputs: outputs.to2DArray(), error, status, warnings };
  }
  const { frequencies, responses } = await evaluateQuery(model, fields, context);
  return {
    frequencies,
    real: responses.map((H) => H.real().to2DArray()),
    imaginary: responses.map((H) => H.imaginary().to2DArray()),
  };
}
