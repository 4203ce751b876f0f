import type { FirstOrderModel } from "../../mod.ts";
import {
  blockMatrix,
  dot,
  matrixExponential,
  multiply,
  multiplyVector,
  scale,
  toDense,
} from "../../src/linalg/mod.ts";
import type { SignalGenerator } from "../../src/reduce/mod.ts";

/** The output at even times from 0, exact to rounding: model and generator step as one free system. */
export function drivenOutput(
  { A, B, C, order }: FirstOrderModel,
  { S, L, initialState }: SignalGenerator,
  times: readonly number[],
  start: ArrayLike<number> = new Float64Array(order),
): number[] {
  const step = matrixExponential(
    scale(blockMatrix([[toDense(A), multiply(B, [L])], [null, S]]), times[1]),
  );
  const row = toDense(C).data;
  let state: Float64Array = Float64Array.from([...Array.from(start), ...initialState]);
  return times.map(() => {
    const output = dot(row, state.subarray(0, order));
    state = multiplyVector(step, state);
    return output;
  });
}
