import { addVectors, dot, scaleVector } from "../../linalg/mod.ts";

/** A least-squares fit, and the fits that leave one row out. */
export interface Regression {
  readonly coefficients: Float64Array;
  /** Each row's prediction by the fit that has not seen it. */
  readonly heldOut: Float64Array;
  /** How far the coefficients move, on average, when a row is left out. */
  readonly meanShift: Float64Array;
}

// Keeps the fit defined for equal columns, and for one that is zero but for a single row.
const RIDGE = 1e-10;

/**
 * Prepares fits on a few centred columns. They are orthogonalized here and not by the kernels,
 * whose call would cost more than the work.
 */
export function regressionOn(columns: readonly Float64Array[]): (y: Float64Array) => Regression {
  const rows = columns[0].length, size = columns.length;
  const basis: Float64Array[] = [], weights: Float64Array[] = [];
  columns.forEach((column, k) => {
    // Each basis vector is the columns times its weights, above the ridge's own rows.
    const norm = Math.sqrt(dot(column, column));
    if (norm === 0) return;
    let vector: Float64Array = new Float64Array(rows + size), mix = new Float64Array(size);
    vector.set(column);
    vector[rows + k] = Math.sqrt(RIDGE) * norm;
    mix[k] = 1;
    basis.forEach((other, j) => {
      const overlap = dot(other, vector);
      vector = addVectors(vector, other, -overlap);
      mix = mix.map((entry, c) => entry - overlap * weights[j][c]);
    });
    const length = Math.sqrt(dot(vector, vector));
    basis.push(scaleVector(vector, 1 / length));
    weights.push(scaleVector(mix, 1 / length));
  });
  const leverages = combine(basis.map((q) => q.map((x) => x * x)), basis.map(() => 1), rows);

  return (y) => {
    const coordinates = basis.map((vector) => dot(y, vector));
    const fitted = combine(basis, coordinates, rows), misses = new Float64Array(rows);
    const heldOut = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      misses[i] = (y[i] - fitted[i]) / Math.max(1 - 1 / rows - leverages[i], RIDGE / 2);
      heldOut[i] = fitted[i] - leverages[i] * misses[i];
    }
    return {
      coefficients: combine(weights, coordinates, size),
      heldOut,
      meanShift: combine(weights, basis.map((vector) => -dot(misses, vector) / rows), size),
    };
  };
}

/** The first `length` entries of Σ factorₖ·vectorₖ. */
export function combine(
  vectors: readonly Float64Array[],
  factors: ArrayLike<number>,
  length: number,
): Float64Array {
  const sum = new Float64Array(length);
  vectors.forEach((vector, k) => {
    const factor = factors[k], end = Math.min(length, vector.length);
    for (let i = 0; i < end; i++) sum[i] += factor * vector[i];
  });
  return sum;
}
