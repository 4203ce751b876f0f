import { checkChoice, InputError } from "../../core/mod.ts";
import {
  add,
  checkSameRows,
  columnNorms,
  type DenseMatrix,
  indexRange,
  innerProduct,
  largestEntry,
  type MatrixLike,
  multiply,
  nullSpace,
  orthonormalize,
  outerProduct,
  type RealMatrix,
  scale,
  sparseBlockMatrix,
  sparseIdentity,
  SparseMatrix,
  submatrix,
  symmetricPart,
  toSparse,
  transpose,
} from "../../linalg/mod.ts";
import { checkedMatrix } from "../models/checked_matrix.ts";
import type { SecondOrderModel } from "../models/mod.ts";
import { checkSecondOrder } from "../models/check_second_order.ts";
import { complement } from "./structure.ts";

/** Options of {@link constrainedModel}. */
export interface ConstraintOptions {
  /**
   * `"eliminated"`, the default, has one unknown less for each constraint. `"descriptor"` keeps the
   * original unknowns: the forbidden motions have stiffness, but no mass, damping or load.
   */
  readonly form?: "eliminated" | "descriptor";
}

/** A model under constraints. */
export interface ConstrainedModel {
  /** The model, which needs no multipliers. */
  readonly model: SecondOrderModel;
  /** Gives the original unknowns from the model's: q = V·q̃. */
  readonly V: SparseMatrix;
}

/**
 * Imposes Hᵀq = 0, with a column of H for each constraint, by projecting on an orthonormal basis of
 * the motions that remain. Dependent constraints count once. Only the unknowns that occur in a
 * constraint are mixed, densely; the rest stays sparse.
 *
 * @example
 * ```ts
 * import { chainModel } from "@abridge/mor/gallery";
 * import { constrainedModel } from "@abridge/mor/systems";
 *
 * // A rigid link between the first two of three masses.
 * constrainedModel(chainModel({ masses: 3 }), [[1], [-1], [0]]).model.order; // 2
 * ```
 */
export function constrainedModel(
  model: SecondOrderModel,
  H: MatrixLike,
  { form = "eliminated" }: ConstraintOptions = {},
): ConstrainedModel {
  checkSecondOrder("A constraint", model);
  const descriptor = checkChoice("form", form, ["eliminated", "descriptor"]) === "descriptor";
  const constraints = toSparse(checkedMatrix("H", H)), n = model.order;
  checkSameRows("H", constraints, "K", model.K);
  const involvement = columnNorms(transpose(constraints));
  const tied = indexRange(0, n).filter((i) => involvement[i] > 0), free = complement(tied, n);
  if (tied.length === 0) return { model, V: sparseIdentity(n) };
  const forbidden = orthonormalize(submatrix(constraints, { rows: tied }));
  if (forbidden.columns === n) {
    throw new InputError("invalid_argument", `The constraints fix all ${n} unknowns.`);
  }
  const allowed = nullSpace(transpose(forbidden));
  const mixing = descriptor ? outerProduct(allowed, allowed) : allowed;

  // The blocks are assembled with the free unknowns first. This order undoes that.
  const original = new Int32Array(n);
  [...free, ...tied].forEach((index, place) => original[index] = place);
  const order = descriptor ? original : undefined;
  const terms = [model.K, model.D, model.M].map((matrix, k) => {
    const springs = descriptor && k === 0
      ? scale(outerProduct(forbidden, forbidden), largestEntry(matrix) || 1)
      : undefined;
    const term = congruence(matrix, { free, tied, mixing }, springs);
    const sorted = submatrix(term, { rows: order, columns: order });
    return model.pencil.symmetricTerms[k] ? symmetricPart(sorted) : sorted;
  });
  const blocks = sparseBlockMatrix([[sparseIdentity(free.length), null], [null, mixing]]);
  const V = submatrix(blocks, { rows: original, columns: order }), { B, C, Cv } = model;
  const ports = { B: innerProduct(V, B), C: multiply(C, V), Cv: Cv && multiply(Cv, V) };
  return { model: model.withMatrices({ ...ports, terms }), V };
}

/** diag(I, mixing)ᵀ·X·diag(I, mixing), with `extra` added to the last block. */
function congruence(
  matrix: RealMatrix,
  { free, tied, mixing }: { free: Int32Array; tied: Int32Array; mixing: DenseMatrix },
  extra: DenseMatrix | undefined,
): SparseMatrix {
  const X = toSparse(matrix), size = mixing.columns;
  const block = (rows: Int32Array, columns: Int32Array) => submatrix(X, { rows, columns });
  const corner = innerProduct(mixing, multiply(block(tied, tied), mixing));
  return sparseBlockMatrix([
    [block(free, free), multiply(block(free, tied), mixing)],
    [innerProduct(mixing, block(tied, free)), add(corner, extra ?? new SparseMatrix(size, size))],
  ]);
}
