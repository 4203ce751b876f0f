import {
  type DenseMatrix,
  joinColumns,
  OrthonormalBasis,
  orthonormalize,
  pod,
  splitComplexColumns,
} from "../../../linalg/mod.ts";
import type { LinearModel, ParametricModel } from "../../../systems/mod.ts";
import { hasAlgebraicStates } from "../../automatic/has_algebraic_states.ts";
import { basesOf, irkaReducer, localReductions } from "./local_reductions.ts";
import {
  checkedSize,
  checkKind,
  checkNotEmpty,
  chosenPoints,
  sizeWarnings,
  trainedModel,
} from "./training.ts";
import type {
  BasisSizeOptions,
  LocalReduction,
  LocalReductionOptions,
  ParameterPointOptions,
  TruncatedProjection,
} from "./types.ts";

/** Options of {@link piecewiseTangentialInterpolation}. Without an `order`, the `tolerance` is 1e-12. */
export interface PiecewiseInterpolationOptions
  extends ParameterPointOptions, LocalReductionOptions, BasisSizeOptions {
  /** Joins the left bases too. Default: false, which keeps a dissipative model stable. */
  readonly twoSided?: boolean;
}

/**
 * Projects a first- or second-order model on the joined bases of IRKA at each training point (Baur,
 * Beattie, Benner and Gugercin, 2011). At each such point and each of its shifts σ, with the
 * directions b and c, the result matches H·b. If two-sided, it also matches cᵀ·H and the
 * derivatives of cᵀ·H·b by s and by p. An `order` that cuts the bases forfeits that.
 *
 * A model with algebraic equations is matched in all directions, so each point adds `localOrder`
 * vectors for each input.
 */
export async function piecewiseTangentialInterpolation<M extends ParametricModel>(
  model: M,
  options: PiecewiseInterpolationOptions,
): Promise<TruncatedProjection<M>> {
  checkKind("piecewiseTangentialInterpolation", model);
  const given = { ...options }, { twoSided = false } = given;
  const points = chosenPoints(model.space, given.points), limits = checkedSize(given, 1e-12);
  const locals = await localReductions(model, points, given, irkaReducer(twoSided));
  const joined = (side: "V" | "W") =>
    pod(joinColumns(locals.map((local, j) => localSpace(model, points[j], local, side))), limits);
  const right = joined("V"), left = twoSided ? joined("W") : right;
  const V = widened(right.basis, left.basis), W = widened(left.basis, right.basis);
  checkNotEmpty(V);
  const error = Math.max(right.error, left.error);
  const warnings = [
    ...locals.flatMap(({ warnings }) => warnings),
    ...sizeWarnings(V.columns, error, given),
  ];
  const trained = await trainedModel(model.project(V, W) as M, points, warnings, given);
  return { ...trained, V, W, singularValues: right.values, error };
}

/** IRKA's bases leave out the states that follow the input directly, which a projection needs. */
function localSpace(
  full: ParametricModel,
  point: Float64Array,
  local: LocalReduction,
  side: "V" | "W",
): DenseMatrix {
  const basis = basesOf(full, local)[side];
  if (!local.points || !hasAlgebraicStates(full.at(point) as LinearModel)) {
    return orthonormalize(basis);
  }
  const states = local.points.map((s) => full.solve(point, { s, dual: side === "W" }));
  return orthonormalize(splitComplexColumns(joinColumns(states)));
}

/** The basis, with enough of the other's directions to be as wide. */
function widened(own: DenseMatrix, other: DenseMatrix): DenseMatrix {
  if (own.columns >= other.columns) return own;
  using basis = new OrthonormalBasis(own.rows);
  basis.append(own, other);
  return basis.vectors(0, other.columns);
}
