import { checkInteger, InputError } from "../../core/mod.ts";
import {
  checkedVector,
  checkSameRows,
  columnOf,
  formatShape,
  innerProduct,
  type MatrixLike,
  multiply,
  SparseMatrix,
  toDense,
  toSparse,
} from "../matrix/mod.ts";

/** Entries H[i, j, k] of a {@link SparseTensor}, counted from 0, in four lists of one length. */
export interface TensorEntries<Indices = ArrayLike<number>, Values = ArrayLike<number>> {
  /** The entry of the result that each adds to. */
  readonly i: Indices;
  /** The entry of the first argument that it multiplies. */
  readonly j: Indices;
  /** The entry of the second argument that it multiplies. */
  readonly k: Indices;
  /** Its value. */
  readonly values: Values;
}

/**
 * A third-order tensor as a bilinear map: entry i of H(x⊗y) is Σ H[i, j, k]·x[j]·y[k]. Only the
 * nonzeros are stored, and no operation forms a Kronecker product.
 */
export class SparseTensor {
  /** The length of the result. */
  readonly rows: number;
  /** The length of each of the two arguments. */
  readonly size: number;
  /** The nonzeros, ordered by j, then k, then i, without repeats. */
  readonly entries: TensorEntries<Int32Array, Float64Array>;

  /** Copies entries that may come in any order. Repeated ones add up. Without any, it is zero. */
  constructor(rows: number, size: number, entries?: TensorEntries) {
    this.rows = checkInteger("rows", rows);
    this.size = checkInteger("size", size);
    this.entries = merged(entries ?? { i: [], j: [], k: [], values: [] }, rows, size);
  }

  /** The tensor of a matrix with size² columns that multiplies x⊗y: column j·size + k is (j, k). */
  static fromMatrix(unfolding: MatrixLike): SparseTensor {
    const matrix = toSparse(unfolding, "H"), size = Math.sqrt(matrix.columns);
    if (!Number.isInteger(size)) {
      throw new InputError(
        "shape_mismatch",
        `H is ${formatShape(matrix)}, but to multiply x⊗x it needs a square number of columns.`,
      );
    }
    const j: number[] = [], k: number[] = [];
    matrix.forEach((_, column) => {
      j.push(Math.floor(column / size));
      k.push(column % size);
    });
    return new SparseTensor(matrix.rows, size, {
      i: matrix.rowIndices,
      j,
      k,
      values: matrix.values,
    });
  }

  /** The number of stored entries. */
  get nonzeros(): number {
    return this.entries.values.length;
  }

  /** H(x⊗y). */
  apply(x: ArrayLike<number>, y: ArrayLike<number> = x): Float64Array {
    checkLength("x", x, this.size);
    checkLength("y", y, this.size);
    const { i, j, k, values } = this.entries, result = new Float64Array(this.rows);
    for (let p = 0; p < values.length; p++) result[i[p]] += values[p] * x[j[p]] * y[k[p]];
    return result;
  }

  /** The vector g with yᵀg = wᵀH(y⊗x) for every y: the mode-2 unfolding times x⊗w. */
  applyAdjoint(x: ArrayLike<number>, w: ArrayLike<number>): Float64Array {
    checkLength("x", x, this.size);
    checkLength("w", w, this.rows);
    const { i, j, k, values } = this.entries, result = new Float64Array(this.size);
    for (let p = 0; p < values.length; p++) result[j[p]] += values[p] * x[k[p]] * w[i[p]];
    return result;
  }

  /** H(x⊗I), the matrix that takes y to H(x⊗y). Its pattern does not depend on x. */
  contract(x: ArrayLike<number>): SparseMatrix {
    checkLength("x", x, this.size);
    const { i, j, k, values } = this.entries;
    const products = values.map((value, p) => value * x[j[p]]);
    return SparseMatrix.fromTriplets(this.rows, this.size, i, k, products);
  }

  /** The tensor of (H(x⊗y) + H(y⊗x))/2, which has the same H(x⊗x). */
  symmetrize(): SparseTensor {
    const { i, j, k, values } = this.entries, halves = values.map((value) => value / 2);
    return new SparseTensor(this.rows, this.size, {
      i: [...i, ...i],
      j: [...j, ...k],
      k: [...k, ...j],
      values: [...halves, ...halves],
    });
  }

  /** Wᵀ·H(V⊗V), one column of V at a time: about r²·(nonzeros + r·rows) operations for r columns. */
  project(V: MatrixLike, W: MatrixLike = V): SparseTensor {
    const right = toDense(V, "V"), left = toDense(W, "W");
    checkSameRows("V", right, "each slice of H", { rows: this.size, columns: this.size });
    checkSameRows("W", left, "each slice of H", { rows: this.rows, columns: this.size });
    const size = right.columns, rows = left.columns, values = new Float64Array(rows * size * size);
    for (let b = 0; b < size; b++) {
      const slice = innerProduct(left, multiply(this.contract(columnOf(right, b)), right));
      values.set(slice.data, b * rows * size);
    }
    return new SparseTensor(rows, size, {
      i: values.map((_, p) => p % rows),
      j: values.map((_, p) => Math.floor(p / (rows * size))),
      k: values.map((_, p) => Math.floor(p / rows) % size),
      values,
    });
  }
}

function checkLength(name: string, vector: ArrayLike<number>, length: number): void {
  if (vector.length === length) return;
  throw new InputError("shape_mismatch", `${name} has ${vector.length} entries, not ${length}.`);
}

function merged(
  given: TensorEntries,
  rows: number,
  size: number,
): TensorEntries<Int32Array, Float64Array> {
  const values = checkedVector("values", given.values);
  const [i, j, k] = (["i", "j", "k"] as const).map((name) => {
    const indices = checkedVector(name, given[name], values.length);
    const end = name === "i" ? rows : size;
    const bad = indices.findIndex((index) => index !== index >>> 0 || index >= end);
    if (bad >= 0) checkInteger(`${name}[${bad}]`, indices[bad], 0, end - 1);
    return new Int32Array(indices);
  });
  const compare = (p: number, q: number) => j[p] - j[q] || k[p] - k[q] || i[p] - i[q];
  const firsts: number[] = [];
  for (const p of Array.from(values.keys()).sort(compare)) {
    const last = firsts.at(-1);
    if (last !== undefined && compare(last, p) === 0) values[last] += values[p];
    else firsts.push(p);
  }
  const kept = new Int32Array(firsts.filter((p) => values[p] !== 0));
  return {
    i: kept.map((p) => i[p]),
    j: kept.map((p) => j[p]),
    k: kept.map((p) => k[p]),
    values: new Float64Array(kept).map((p) => values[p]),
  };
}
