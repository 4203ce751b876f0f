// Checks that a second-order model has a strictly dissipative form, and sorts its coordinates.
import { InputError, NumericalError } from "../../core/mod.ts";
import {
  blockMatrix,
  columnNorms,
  type DenseMatrix,
  frobeniusNorm,
  indexRange,
  innerProduct,
  joinColumns,
  multiply,
  type RealMatrix,
  scaleDiagonally,
  sliceColumns,
  type SparseMatrix,
  submatrix,
  symmetricEigen,
  symmetricPart,
  toSparse,
  transpose,
} from "../../linalg/mod.ts";
import { SecondOrderModel } from "../models/mod.ts";
import { isDefinite } from "./definiteness.ts";
import { checkSecondOrder } from "../models/check_second_order.ts";

const LARGEST_ROTATED_ORDER = 2000;
const RANK_TOLERANCE = 1e-13;

/** A model in which the null spaces of M and D are spanned by coordinates. */
export interface Structure {
  readonly model: SecondOrderModel;
  readonly M: SparseMatrix;
  readonly D: SparseMatrix;
  readonly K: SparseMatrix;
  /** The coordinates on which D is definite. The others have neither damping nor mass. */
  readonly damped: Int32Array;
  /** Those among them on which M is definite. */
  readonly massive: Int32Array;
  /** The orthogonal Q of q = Q·q̃, if the coordinates had to be changed. */
  readonly rotation?: DenseMatrix;
}

/** The rows and columns with these indices. */
export function principal(matrix: SparseMatrix, indices: Int32Array): SparseMatrix {
  return indices.length === matrix.rows
    ? matrix
    : submatrix(matrix, { rows: indices, columns: indices });
}

/** The indices below `size` that are not among the given ones. */
export function complement(indices: Int32Array, size: number): Int32Array {
  const taken = new Set(indices);
  return indexRange(0, size).filter((index) => !taken.has(index));
}

const structures = new WeakMap<SecondOrderModel, Structure>();

export function structureOf(model: SecondOrderModel): Structure {
  checkSecondOrder("The strictly dissipative realization", model);
  let structure = structures.get(model);
  if (!structure) structures.set(model, structure = checkedStructure(model));
  return structure;
}

function checkedStructure(model: SecondOrderModel): Structure {
  const [symmetricK, , symmetricM] = model.pencil.symmetricTerms;
  if (!symmetricK || !symmetricM) {
    throw new InputError(
      "unsupported",
      `${symmetricK ? "M" : "K"} is not symmetric, so the model has no energy to dissipate. ` +
        "lyapunovRealization takes any stable model.",
    );
  }
  const structure = byZeroRows(model), { M, D, K, damped, massive } = structure;
  if (!isDefinite(K)) {
    throw new NumericalError(
      "not_positive_definite",
      "K is not positive definite: the model has rigid-body modes, or buckles. Fix it in place " +
        "first, with supports or constrainedModel.",
    );
  }
  if (damped.length === 0) throw undamped("The model has no damping");
  const definiteMass = isDefinite(principal(M, massive));
  if (definiteMass && isFullyDamped(structure)) return structure;
  // With a definite M, no change of coordinates can hide a motion that D does not resist.
  if (definiteMass && massive.length === D.rows) throw undamped();
  const { rotation, rotated } = rotate(structure), result = byZeroRows(rotated);
  if (!isFullyDamped(result)) throw undamped();
  return { ...result, rotation };
}

function byZeroRows(model: SecondOrderModel): Structure {
  const [M, K] = [model.M, model.K].map((matrix) => symmetricPart(toSparse(matrix)));
  const D = toSparse(model.D), all = indexRange(0, model.order);
  const [mass, columns, rows] = [M, D, transpose(D)].map(columnNorms);
  const damped = all.filter((j) => columns[j] + rows[j] > 0);
  return { model, M, D, K, damped, massive: all.filter((j) => mass[j] > 0) };
}

function isFullyDamped({ D, damped, massive }: Structure): boolean {
  const resisted = new Set(damped);
  return massive.every((j) => resisted.has(j)) && isDefinite(symmetricPart(principal(D, damped)));
}

function undamped(cause = "D + Dᵀ is not positive definite on the motions with mass"): Error {
  return new NumericalError(
    "not_positive_definite",
    `${cause}. The strictly dissipative realization needs every mass damped, and cannot ` +
      "cover general semidefinite damping. Add some, as withRayleighDamping does; or, if the " +
      "model is stable, use lyapunovRealization.",
  );
}

/** Orthonormal bases of the range and of the null space of a semidefinite matrix. */
function splitByRank(matrix: RealMatrix, size: number, indefinite: () => Error) {
  const { values, vectors } = symmetricEigen(matrix), noise = RANK_TOLERANCE * size;
  if (values[0] < -noise) throw indefinite();
  const nullity = values.filter((value) => value <= noise).length;
  return { range: sliceColumns(vectors, nullity), kernel: sliceColumns(vectors, 0, nullity) };
}

/** Changes to coordinates with mass, with damping alone, and with neither. */
function rotate({ model, M, D }: Structure): { rotation: DenseMatrix; rotated: SecondOrderModel } {
  if (model.order > LARGEST_ROTATED_ORDER) {
    throw new NumericalError(
      "not_positive_definite",
      "M or D + Dᵀ is not positive definite, even without its zero rows. Other null spaces are " +
        `found densely, for up to ${LARGEST_ROTATED_ORDER} unknowns; the model has ${model.order}.`,
    );
  }
  const mass = splitByRank(
    M,
    frobeniusNorm(M),
    () => new NumericalError("not_positive_definite", "M has a negative eigenvalue."),
  );
  if (mass.kernel.columns === 0) throw undamped();
  const massless = symmetricPart(innerProduct(mass.kernel, multiply(D, mass.kernel)));
  const damping = splitByRank(massless, frobeniusNorm(D), undamped);
  const [viscous, elastic] = [damping.range, damping.kernel].map((Y) => multiply(mass.kernel, Y));
  const leak = blockMatrix([[multiply(D, elastic), innerProduct(D, elastic)]]);
  if (frobeniusNorm(leak) > 1e3 * RANK_TOLERANCE * frobeniusNorm(D)) throw undamped();

  const rotation = joinColumns([mass.range, viscous, elastic]), turned = model.project(rotation);
  const leading = (matrix: RealMatrix, count: number) => {
    const mask = new Float64Array(model.order).fill(1, 0, count);
    return scaleDiagonally(matrix, { rows: mask, columns: mask });
  };
  const rank = mass.range.columns;
  const terms = [turned.K, leading(turned.D, rank + viscous.columns), leading(turned.M, rank)];
  return { rotation, rotated: turned.withMatrices({ terms }) };
}
