import { InputError, NumericalError } from "../../core/mod.ts";
import type { DenseMatrix } from "../../linalg/mod.ts";
import { rowProduct } from "./row_product.ts";
import { checkedValues } from "./signal.ts";
import type { Values } from "./types.ts";

/** A model that advances by one sample at each call. */
export interface Stepper {
  /** The time that one step takes. */
  readonly sampleTime: number;
  /**
   * The present state, which steps overwrite. It is the model's own, with positions before
   * velocities, unless E or M is singular.
   */
  readonly state: Float64Array;
  /**
   * Returns the outputs now, y = C·x + D·u, and then advances the state with the input held. The
   * next step overwrites the returned array. A step that throws leaves the state as it was.
   */
  step(input: Values): Float64Array;
  /** Sets the state. Default: zero. */
  reset(state?: Values): void;
}

/** A discrete-time model steps by its own sample time alone. */
export function checkOwnSampleTime(own: number, asked: number | undefined): void {
  if (asked === undefined || asked === own) return;
  throw new InputError(
    "invalid_argument",
    `The model has the sample time ${own}, and cannot step by ${asked}.`,
  );
}

export class DenseStepper implements Stepper {
  readonly sampleTime: number;
  readonly state: Float64Array;
  readonly #multiply: ReturnType<typeof rowProduct>;
  /** The state and then the input. */
  readonly #present: Float64Array;
  /** The next state and then the output. */
  readonly #next: Float64Array;
  readonly #output: Float64Array;

  /** `map` is [A, B; C, D], with A of this order. */
  constructor(map: DenseMatrix, order: number, sampleTime: number) {
    this.sampleTime = sampleTime;
    this.#multiply = rowProduct(map);
    this.#present = new Float64Array(map.columns);
    this.#next = new Float64Array(map.rows);
    this.state = this.#present.subarray(0, order);
    this.#output = this.#next.subarray(order);
  }

  step(input: Values): Float64Array {
    const present = this.#present, next = this.#next, order = this.state.length;
    const inputs = present.length - order, uniform = typeof input === "number";
    if (!uniform && input?.length !== inputs) checkedValues("The input", input, inputs);
    for (let j = 0; j < inputs; j++) present[order + j] = uniform ? input : input[j];
    this.#multiply(present, next);
    let sum = 0;
    for (let i = 0; i < next.length; i++) sum += next[i];
    if (!Number.isFinite(sum)) {
      checkedValues("The input", present.subarray(order), inputs);
      throw new NumericalError("unstable", "The state overflows, so the model is unstable.");
    }
    for (let i = 0; i < order; i++) present[i] = next[i];
    return this.#output;
  }

  reset(state: Values = 0): void {
    this.state.set(checkedValues("The state", state, this.state.length));
  }
}
