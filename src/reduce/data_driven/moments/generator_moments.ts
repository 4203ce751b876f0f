import { hasCode, InputError, NumericalError, type TaskOptions } from "../../../core/mod.ts";
import {
  addVectors,
  DenseMatrix,
  multiply,
  scale,
  solveSparseDenseSylvester,
} from "../../../linalg/mod.ts";
import { LinearModel, toFirstOrder } from "../../../systems/mod.ts";
import { checkSingle } from "./record.ts";
import { checkedGenerator, type SignalGenerator } from "./signal_generator.ts";

/** A model's steady state under a signal generator. */
export interface GeneratorMoments {
  /** The m with y = m·ω in the steady state. */
  readonly moments: Float64Array;
  /** The Π with x = Π·ω in the steady state, for the model's first-order form. */
  readonly steadyState: DenseMatrix;
}

/**
 * The moments m = C·Π + D·L of a model with one input and one output, where A·Π + B·L = E·Π·S
 * (Astolfi, 2010). The model may be large or unstable. Each frequency costs one factorization.
 *
 * @throws {NumericalError} `"unsolvable"` if the model has a pole at an eigenvalue of S.
 */
export async function generatorMoments(
  model: LinearModel,
  generator: SignalGenerator,
  { signal, onProgress }: TaskOptions = {},
): Promise<GeneratorMoments> {
  if (!(model instanceof LinearModel) || model.sampleTime > 0) {
    throw new InputError("invalid_argument", "A linear model in continuous time is needed.");
  }
  const { S, L } = checkedGenerator(generator), { A, B, C, D, E } = toFirstOrder(model);
  checkSingle("inputs", B.columns);
  checkSingle("outputs", C.rows);
  const source = multiply(B, new DenseMatrix(1, L.length, L));
  try {
    const { X } = await solveSparseDenseSylvester(A, scale(S, -1), source, {
      E,
      signal,
      onProgress,
    });
    return { moments: addVectors(multiply(C, X).data, L, D.get(0, 0)), steadyState: X };
  } catch (cause) {
    if (!hasCode(cause, "unsolvable")) throw cause;
    const problem =
      "The model has a pole at one of the generator's frequencies, and so no steady state.";
    throw new NumericalError("unsolvable", problem, { cause });
  }
}
