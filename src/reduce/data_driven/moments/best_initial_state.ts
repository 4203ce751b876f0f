import { InputError, type TaskOptions } from "../../../core/mod.ts";
import {
  addVectors,
  columnOf,
  columnVector,
  type DenseMatrix,
  joinRows,
  multiplyVector,
  solve,
  subtractVectors,
  toDense,
  transpose,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { FirstOrderModel, type InputSignal, simulate } from "../../../systems/mod.ts";
import { RidgeSolver } from "../poles/ridge_solver.ts";
import type { Series } from "../time/data.ts";
import { generatorMoments } from "./generator_moments.ts";
import { checkedRecord, type OutputRecord } from "./record.ts";
import { freeMotion, type SignalGenerator } from "./signal_generator.ts";

/** What drove the record: one of the two, or neither for a free response. */
export interface InitialStateOptions extends TaskOptions {
  /** Any input that `simulate` takes. */
  readonly input?: InputSignal;
  /** A generator, whose steady state spares the simulation. For one input and one output. */
  readonly generator?: SignalGenerator;
}

/** The start from which a model follows a record best. */
export interface BestInitialState {
  /** The state at time 0. */
  readonly initialState: Float64Array;
  /** ‖y − ŷ‖₂ / ‖y‖₂ over the samples, from that state. */
  readonly error: number;
}

/** The rows C·exp(A·t), for all times of the first output, then those of the next. */
function freeOutputs({ A, C, E }: FirstOrderModel, series: Series): DenseMatrix {
  const adjoint = transpose(solve(toDense(E), toDense(A))), rows = transpose(toDense(C));
  return joinRows(
    Array.from({ length: C.rows }, (_, i) => freeMotion(adjoint, columnOf(rows, i), series)),
  );
}

/** One response to the input: its start, and its outputs in the layout of `freeOutputs`. */
async function particularResponse(
  model: FirstOrderModel,
  series: Series,
  options: InitialStateOptions,
) {
  const { input, generator, signal } = options;
  if (!generator) {
    const { outputs } = await simulate(model, {
      input,
      times: series.times,
      tolerance: 1e-10,
      signal,
    });
    return { start: new Float64Array(model.order), outputs: transpose(outputs).data };
  }
  const { moments, steadyState } = await generatorMoments(model, generator, { signal });
  return {
    start: multiplyVector(steadyState, generator.initialState),
    outputs: multiplyVector(freeMotion(generator.S, generator.initialState, series), moments),
  };
}

/**
 * The initial state that minimizes a small model's squared error on a record. The output is linear
 * in it, so this is one least-squares problem. The model is in continuous time, with a regular E.
 */
export async function bestInitialState(
  model: FirstOrderModel,
  record: OutputRecord,
  options: InitialStateOptions = {},
): Promise<BestInitialState> {
  if (!(model instanceof FirstOrderModel) || model.sampleTime > 0) {
    throw new InputError("invalid_argument", "A first-order model in continuous time is needed.");
  }
  if (options.generator && options.input !== undefined) {
    throw new InputError("invalid_argument", "Give an input or a generator, but not both.");
  }
  const series = checkedRecord(record), y = transpose(series.outputs).data;
  if (series.outputs.rows !== model.outputs) {
    const problem =
      `The record has ${series.outputs.rows} outputs, but the model has ${model.outputs}.`;
    throw new InputError("shape_mismatch", problem);
  }
  const { start, outputs } = await particularResponse(model, series, options);
  const free = freeOutputs(model, series), rest = subtractVectors(y, outputs);
  const change = new RidgeSolver(free, 1e-12).solve(columnVector(rest)).data;
  return {
    initialState: addVectors(start, change),
    error: vectorNorm(subtractVectors(rest, multiplyVector(free, change))) / (vectorNorm(y) || 1),
  };
}
