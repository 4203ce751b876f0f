import { checkInteger, InputError } from "../core/mod.ts";

/**
 * A cheap function fitted to samples. Its methods are synchronous and need no `this`. Asking for
 * several outputs or derivatives at one point in a row shares the work.
 */
export interface Surrogate {
  /** The number of entries of a point. */
  readonly inputs: number;
  /** The number of outputs. */
  readonly outputs: number;
  /** What the fit had to work around, if anything. */
  readonly warnings: readonly string[];
  /** One output at x, by default the first. */
  value(x: ArrayLike<number>, output?: number): number;
  /** All outputs at x. */
  values(x: ArrayLike<number>): Float64Array;
  /** The gradient of one output at x, by default the first. */
  gradient(x: ArrayLike<number>, output?: number): Float64Array;
}

/** A surrogate that is the mean of a Gaussian process, and so can tell how uncertain it is. */
export interface KernelSurrogate extends Surrogate {
  /** The length ℓ of each input, in its own units: the kernel's r² is Σ ((xₐ − yₐ)/ℓₐ)². */
  readonly lengths: Float64Array;
  /**
   * For each output, the likeliest factor σ² of the kernel. It is zero if the trend alone explains
   * the samples, as it does when it has as many terms.
   */
  readonly processVariances: Float64Array;
  /**
   * The restricted log-likelihood, summed over the outputs: that of the part of the samples that
   * the trend cannot express. It is −∞ if there is no such part.
   */
  readonly logLikelihood: number;
  /** The expected squared error of an output at x. It leaves out the noise of a new sample. */
  variance(x: ArrayLike<number>, output?: number): number;
  /** The gradient of that variance. */
  varianceGradient(x: ArrayLike<number>, output?: number): Float64Array;
}

/** The sampled points. */
export type SamplePoints = readonly ArrayLike<number>[];

/** For each point, a number, or an array with one entry for each output. */
export type SampleValues = ArrayLike<number> | readonly ArrayLike<number>[];

/** What a kind of fit supplies: it moves to a point, and then answers for that point. */
export interface Predictor {
  moveTo(x: Float64Array): void;
  value(output: number): number;
  gradient(output: number): Float64Array;
}

/** Wraps `answer` so that it checks its arguments and has the predictor at x. */
export type AtPoint = <T>(
  answer: (output: number) => T,
) => (x: ArrayLike<number>, output?: number) => T;

/** Puts the checks and the memory of the last point around a predictor. */
export function surrogateOf(
  predictor: Predictor,
  { inputs, outputs, warnings }: Pick<Surrogate, "inputs" | "outputs" | "warnings">,
): { readonly surrogate: Surrogate; readonly atPoint: AtPoint } {
  const last = new Float64Array(inputs).fill(NaN);
  const atPoint: AtPoint = (answer) => (x, output = 0) => {
    if (x?.length !== inputs) {
      const found = x?.length === undefined ? "is no array" : `has ${x.length} entries`;
      throw new InputError("shape_mismatch", `The surrogate has ${inputs} inputs, but x ${found}.`);
    }
    if (output !== 0) checkInteger("output", output, 0, outputs - 1);
    let moved = false;
    for (let a = 0; a < inputs; a++) {
      moved ||= last[a] !== x[a];
      last[a] = x[a];
    }
    if (moved) predictor.moveTo(last);
    return answer(output);
  };
  const allValues = atPoint(() => {
    const values = new Float64Array(outputs);
    for (let output = 0; output < outputs; output++) values[output] = predictor.value(output);
    return values;
  });
  const surrogate: Surrogate = {
    inputs,
    outputs,
    warnings,
    value: atPoint((output) => predictor.value(output)),
    values: (x) => allValues(x),
    gradient: atPoint((output) => predictor.gradient(output)),
  };
  return { surrogate, atPoint };
}
