import { InputError } from "../../../core/mod.ts";
import {
  checkFinite,
  checkSameRows,
  columnNorms,
  type DenseMatrix,
  diagonalOf,
  identity,
  innerProduct,
  joinColumns,
  leastSquares,
  type MatrixLike,
  multiply,
  scaleDiagonally,
  sliceColumns,
  solve,
  subtract,
  svd,
  toDense,
  transpose,
} from "../../../linalg/mod.ts";
import { checkNotParametric, FirstOrderModel } from "../../../systems/mod.ts";
import { checkedSide, type KrylovSide } from "./options.ts";

/** Options of {@link errorFactorization}. */
export interface ErrorFactorizationOptions {
  /** The side of the Krylov space that V spans. Default: `"input"`. */
  readonly side?: KrylovSide;
}

/** The error H − Hr as a product: large·small on the input side, small·large on the output side. */
export interface ErrorFactorization {
  /** The factor with the full model's A and E, and another B or C. */
  readonly large: FirstOrderModel;
  /** The factor Φ with the reduced model's A and E. */
  readonly small: FirstOrderModel;
}

// A residual counts as zero below this share of the terms that it is the difference of.
const ROUNDING = 1e-14;
const KRYLOV_FIT = 1e-12;

/**
 * Factors the error of the projection on V (Xu, Yang and Jiang, 2018). With Π = I − E·V·Er⁻¹·Vᵀ,
 *
 * H − Hr = C·(sE − A)⁻¹·[Π·B + Π·A·V·(sEr − Ar)⁻¹·Br] = [C·(sE − A)⁻¹·Bp]·Φ(s).
 *
 * If V spans whole blocks of a Krylov space, Bp has a column for each input. At finite points
 * Bp = Π·B and Φ(∞) = I; at infinity Bp spans the next block and Φ(∞) = 0. Any other V is factored
 * too, with more columns. The output side is the transpose of all that. It needs no factorization
 * of the full model.
 *
 * @example
 * ```ts
 * import { coupledChainModel } from "@abridge/mor/gallery";
 * import { errorFactorization, spKrylov } from "@abridge/mor/reduce";
 *
 * const { realization, V } = await spKrylov(coupledChainModel(), { order: 4 });
 * const { large, small } = errorFactorization(realization.model, V);
 * ```
 */
export function errorFactorization(
  model: FirstOrderModel,
  V: MatrixLike,
  options: ErrorFactorizationOptions = {},
): ErrorFactorization {
  checkNotParametric(model);
  if (!(model instanceof FirstOrderModel)) {
    throw new InputError("unsupported", "The error factorization needs a first-order model.");
  }
  const basis = toDense(V, "V");
  checkSameRows("V", basis, "A", model.A);
  checkFinite("V", basis);
  if (basis.columns === 0) throw new InputError("invalid_argument", "V has no columns.");
  if (checkedSide(options.side) === "input") return factorInputSide(model, basis);
  const { large, small } = factorInputSide(transposed(model), basis);
  return { large: transposed(large), small: transposed(small) };
}

function transposed({ A, B, C, D, E, sampleTime }: FirstOrderModel): FirstOrderModel {
  const [At, Bt, Ct, Dt, Et] = [A, B, C, D, E].map((matrix) => transpose(matrix));
  return new FirstOrderModel({ A: At, B: Ct, C: Bt, D: Dt, E: Et, sampleTime });
}

function factorInputSide(model: FirstOrderModel, V: DenseMatrix): ErrorFactorization {
  const { A, B, C, E, sampleTime, inputs } = model, reduced = model.project(V), EV = multiply(E, V);
  const project = (X: DenseMatrix) =>
    subtract(X, multiply(EV, solve(reduced.E, innerProduct(V, X))));
  const terms = joinColumns([B, multiply(A, V)]), residual = project(terms);
  // Ranks are judged with E's diagonal scaled to ones, and each column relative to its term.
  const rows = diagonalOf(E).map((entry) => 1 / Math.sqrt(Math.abs(entry) || 1));
  const sizes = columnNorms(scaleDiagonally(terms, { rows })).map((size) => size || 1);
  const relative = scaleDiagonally(residual, { rows, columns: sizes.map((size) => 1 / size) });
  const { left, right } = throughInputs(relative, sizes, inputs) ?? throughRank(relative, sizes);
  return {
    large: new FirstOrderModel({
      A,
      E,
      C,
      B: scaleDiagonally(left, { rows: rows.map((weight) => 1 / weight) }),
      sampleTime,
    }),
    small: new FirstOrderModel({
      A: reduced.A,
      E: reduced.E,
      B: reduced.B,
      C: sliceColumns(right, inputs),
      D: sliceColumns(right, 0, inputs),
      sampleTime,
    }),
  };
}

/** left·right = relative·diag(sizes) */
interface Product {
  readonly left: DenseMatrix;
  readonly right: DenseMatrix;
}

/** The factors Π·B and [I, Cc], if Π·B spans Π·A·V. */
function throughInputs(
  relative: DenseMatrix,
  sizes: Float64Array,
  inputs: number,
): Product | undefined {
  const head = sliceColumns(relative, 0, inputs), tail = sliceColumns(relative, inputs);
  if (columnNorms(head).some((norm) => norm <= KRYLOV_FIT)) return undefined;
  const fit = leastSquares(head, tail), misfit = columnNorms(subtract(tail, multiply(head, fit)));
  if (misfit.some((norm) => norm > KRYLOV_FIT)) return undefined;
  const units = sizes.subarray(0, inputs);
  const Cc = scaleDiagonally(fit, {
    rows: units.map((unit) => 1 / unit),
    columns: sizes.subarray(inputs),
  });
  return {
    left: scaleDiagonally(head, { columns: units }),
    right: joinColumns([identity(inputs), Cc]),
  };
}

/** Each factor takes the root of each singular value, so that faint directions cost a bound little. */
function throughRank(relative: DenseMatrix, sizes: Float64Array): Product {
  const { U, values, V } = svd(relative);
  const rank = Math.max(1, values.filter((value) => value > ROUNDING).length);
  const roots = values.slice(0, rank).map(Math.sqrt);
  return {
    left: scaleDiagonally(sliceColumns(U, 0, rank), { columns: roots }),
    right: scaleDiagonally(transpose(sliceColumns(V, 0, rank)), { rows: roots, columns: sizes }),
  };
}
