import { type DenseMatrix, fromColumns } from "../../linalg/mod.ts";
import { checkedValues, fixedSignal } from "./signal.ts";
import type { InputSignal } from "./types.ts";

/** The values of an input signal, with a row for each input and a column for each time. */
export function sampleInput(
  input: InputSignal,
  inputs: number,
  times: ArrayLike<number>,
): DenseMatrix {
  if (typeof input === "function") {
    const at = (time: number) => checkedValues("The input", input(time), inputs, time);
    return fromColumns(Array.from(times, at), inputs);
  }
  const signal = fixedSignal(input, inputs);
  return fromColumns(Array.from(times, (time) => signal.segment(time, time).value(time)), inputs);
}
