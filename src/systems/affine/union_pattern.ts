import type { NumericalError } from "../../core/mod.ts";
import {
  add,
  analyzeSparse,
  type Complex,
  ComplexSparseMatrix,
  factorEach,
  isSymmetric,
  type RealMatrix,
  type SparseAnalysis,
  type SparseFactorization,
  type SparseMatrix,
  symmetricPart,
  toSparse,
} from "../../linalg/mod.ts";

/** Matrices spread on the union of their patterns, so that one analysis serves every combination. */
export class UnionPattern {
  readonly #pattern: SparseMatrix;
  // A matrix that fills only part of the pattern comes with the places of its values.
  readonly #parts: readonly { readonly values: Float64Array; readonly places?: Int32Array }[];
  readonly #symmetric: boolean;
  // A factorization copies its matrix at once, and fresh memory for each would cost more than the sum.
  readonly #room: Float64Array[] = [];
  #analysis: SparseAnalysis | undefined;

  /** With `symmetric`, what rounding left of an antisymmetric part is removed. */
  constructor(matrices: readonly RealMatrix[], symmetric: boolean) {
    const sparse = matrices.map((K) =>
      symmetric && !isSymmetric(K) ? symmetricPart(toSparse(K)) : toSparse(K)
    );
    const union = this.#pattern = sparse.reduce((sum, K) => add(sum, K));
    this.#parts = sparse.map((K) => ({
      values: K.values,
      places: K.nonzeros === union.nonzeros ? undefined : placesIn(union, K),
    }));
    this.#symmetric = symmetric;
  }

  get analysis(): SparseAnalysis {
    return this.#analysis ??= analyzeSparse(this.#pattern);
  }

  /** The weighted sum. Its real and imaginary values go into `room`, as far as that is filled. */
  combine(
    weights: readonly Complex[],
    room: Float64Array[] = [],
  ): SparseMatrix | ComplexSparseMatrix {
    const part = (k: 0 | 1) => {
      room[k] ??= new Float64Array(this.#pattern.nonzeros);
      return this.#sum(weights.map(({ re, im }) => k === 0 ? re : im), room[k].fill(0));
    };
    const real = this.#pattern.withValues(part(0));
    return weights.every(({ im }) => im === 0) ? real : new ComplexSparseMatrix(real, part(1));
  }

  factorEach(
    weights: readonly (readonly Complex[])[],
  ): Generator<SparseFactorization | NumericalError> {
    const options = { analysis: this.analysis, symmetric: this.#symmetric };
    return factorEach(weights.length, (k) => this.combine(weights[k], this.#room), options);
  }

  #sum(weights: readonly number[], sum: Float64Array): Float64Array {
    this.#parts.forEach(({ values, places }, k) => {
      const weight = weights[k], count = weight === 0 ? 0 : values.length;
      if (places) { for (let p = 0; p < count; p++) sum[places[p]] += weight * values[p]; }
      else for (let p = 0; p < count; p++) sum[p] += weight * values[p];
    });
    return sum;
  }
}

function placesIn(union: SparseMatrix, { columnStarts, rowIndices }: SparseMatrix): Int32Array {
  const places = new Int32Array(rowIndices.length);
  for (let j = 0; j < union.columns; j++) {
    for (let p = columnStarts[j], place = union.columnStarts[j]; p < columnStarts[j + 1]; p++) {
      while (union.rowIndices[place] < rowIndices[p]) place++;
      places[p] = place;
    }
  }
  return places;
}
