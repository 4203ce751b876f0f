// A penalty ‖R·x‖ as a covariance, and the directions that it leaves free (Eldén, 1982).
import { InputError, NumericalError, unlessSingular } from "../../core/mod.ts";
import {
  add,
  checkSameColumns,
  checkSameRows,
  DenseMatrix,
  diagonalOf,
  frobeniusNorm,
  innerProduct,
  type MatrixLike,
  maxNorm,
  multiply,
  orthonormalize,
  qr,
  type RealMatrix,
  scaleDiagonally,
  sliceColumns,
  SparseMatrix,
  subtract,
  svd,
  toDense,
  transpose,
} from "../../linalg/mod.ts";
import { randomStream } from "../../random/mod.ts";
import { normalBlock } from "./blocks.ts";
import { covarianceOfFactor } from "./covariance/from_parts.ts";
import { toCovariance } from "./covariance/to_covariance.ts";
import type { Covariance, CovarianceInput } from "./covariance/types.ts";
import type { FreePart } from "./estimator.ts";
import { type BlockMap, finiteMatrix } from "./linear_map.ts";

/** What Tikhonov's method penalizes. Default: ‖x − x₀‖. */
export interface TikhonovPenalty {
  /** The R of ‖R·(x − x₀)‖, such as a matrix of differences. It may have a null space. */
  readonly penalty?: MatrixLike;
  /** A basis of R's null space, as columns. It is needed beyond 1500 unknowns, if there is one. */
  readonly nullSpace?: MatrixLike;
  /** In place of `penalty`, a covariance Γ = (RᵀR)⁻¹. */
  readonly prior?: CovarianceInput;
}

const ALWAYS_DENSE = 200;
const MOST_DENSE = 1500;
const NEGLIGIBLE = 1e-12;

export async function standardForm(
  map: BlockMap,
  { penalty, nullSpace, prior }: TikhonovPenalty,
): Promise<{ prior: Covariance; free?: FreePart }> {
  const size = map.columns;
  if (penalty === undefined) return { prior: toCovariance(prior ?? 1, { size, name: "prior" }) };
  if (prior !== undefined) throw new InputError("ambiguous", "Give penalty or prior, not both.");
  const R = finiteMatrix("penalty", penalty);
  checkSameColumns("penalty", R, "forward", map);
  const { inverse, N } = generalizedInverse(R, nullSpace);
  if (N.columns === 0) return { prior: inverse };

  const { U, values, V } = svd(await map.apply(N));
  const typical = frobeniusNorm(await map.apply(normalBlock(randomStream(), size, 1)));
  if (values.length < N.columns || values.at(-1)! <= NEGLIGIBLE * typical) {
    throw new NumericalError(
      "singular",
      "Some x has neither a penalty nor an effect on the data, so the solution is not unique.",
    );
  }
  const directions = scaleDiagonally(multiply(N, V), { columns: values.map((value) => 1 / value) });
  const duals = await map.adjoint(U), L = inverse.factor!;
  const without = (A: DenseMatrix, B: DenseMatrix, X: DenseMatrix) =>
    subtract(X, multiply(A, innerProduct(B, X)));
  return {
    free: { U, directions },
    prior: covarianceOfFactor("penalty", size, {
      columns: L.columns,
      apply: (Z) => without(directions, duals, L.apply(Z)),
      adjoint: (X) => L.adjoint(without(duals, directions, X)),
    }),
  };
}

/** An inverse of RᵀR up to terms in its null space N. */
function generalizedInverse(
  R: RealMatrix,
  nullSpace: MatrixLike | undefined,
): { inverse: Covariance; N: DenseMatrix } {
  const size = R.columns;
  if (size > ALWAYS_DENSE) {
    const N = nullSpace ? checkedNullSpace(R, nullSpace) : new DenseMatrix(size, 0);
    const inverse = R.rows + N.columns >= size && unlessSingular(() => groundedInverse(R, N));
    if (inverse) return { inverse, N };
  }
  if (size > MOST_DENSE) {
    throw new NumericalError(
      "singular",
      "The penalty is zero for some x, or too ill-conditioned. Pass all of its nullSpace, such " +
        "as a column of ones for first differences.",
    );
  }
  const { values, V } = svd(R, { full: R.rows < size });
  const kept = values.filter((value) => value > size * Number.EPSILON * values[0]);
  const columns = kept.map((value) => 1 / value);
  const factor = scaleDiagonally(sliceColumns(V, 0, kept.length), { columns });
  return { inverse: toCovariance({ factor }), N: sliceColumns(V, kept.length) };
}

function checkedNullSpace(R: RealMatrix, nullSpace: MatrixLike): DenseMatrix {
  const given = toDense(finiteMatrix("nullSpace", nullSpace));
  checkSameRows("nullSpace", given, "the unknown", { rows: R.columns, columns: 1 });
  const N = orthonormalize(given);
  if (frobeniusNorm(multiply(R, N)) <= NEGLIGIBLE * frobeniusNorm(R)) return N;
  throw new InputError("invalid_argument", "penalty times nullSpace must be zero, but is not.");
}

/** Holding one unknown for each null vector makes RᵀR definite and keeps it sparse. */
function groundedInverse(R: RealMatrix, N: DenseMatrix): Covariance {
  const gram = R instanceof SparseMatrix ? sparseGram(R) : innerProduct(R, R);
  const held = N.columns === 0
    ? new Int32Array()
    : qr(transpose(N), { pivoting: true }).permutation.slice(0, N.columns);
  const stiffness = new Float64Array(held.length).fill(maxNorm(diagonalOf(gram)));
  const springs = SparseMatrix.fromTriplets(R.columns, R.columns, held, held, stiffness);
  return toCovariance({ precision: add(gram, springs) }, { name: "penalty" });
}

function sparseGram(R: SparseMatrix): SparseMatrix {
  const { columnStarts, rowIndices, values } = transpose(R);
  const rows: number[] = [], columns: number[] = [], products: number[] = [];
  for (let k = 0; k < R.rows; k++) {
    for (let p = columnStarts[k]; p < columnStarts[k + 1]; p++) {
      for (let q = columnStarts[k]; q < columnStarts[k + 1]; q++) {
        rows.push(rowIndices[p]);
        columns.push(rowIndices[q]);
        products.push(values[p] * values[q]);
      }
    }
  }
  return SparseMatrix.fromTriplets(R.columns, R.columns, rows, columns, products);
}
