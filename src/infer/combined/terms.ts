// The part Σ θᵢ·Aᵢ of a matrix that the parameters set, full or projected.
import { checkInteger, InputError } from "../../core/mod.ts";
import {
  checkSameShape,
  columnOf,
  DenseMatrix,
  dot,
  fromColumns,
  type MatrixLike,
  multiply,
  multiplyVector,
  outerProduct,
  type RealMatrix,
  SparseMatrix,
  toSparse,
  transpose,
} from "../../linalg/mod.ts";
import { finiteMatrix } from "../linear/linear_map.ts";
import { galerkin } from "../transport/flow_operator.ts";

/** What a parameter multiplies: one entry of A, counted from 0, or a matrix. */
export type UnknownTerm = { readonly row: number; readonly column: number } | MatrixLike;

export interface Terms {
  readonly count: number;
  combine(parameters: ArrayLike<number>): RealMatrix;
  /** The trace of Lᵀ·Aᵢ·X for each i. */
  contract(L: DenseMatrix, X: DenseMatrix): Float64Array;
}

/** From this share of all entries on, one matrix product is quicker than a sum for each entry. */
const DENSE_SHARE = 0.1;

export function checkedTerms(unknowns: readonly UnknownTerm[] | undefined, A: RealMatrix): Terms {
  const size = A.rows, owners: number[] = [], rows: number[] = [], columns: number[] = [];
  const values: number[] = [];
  const terms = unknowns ??
    Array.from(
      { length: size * size },
      (_, k) => ({ row: Math.floor(k / size), column: k % size }),
    );
  if (!(terms.length > 0)) throw new InputError("invalid_argument", "unknowns must not be empty.");
  terms.forEach((term, i) => {
    function push(row: number, column: number, value: number): void {
      owners.push(i);
      rows.push(checkInteger(`unknowns[${i}].row`, row, 0, size - 1));
      columns.push(checkInteger(`unknowns[${i}].column`, column, 0, size - 1));
      values.push(value);
    }
    if (typeof term === "object" && "row" in term) return push(term.row, term.column, 1);
    const matrix = finiteMatrix(`unknowns[${i}]`, term);
    checkSameShape(`unknowns[${i}]`, matrix, "A", A);
    toSparse(matrix).forEach(push);
  });
  return {
    count: terms.length,
    combine: (parameters) =>
      SparseMatrix.fromTriplets(
        size,
        size,
        rows,
        columns,
        values.map((value, k) => value * parameters[owners[k]]),
      ),
    contract(L, X) {
      const entryAt = productEntries(L, X, values.length), traces = new Float64Array(terms.length);
      values.forEach((value, k) => traces[owners[k]] += value * entryAt(rows[k], columns[k]));
      return traces;
    },
  };
}

/** The entries of L·Xᵀ, of which `count` are needed. */
function productEntries(
  L: DenseMatrix,
  X: DenseMatrix,
  count: number,
): (row: number, column: number) => number {
  if (count >= DENSE_SHARE * L.rows ** 2) {
    const product = outerProduct(L, X);
    return (row, column) => product.get(row, column);
  }
  const left = transpose(L), right = transpose(X);
  return (row, column) => dot(columnOf(left, row), columnOf(right, column));
}

/** VᵀAᵢV. They are too many to store, so each sum is projected as it is needed. */
export function termsInStateBasis(terms: Terms, V: DenseMatrix): Terms {
  return {
    count: terms.count,
    combine: (parameters) => galerkin(terms.combine(parameters), V),
    contract: (L, X) => terms.contract(multiply(V, outerProduct(L, X)), V),
  };
}

/** VᵀA(Pⱼ)V for each column of P, after which nothing has the full size. */
export function termsInBothBases(terms: Terms, V: DenseMatrix, P: DenseMatrix): Terms {
  const stacked = fromColumns(
    Array.from({ length: P.columns }, (_, j) => galerkin(terms.combine(columnOf(P, j)), V).data),
  );
  return {
    count: P.columns,
    combine: (parameters) =>
      new DenseMatrix(V.columns, V.columns, multiplyVector(stacked, parameters)),
    contract: (L, X) => multiplyVector(stacked, outerProduct(L, X).data, { transposed: true }),
  };
}
