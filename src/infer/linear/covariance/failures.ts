import { NumericalError } from "../../../core/mod.ts";

export function indefinite(name: string, evidence: string, cause?: unknown): NumericalError {
  return new NumericalError(
    "not_positive_definite",
    `${name} is indefinite, so it is no covariance or precision: ${evidence}.`,
    { cause },
  );
}

export function notInvertible(name: string, cause?: unknown): NumericalError {
  return new NumericalError(
    "singular",
    `${name} is singular, and must be inverted here. Add a small number to its diagonal.`,
    { cause },
  );
}

const ROUNDING = 1e-10;

/** Refuses eigenvalues, in rising order, of which one is negative beyond rounding. */
export function checkSemidefinite(name: string, values: Float64Array): void {
  if (!(values[0] < -ROUNDING * Math.abs(values.at(-1)!))) return;
  throw indefinite(name, `it gives one direction the variance ${values[0].toPrecision(3)}`);
}
