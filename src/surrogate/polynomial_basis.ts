import { InputError, LimitError } from "../core/mod.ts";
import { DenseMatrix, sliceColumns, svd, tabulate } from "../linalg/mod.ts";
import { scaled, type Scaling } from "./samples.ts";

const MOST_TERMS = 20_000;

/** The monomials of the scaled inputs up to a total degree, lowest first. Degree −1 has none. */
export class PolynomialBasis {
  readonly size: number;
  readonly degree: number;
  readonly #scaling: Scaling;
  // Each term but the first is an earlier one times an input.
  readonly #parent: number[] = [0];
  readonly #input: number[] = [0];
  readonly #z: Float64Array;
  /** The terms at the point last moved to. */
  readonly terms: Float64Array;

  constructor(scaling: Scaling, degree: number) {
    const inputs = scaling.center.length;
    let size = degree < 0 ? 0 : 1;
    for (let d = 1; d <= degree && size <= MOST_TERMS; d++) size = size * (inputs + d) / d;
    if (size > MOST_TERMS) {
      throw new LimitError(
        "limit_exceeded",
        `Degree ${degree} in ${inputs} inputs has over ${MOST_TERMS} terms. Lower the degree.`,
      );
    }
    for (let parent = 0; this.#parent.length < size; parent++) {
      for (let a = this.#input[parent]; a < inputs; a++) {
        this.#parent.push(parent);
        this.#input.push(a);
      }
    }
    this.size = size;
    this.degree = degree;
    this.#scaling = scaling;
    this.#z = new Float64Array(inputs);
    this.terms = new Float64Array(size).fill(1);
  }

  /** Refuses a fit to fewer numbers than there are terms. */
  checkEnough(count: number): void {
    if (count >= this.size) return;
    throw new InputError(
      "invalid_argument",
      `A polynomial of degree ${this.degree} in ${this.#z.length} inputs needs ${this.size} ` +
        `distinct samples, but has ${count}. Add samples, or lower the degree.`,
    );
  }

  /** Fills `terms`, and returns them. */
  moveTo(x: Float64Array): Float64Array {
    const z = scaled(this.#scaling, x, this.#z), { terms } = this;
    for (let k = 1; k < this.size; k++) terms[k] = terms[this.#parent[k]] * z[this.#input[k]];
    return terms;
  }

  /** The derivative of every term by one input. */
  derivatives(input: number): Float64Array {
    const slopes = new Float64Array(this.size), unit = 1 / this.#scaling.radius[input];
    for (let k = 1; k < this.size; k++) {
      const parent = this.#parent[k], a = this.#input[k];
      slopes[k] = slopes[parent] * this.#z[a] + (a === input ? unit * this.terms[parent] : 0);
    }
    return slopes;
  }

  /** The gradient of a combination of the terms. */
  gradient(coefficients: Float64Array): Float64Array {
    const gradient = new Float64Array(this.#z.length), weights = coefficients.slice();
    for (let k = this.size - 1; k > 0; k--) {
      const parent = this.#parent[k], a = this.#input[k];
      gradient[a] += weights[k] * this.terms[parent] / this.#scaling.radius[a];
      weights[parent] += weights[k] * this.#z[a];
    }
    return gradient;
  }
}

/** Singular values of the terms at the samples count as zero below this share of the largest. */
const RANK_TOLERANCE = 1e-11;

/** An orthonormal basis Q = P·toCoefficients of the range of P, and P's singular values on it. */
export function rangeOf(
  P: DenseMatrix,
): { Q: DenseMatrix; toCoefficients: DenseMatrix; strengths: Float64Array } {
  if (P.columns === 0) {
    return { Q: P, toCoefficients: new DenseMatrix(0, 0), strengths: new Float64Array(0) };
  }
  const { U, values, V } = svd(P);
  const strengths = values.filter((value) => value > RANK_TOLERANCE * values[0]);
  const toCoefficients = tabulate(P.columns, strengths.length, (i, j) => V.get(i, j) / values[j]);
  return { Q: sliceColumns(U, 0, strengths.length), toCoefficients, strengths };
}

export const UNDETERMINED_POLYNOMIAL =
  "The points do not determine every term of the polynomial, as when an input never varies. " +
  "The smallest coefficients that fit are used.";
