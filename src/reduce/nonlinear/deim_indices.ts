import { checkChoice, InputError, NumericalError } from "../../core/mod.ts";
import {
  checkFinite,
  columnOf,
  type DenseMatrix,
  formatShape,
  type MatrixLike,
  maxNorm,
  qr,
  toDense,
  transpose,
} from "../../linalg/mod.ts";

/** How rows are chosen: by DEIM's greedy rule, or by Q-DEIM's pivoted QR factorization. */
export type DeimSelection = "greedy" | "qr";

const DEPENDENT = 1e-13;

/**
 * One row for each column of U, such that a vector f is well approximated by U·U[rows]⁻¹·f[rows].
 * For an orthonormal U, the error is at most ‖U[rows]⁻¹‖₂ times that of the best approximation.
 *
 * `"greedy"` takes the row where each column is worst interpolated by those before it (Chaturantabut
 * and Sorensen, 2010). The default `"qr"` depends only on the span (Drmač and Gugercin, 2016).
 */
export function deimIndices(
  basis: MatrixLike,
  { selection = "qr" }: { readonly selection?: DeimSelection } = {},
): Int32Array {
  const U = toDense(basis, "U");
  checkFinite("U", U);
  if (U.columns > U.rows) {
    throw new InputError("shape_mismatch", `U is ${formatShape(U)}, with more columns than rows.`);
  }
  if (checkChoice("selection", selection, ["greedy", "qr"]) === "greedy") return greedyRows(U);
  if (U.columns === 0) return new Int32Array();
  const { R, permutation } = qr(transpose(U), { pivoting: true }), last = U.columns - 1;
  if (!(Math.abs(R.get(last, last)) > DEPENDENT * Math.abs(R.get(0, 0)))) throw dependent();
  return permutation.slice(0, U.columns);
}

/** Elimination leaves each column as its own interpolation error. */
function greedyRows(U: DenseMatrix): Int32Array {
  const errors = U.clone(), rows = new Int32Array(U.columns);
  for (let k = 0; k < U.columns; k++) {
    const column = columnOf(errors, k), largest = maxNorm(column);
    if (!(largest > DEPENDENT * maxNorm(columnOf(U, k)))) throw dependent();
    const row = rows[k] = column.findIndex((value) => Math.abs(value) === largest);
    for (let j = k + 1; j < U.columns; j++) {
      const later = columnOf(errors, j), weight = later[row] / column[row];
      for (let i = 0; i < later.length; i++) later[i] -= weight * column[i];
    }
  }
  return rows;
}

function dependent(): NumericalError {
  return new NumericalError("singular", "The columns of U are not independent.");
}
