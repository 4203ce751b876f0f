import type { Complex, DenseMatrix } from "../../../linalg/mod.ts";
import type { Poles } from "./modal_form.ts";

/**
 * Samples, in frequency or in time, as a problem that is linear once the poles are known. Every
 * channel is fitted with the same poles.
 */
export interface Regression {
  /** A column for each channel, scaled to about 1. */
  readonly targets: DenseMatrix;
  /** 2 where a sample has a real and an imaginary row. */
  readonly rowsPerSample: number;
  /** What the error measure multiplies each sample's error by. */
  readonly emphasis: Float64Array;
  /** Where noise may be proportional to a size: that of each sample, at most 1. */
  readonly sizes?: Float64Array;
  /** Whether neighbouring samples may well share their noise. */
  readonly colouredNoise: boolean;
  /** How many sets of columns the regressors have for each state. */
  readonly groups: number;
  /** A signal whose inner product with its own filtered self normalizes the denominator. */
  readonly probe: Float64Array;
  /** A column for each state, `groups` times over, and then those that need no pole. */
  regressors(poles: Poles): DenseMatrix;
  /** A signal passed through each state. */
  filtered(poles: Poles, signal: Float64Array): DenseMatrix;
  /** The zeros of 1 + Σ cₖ·(filter k). */
  zeros(poles: Poles, c: Float64Array): Complex[];
  /** The nearest pole that is allowed. */
  admit(pole: Complex): Complex;
  /** The same problem without the demand for stability. */
  allowingUnstablePoles(): Regression;
  /** Poles with `count` states in all, where the residual is largest. */
  propose(residual: DenseMatrix, count: number, present: Poles): Complex[];
  /** The error that is reported. */
  errorOf(residual: DenseMatrix): number;
}

/** Up to `count` local maxima of `values`, the highest first. */
export function highestPeaks(values: Float64Array, count: number): number[] {
  const isPeak = (k: number) => !(values[k - 1] >= values[k]) && !(values[k + 1] > values[k]);
  return [...values.keys()].filter(isPeak).sort((i, j) => values[j] - values[i]).slice(0, count);
}

/** `count` values that divide the range evenly on a logarithmic scale, without its ends. */
export function spreadOver([low, high]: readonly number[], count: number): number[] {
  return Array.from({ length: count }, (_, k) => low * (high / low) ** ((k + 0.5) / count));
}
