import { checkPositive, InputError } from "../../../core/mod.ts";
import {
  type Complex,
  type ComplexMatrix,
  DenseMatrix,
  eigen,
  frobeniusNorm,
  innerProduct,
  joinColumns,
  joinRows,
  type MatrixLike,
  multiply,
  pod,
  sliceColumns,
  sliceRows,
  subtract,
  transpose,
} from "../../../linalg/mod.ts";
import { FirstOrderModel } from "../../../systems/mod.ts";
import { type Poles, upperHalf } from "../poles/modal_form.ts";
import { RidgeSolver } from "../poles/ridge_solver.ts";
import { checkedSignals, type Signals } from "./data.ts";
import { continuousPole } from "./modal_response.ts";
import type { TimeRegression } from "./regression.ts";

/** Options of {@link dynamicModeDecomposition}. With `order` and `tolerance`, the smaller wins. */
export interface DynamicModeOptions {
  /** The input at each snapshot, which acts until the next. */
  readonly inputs?: Signals;
  /** The share of the snapshots' norm that the basis may leave out. Default: 1e-10. */
  readonly tolerance?: number;
  /** The most modes to keep. */
  readonly order?: number;
  /** The time between snapshots. Default: 1. */
  readonly sampleTime?: number;
}

/** The linear map that best takes each snapshot to the next. */
export interface DynamicModes {
  /** That map in discrete time, on a POD basis. Its C is the basis, so its outputs are snapshots. */
  readonly model: FirstOrderModel;
  /** The model's state at the first snapshot. */
  readonly initialState: Float64Array;
  /** The factor by which each mode changes in a step. */
  readonly eigenvalues: readonly Complex[];
  /** The shape of each mode, as a column of norm 1. */
  readonly modes: ComplexMatrix;
  /** The relative error of predicting one step, in the Frobenius norm. Many steps may err more. */
  readonly error: number;
}

/**
 * Dynamic mode decomposition (Schmid, 2010), with inputs too (Proctor, Brunton and Kutz, 2016): the
 * A and B that minimize ‖xₖ₊₁ − A·xₖ − B·uₖ‖ over evenly spaced snapshots, the columns, on their POD
 * basis. The snapshots must hold the whole state, and noise in them biases the modes towards decay.
 * For a few sensors, or noisy ones, use `fit`.
 */
export function dynamicModeDecomposition(
  snapshots: MatrixLike,
  options: DynamicModeOptions = {},
): DynamicModes {
  const X = checkedSignals("snapshots", snapshots), steps = X.columns - 1;
  const sampleTime = checkPositive("sampleTime", options.sampleTime ?? 1);
  const inputs = options.inputs
    ? checkedSignals("inputs", options.inputs, X.columns)
    : new DenseMatrix(0, X.columns);
  if (steps <= inputs.rows || frobeniusNorm(X) === 0) {
    const problem = `At least ${inputs.rows + 2} snapshots are needed, and not all may be zero.`;
    throw new InputError("invalid_argument", problem);
  }
  const order = Math.min(options.order ?? Infinity, steps - inputs.rows);
  const { basis } = pod(X, { order, tolerance: options.tolerance ?? 1e-10 });
  const states = innerProduct(basis, X), later = sliceColumns(X, 1);
  const before = sliceColumns(joinRows([states, inputs]), 0, steps);
  const map = transpose(
    new RidgeSolver(transpose(before), 1e-12).solve(transpose(sliceColumns(states, 1))),
  );
  const A = sliceColumns(map, 0, basis.columns), { values, vectors } = eigen(A);
  return {
    model: new FirstOrderModel({ A, B: sliceColumns(map, basis.columns), C: basis, sampleTime }),
    initialState: sliceColumns(states, 0, 1).data,
    eigenvalues: values,
    modes: multiply(basis, vectors),
    error: frobeniusNorm(subtract(later, multiply(basis, multiply(map, before)))) /
      (frobeniusNorm(later) || 1),
  };
}

/** The poles of the decomposition of each order, with successive outputs for a state. */
export function delayedModePoles({ targets, inputs, series }: TimeRegression) {
  return (order: number): Poles => {
    // More delays than needed average out noise, but would make states of the inputs too.
    const wanted = Math.ceil(order / targets.columns) * (inputs.columns > 0 ? 1 : 8);
    const delays = Math.min(wanted, Math.floor(targets.rows / (inputs.columns + 2)) - 1);
    const stacked = (signals: DenseMatrix, count: number) =>
      transpose(joinColumns(Array.from(
        { length: count },
        (_, k) => sliceRows(signals, k, k + targets.rows - delays),
      )));
    const options = { order, tolerance: 1e-13, inputs: stacked(inputs, delays + 1) };
    return upperHalf(dynamicModeDecomposition(stacked(targets, delays), options).eigenvalues)
      .map((z) => continuousPole(z, series.step));
  };
}
