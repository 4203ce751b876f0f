import { InputError } from "../../../core/mod.ts";
import {
  addVectors,
  indexRange,
  type MatrixLike,
  multiply,
  multiplyVector,
  type RealMatrix,
  SparseMatrix,
  submatrix,
  toDense,
  transpose,
} from "../../../linalg/mod.ts";
import { nudged } from "./differences.ts";
import type { Conditions, EntryTerm, VectorTerm } from "./types.ts";

/** What makes an {@link EntrywiseFunction}. */
export interface EntrywiseParts extends Pick<EntryTerm, "entry"> {
  /** Equations × entries. */
  readonly F: RealMatrix;
  /** Takes the state to the arguments of all entries, one entry after another. */
  readonly G: RealMatrix;
  /** Added to G·x. Default: zero. */
  readonly shift?: Float64Array;
  /** Entry i has the arguments from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** The derivatives of an entry by its arguments; nothing, to have them found by differences. */
  gradient(values: Float64Array, index: number, at: Conditions): ArrayLike<number> | undefined;
}

/**
 * The term F·f(G·x + shift), in which each entry of f has a few arguments of its own. A model makes
 * one from its entry and formula terms. `sample` gives the term that evaluates only some entries.
 */
export class EntrywiseFunction implements VectorTerm {
  /** The matrices and functions that it is made of. */
  readonly parts: EntrywiseParts;
  /** An array for each number of arguments, since a view for each entry costs more than the entry. */
  readonly #room: Float64Array[] = [];
  #paths: ChainPaths | undefined;

  /** Keeps the parts without copying them. */
  constructor(parts: EntrywiseParts) {
    this.parts = parts;
  }

  /** The number of entries of f. */
  get size(): number {
    return this.parts.F.columns;
  }

  /** f, before F spreads it over the equations. */
  entries(state: Float64Array, conditions: Conditions): Float64Array {
    const all = this.#arguments(state), f = new Float64Array(this.size), { parts } = this;
    for (let i = 0; i < f.length; i++) f[i] = parts.entry(this.#argumentsOf(i, all), i, conditions);
    return f;
  }

  /** F·f. */
  evaluate(state: Float64Array, conditions: Conditions): Float64Array {
    return multiplyVector(this.parts.F, this.entries(state, conditions));
  }

  /** The derivative of F·f by the state. It is sparse, with a fixed pattern, if F and G are. */
  jacobian(state: Float64Array, conditions: Conditions): RealMatrix {
    const { F, G, starts } = this.parts, slopes = this.#slopes(state, conditions);
    if (F instanceof SparseMatrix && G instanceof SparseMatrix) {
      const { rows, columns, weights, through } = this.#paths ??= chainPaths(F, G, starts);
      const values = weights.map((weight, p) => weight * slopes[through[p]]);
      return SparseMatrix.fromTriplets(F.rows, G.columns, rows, columns, values);
    }
    const byEntry = new SparseMatrix(G.rows, this.size, starts, indexRange(0, G.rows), slopes);
    return multiply(F, multiply(byEntry, G, { left: "transpose" }));
  }

  /**
   * The term z ↦ F·f[indices](offset + V·z), with a new F that has a column for each index. Its
   * cost does not depend on the number of rows of V.
   */
  sample(
    indices: ArrayLike<number>,
    { F, V, offset }: { F: MatrixLike; V: MatrixLike; offset?: Float64Array },
  ): EntrywiseFunction {
    const { parts } = this, picked = Int32Array.from(indices), rows: number[] = [], starts = [0];
    for (const i of picked) {
      starts.push(rows.push(...indexRange(parts.starts[i], parts.starts[i + 1])));
    }
    const origin = this.#arguments(offset ?? new Float64Array(parts.G.columns));
    const { entry, gradient } = parts;
    return new EntrywiseFunction({
      F: toDense(F, "F"),
      G: multiply(submatrix(parts.G, { rows }), V),
      shift: offset || parts.shift ? Float64Array.from(rows, (row) => origin[row]) : undefined,
      starts: Int32Array.from(starts),
      entry: (values, index, at) => entry(values, picked[index], at),
      gradient: (values, index, at) => gradient(values, picked[index], at),
    });
  }

  #arguments(state: Float64Array): Float64Array {
    const { G, shift } = this.parts, all = multiplyVector(G, state);
    return shift ? addVectors(all, shift) : all;
  }

  #argumentsOf(index: number, all: Float64Array): Float64Array {
    const first = this.parts.starts[index], count = this.parts.starts[index + 1] - first;
    const values = this.#room[count] ??= new Float64Array(count);
    for (let a = 0; a < count; a++) values[a] = all[first + a];
    return values;
  }

  /** For each argument, the derivative of its entry. */
  #slopes(state: Float64Array, conditions: Conditions): Float64Array {
    const { entry, gradient, starts } = this.parts;
    const all = this.#arguments(state), slopes = new Float64Array(all.length);
    for (let i = 0; i < this.size; i++) {
      const values = this.#argumentsOf(i, all), given = gradient(values, i, conditions);
      if (given !== undefined && given.length !== values.length) {
        throw new InputError(
          "shape_mismatch",
          `A gradient must list one derivative for each of ${values.length} dependencies.`,
        );
      }
      const base = given ? 0 : entry(values, i, conditions);
      for (let a = 0, p = starts[i]; a < values.length; a++, p++) {
        values[a] = nudged(all[p]);
        slopes[p] = given ? given[a] : (entry(values, i, conditions) - base) / (values[a] - all[p]);
        values[a] = all[p];
      }
    }
    return slopes;
  }
}

/** The chain rule's paths from a state, through an argument and its entry, to an equation. */
interface ChainPaths {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly through: Int32Array;
  readonly weights: Float64Array;
}

function chainPaths(F: SparseMatrix, G: SparseMatrix, starts: Int32Array): ChainPaths {
  const { columnStarts, rowIndices, values } = transpose(G);
  const rows: number[] = [], columns: number[] = [], through: number[] = [], weights: number[] = [];
  F.forEach((equation, entry, weight) => {
    for (let argument = starts[entry]; argument < starts[entry + 1]; argument++) {
      for (let p = columnStarts[argument]; p < columnStarts[argument + 1]; p++) {
        rows.push(equation);
        columns.push(rowIndices[p]);
        through.push(argument);
        weights.push(weight * values[p]);
      }
    }
  });
  return {
    rows: new Int32Array(rows),
    columns: new Int32Array(columns),
    through: new Int32Array(through),
    weights: new Float64Array(weights),
  };
}
