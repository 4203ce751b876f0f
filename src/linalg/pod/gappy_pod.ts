import { InputError } from "../../core/mod.ts";
import { leastSquares } from "../dense/mod.ts";
import {
  checkedVector,
  fromColumns,
  type MatrixLike,
  multiplyVector,
  tabulate,
  toDense,
} from "../matrix/mod.ts";

/**
 * Fills the entries of a vector that are NaN from the combination of a basis's columns that fits the
 * others best (Everson and Sirovich, 1995). It is exact for a vector in the basis's span, if the
 * known rows have full column rank. If they do not, the shortest such combination is taken.
 */
export function gappyPod(basis: MatrixLike, gappy: ArrayLike<number>): Float64Array {
  const modes = toDense(basis, "The basis"), given = Array.from(gappy);
  checkedVector("The vector", given.map((entry) => Number.isNaN(entry) ? 0 : entry), modes.rows);
  const known = [...given.keys()].filter((i) => !Number.isNaN(given[i]));
  if (known.length === 0) {
    throw new InputError("invalid_argument", "The vector must have an entry that is not NaN.");
  }
  const rows = tabulate(known.length, modes.columns, (i, j) => modes.get(known[i], j));
  const weights = leastSquares(rows, fromColumns([known.map((i) => given[i])])).data;
  return multiplyVector(modes, weights).map((fit, i) => Number.isNaN(given[i]) ? fit : given[i]);
}
