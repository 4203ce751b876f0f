import { InputError } from "../../core/mod.ts";
import { checkFinite, type DenseMatrix } from "../../linalg/mod.ts";
import type { ParametricModel } from "./parametric_model.ts";

/** What is known of one term θ(p)·K of the full model's matrix, for a bound on its coercivity. */
export interface TermRange {
  /** θ at the reference point. The symmetric part of the sum there is the inner product X. */
  readonly reference: number;
  /** A lower bound on vᵀKv / vᵀXv. */
  readonly lower: number;
  /** An upper bound on it. */
  readonly upper: number;
}

/**
 * What a reduced steady model needs to bound its error, with nothing of the full size. Each matrix
 * holds one block for each term, side by side, in coordinates whose Euclidean norm is the dual norm.
 */
export interface Certificate {
  /** One for each term of K. */
  readonly ranges: readonly TermRange[];
  /** The terms of the full B. */
  readonly loads: DenseMatrix;
  /** The transposed terms of the full C. */
  readonly sensors: DenseMatrix;
  /** Each Kₖ·V. */
  readonly images: DenseMatrix;
  /** Each Kₖᵀ·V, unless all terms are symmetric. */
  readonly transposedImages?: DenseMatrix;
}

/** Returns the certificate, if it fits the model. */
export function checkedCertificate(certificate: Certificate, model: ParametricModel): Certificate {
  const { ranges, loads, sensors, images, transposedImages = images } = certificate;
  const { B, C } = model.matrices, terms = model.coefficients.length;
  const widths = [
    [loads, B.terms.length * model.inputs],
    [sensors, C.terms.length * model.outputs],
    [images, terms * model.order],
    [transposedImages, terms * model.order],
  ] as const;
  const fits = model.kind === "steady" && model.real && ranges.length === terms &&
    ranges.every(({ reference, lower, upper }) =>
      Number.isFinite(reference + lower + upper) && lower <= upper
    ) && widths.every(([{ rows, columns }, width]) => rows === loads.rows && columns === width);
  if (!fits) throw new InputError("shape_mismatch", "The certificate does not fit the model.");
  for (const [matrix] of widths) checkFinite("The certificate", matrix);
  return certificate;
}

/**
 * A lower bound on vᵀK(p)v / vᵀXv. For any t, K(p) = t·K(p̄) + Σ (θₖ − t·θ̄ₖ)·Kₖ, and the ranges
 * bound each term of that sum. The result is concave in t with corners at the θₖ/θ̄ₖ. For
 * semidefinite terms, the least of those gives the min-theta bound.
 */
export function coercivityBound(ranges: readonly TermRange[], values: readonly number[]): number {
  const boundAt = (t: number) =>
    ranges.reduce((sum, { reference, lower, upper }, k) => {
      const rest = values[k] - t * reference;
      return sum + Math.min(rest * lower, rest * upper);
    }, t);
  const corners = ranges.map(({ reference }, k) => values[k] / reference).filter(Number.isFinite);
  return Math.max(...corners.map(boundAt));
}
