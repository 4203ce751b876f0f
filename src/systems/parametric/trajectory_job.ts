// The runs at one parameter point, as a function of plain data.
import { checkpoint, signalOfCall } from "../../core/mod.ts";
import {
  add,
  columnOf,
  DenseMatrix,
  fromColumns,
  identity,
  joinColumns,
  multiply,
  scale,
} from "../../linalg/mod.ts";
import type { LinearModel } from "../models/mod.ts";
import {
  impulseResponse,
  type InputSignal,
  sampleInput,
  simulate,
  stepResponse,
} from "../simulation/mod.ts";
import { checkBounded } from "../simulation/problem.ts";
import type { ParametricModel } from "./parametric_model.ts";
import { type PlainModel, unpackModel } from "./plain_model.ts";

export interface RunPlan {
  readonly times: Float64Array;
  readonly excitation: "impulse" | "step" | readonly InputSignal[];
  readonly integrator: "adaptive" | "backward-euler";
}

/** The entries of matrices that hold one run after another. */
export interface PlainTrajectories {
  readonly states: Float64Array;
  readonly outputs: Float64Array;
  readonly warnings: readonly string[];
}

export async function parametricTrajectories(
  plain: PlainModel,
  coefficients: Float64Array,
  plan: RunPlan,
): Promise<PlainTrajectories> {
  const signal = signalOfCall(), model = unpackModel(plain);
  return plan.integrator === "adaptive"
    ? await adaptiveRuns(model.at(coefficients) as LinearModel, plan, signal)
    : await backwardEulerRuns(model, coefficients, plan, signal);
}

async function adaptiveRuns(
  model: LinearModel,
  { times, excitation }: RunPlan,
  signal: AbortSignal | undefined,
): Promise<PlainTrajectories> {
  const options = { times, states: true, signal };
  const runs = typeof excitation === "string"
    ? await (excitation === "step" ? stepResponse : impulseResponse)(model, options)
    : [];
  for (const input of typeof excitation === "string" ? [] : excitation) {
    runs.push(await simulate(model, { ...options, input }));
  }
  return {
    states: joinColumns(runs.map(({ states }) => states!)).data,
    outputs: joinColumns(runs.map(({ outputs }) => outputs)).data,
    warnings: runs.flatMap(({ warnings }) => warnings),
  };
}

/** The inputs over the step that ends at `times[k]`, with a column for each run. */
function stepInputs({ times, excitation }: RunPlan, inputs: number): (k: number) => DenseMatrix {
  const unit = identity(inputs);
  if (excitation === "step") return () => unit;
  if (excitation === "impulse") return (k) => scale(unit, k === 1 ? 1 / times[1] : 0);
  const samples = excitation.map((input) => sampleInput(input, inputs, times));
  return (k) => fromColumns(samples.map((run) => columnOf(run, k)));
}

/** K(δ)·xₖ = B·uₖ with the backward difference δ in place of s, which expands K about 1/h. */
async function backwardEulerRuns(
  model: ParametricModel,
  point: Float64Array,
  plan: RunPlan,
  signal: AbortSignal | undefined,
): Promise<PlainTrajectories> {
  const { times, excitation } = plan, rate = 1 / times[1], pencil = model.pencilAt(point);
  const [B, C, Cv, D] = [model.matrices.B, model.matrices.C, model.matrices.Cv, model.feedthrough]
    .map((matrix) => matrix?.denseAt(point) as DenseMatrix);
  const inputsAt = stepInputs(plan, model.inputs), runs = inputsAt(1).columns;
  const states = new DenseMatrix(model.order, runs * times.length);
  const outputs = new DenseMatrix(model.outputs, runs * times.length);
  let past = Array.from({ length: pencil.highestPower }, () => new DenseMatrix(model.order, runs));
  using factors = model.factor(point, { s: rate });
  for (let k = 1; k < times.length; k++) {
    await checkpoint({ signal });
    const U = inputsAt(k),
      load = past.reduce((sum, earlier, j) => {
        const image = pencil.apply(rate, earlier, { degree: j + 1 }) as DenseMatrix;
        return add(sum, image, -((-rate) ** (j + 1)));
      }, multiply(B, U));
    const X = factors.solve(load) as DenseMatrix;
    checkBounded(X.data, times[k]);
    let Y = excitation === "impulse" ? multiply(C, X) : add(multiply(C, X), multiply(D, U));
    if (Cv) Y = add(Y, multiply(Cv, add(X, past[0], -1)), rate);
    for (let run = 0; run < runs; run++) {
      columnOf(states, run * times.length + k).set(columnOf(X, run));
      columnOf(outputs, run * times.length + k).set(columnOf(Y, run));
    }
    past = [X, ...past.slice(0, -1)];
  }
  return { states: states.data, outputs: outputs.data, warnings: [] };
}
