import { checkNumber, InputError } from "../../../core/mod.ts";
import {
  add,
  type AnyMatrix,
  checkFinite,
  checkSameShape,
  complex,
  ComplexMatrix,
  conjugate,
  largestEntry,
  type Scalar,
  scale,
  toComplex,
} from "../../../linalg/mod.ts";

/** Samples of the transfer function of a real system, in any order and at any spacing. */
export interface FrequencyData {
  /** The angular frequencies ω, in rad/s. */
  readonly frequencies: ArrayLike<number>;
  /** H(iω) at each: a matrix of outputs × inputs, or a number for one of each. */
  readonly responses: readonly (AnyMatrix | Scalar)[];
}

/** Samples at distinct, ascending frequencies from zero on. */
export interface Spectrum {
  readonly frequencies: Float64Array;
  readonly responses: readonly ComplexMatrix[];
  /** The lowest frequency above zero, and the highest. */
  readonly range: readonly [number, number];
  readonly warnings: readonly string[];
}

function responseMatrix(name: string, value: AnyMatrix | Scalar): ComplexMatrix {
  if (value === null || !["number", "object"].includes(typeof value)) {
    throw new InputError("invalid_argument", `${name} must be a matrix or a complex number.`);
  }
  const H = typeof value === "number" || "re" in value
    ? new ComplexMatrix(1, 1).set(0, 0, complex(value))
    : toComplex(value);
  checkFinite(name, H);
  return H;
}

/** Checks and sorts the samples. Negative frequencies are mirrored, and repeats averaged. */
export function checkedSpectrum({ frequencies, responses }: FrequencyData): Spectrum {
  if (!Array.isArray(responses) || frequencies?.length !== responses.length) {
    const counts = `${frequencies?.length} frequencies, but ${responses?.length} responses`;
    throw new InputError("shape_mismatch", `There are ${counts}.`);
  }
  const matrices = responses.map((H, k) => responseMatrix(`responses[${k}]`, H));
  const groups = new Map<number, ComplexMatrix[]>();
  matrices.forEach((H, k) => {
    checkSameShape(`responses[${k}]`, H, "responses[0]", matrices[0]);
    const omega = checkNumber(`frequencies[${k}]`, frequencies[k]), key = Math.abs(omega);
    groups.set(key, [...groups.get(key) ?? [], omega < 0 ? conjugate(H) : H]);
  });
  if (groups.size < 3) {
    const problem = `A fit needs at least 3 different frequencies, but there are ${groups.size}.`;
    throw new InputError("invalid_argument", problem);
  }
  if (matrices.every((H) => largestEntry(H) === 0)) {
    throw new InputError("invalid_argument", "Every response is zero, so there is nothing to fit.");
  }
  const sorted = Float64Array.from(groups.keys()).sort(), repeats = matrices.length - groups.size;
  const mean = (group: ComplexMatrix[]) =>
    scale(group.reduce((a, b) => add(a, b)), 1 / group.length);
  return {
    frequencies: sorted,
    responses: Array.from(sorted, (omega) => mean(groups.get(omega)!)),
    range: [sorted[0] || sorted[1], sorted.at(-1)!],
    warnings: repeats > 0
      ? [
        `Responses at the same frequency are averaged: ${groups.size} of ${matrices.length} remain.`,
      ]
      : [],
  };
}
