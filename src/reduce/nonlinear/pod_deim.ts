import { checkInteger, checkpoint, InputError } from "../../core/mod.ts";
import {
  checkFinite,
  columnOf,
  DenseMatrix,
  innerProduct,
  inverse,
  multiply,
  pod,
  spectralNorm,
  submatrix,
} from "../../linalg/mod.ts";
import { EntrywiseFunction, NonlinearModel } from "../../systems/mod.ts";
import { deimIndices, type DeimSelection } from "./deim_indices.ts";
import {
  snapshotBasis,
  type SnapshotBasisOptions,
  type SnapshotReduction,
} from "./snapshot_basis.ts";
import { checkedSnapshots, checkNonlinear, type Snapshots } from "./snapshots.ts";

/** Options of {@link podDeim}. */
export interface PodDeimOptions extends SnapshotBasisOptions {
  /** The most entries of the nonlinear term to evaluate. */
  readonly entries?: number;
  /**
   * The most that `entryError` may be. Default: a tenth of `projectionError`, unless `entries` is
   * given.
   */
  readonly entryTolerance?: number;
  /** Default: `"qr"`, which is Q-DEIM. */
  readonly selection?: DeimSelection;
}

/** The result of {@link podDeim}. */
export interface PodDeim extends SnapshotReduction {
  /** The entries that the reduced model evaluates. Those of a list of terms are numbered on. */
  readonly indices: Int32Array;
  /** The orthonormal basis of the entries. */
  readonly U: DenseMatrix;
  /** The share of the entries' snapshots that U misses, in the Frobenius norm. */
  readonly entryError: number;
  /** ‖U[indices]⁻¹‖₂: interpolation is at most this much worse than projection on U. */
  readonly amplification: number;
}

/**
 * POD-Galerkin with the nonlinear term interpolated from a few of its entries: f ≈ U·U[p]⁻¹·f[p]
 * (Chaturantabut and Sorensen, 2010). The reduced model evaluates those entries alone, from the rows
 * of V that they depend on, so its cost does not depend on the full size.
 */
export async function podDeim(
  model: NonlinearModel,
  snapshots: Snapshots,
  options: PodDeimOptions = {},
): Promise<PodDeim> {
  const term = entrywiseTerm(model), set = checkedSnapshots(model, snapshots);
  const { entries, selection } = options;
  if (entries !== undefined) checkInteger("entries", entries, 1);
  const basis = await snapshotBasis(set, options), { V, offset } = basis;
  const values = new DenseMatrix(term.size, set.states.columns);
  for (const [k, conditions] of set.conditions.entries()) {
    columnOf(values, k).set(term.entries(columnOf(set.states, k), conditions));
    await checkpoint(options, { stage: "nonlinear term", fraction: k / values.columns });
  }
  checkFinite("The nonlinear term at the snapshots", values);
  const tolerance = options.entryTolerance ??
    Math.max(entries === undefined ? basis.projectionError / 10 : 0, 1e-13);
  const { basis: U, error: entryError } = pod(values, { order: entries, tolerance });
  const indices = deimIndices(U, { selection });
  const interpolation = inverse(submatrix(U, { rows: indices }));
  const F = multiply(innerProduct(V, multiply(term.parts.F, U)), interpolation);
  const nonlinear = term.sample(indices, { F, V, offset });
  const silent = "The nonlinear term is zero at every snapshot, so the reduced model has none.";
  return {
    ...basis,
    model: new NonlinearModel({ ...model.project(V, V, { offset }), nonlinear }),
    indices,
    U,
    entryError,
    amplification: spectralNorm(interpolation),
    warnings: [...basis.warnings, ...indices.length === 0 ? [silent] : []],
  };
}

function entrywiseTerm(model: NonlinearModel): EntrywiseFunction {
  checkNonlinear("podDeim", model);
  if (model.nonlinear instanceof EntrywiseFunction) return model.nonlinear;
  throw new InputError(
    "unsupported",
    model.kind === "quadratic-bilinear"
      ? "A quadratic-bilinear model needs no interpolation: podGalerkin projects it exactly."
      : "podDeim must evaluate single entries of the nonlinear term. Give it as a formula, or as " +
        "{ dependencies, entry }.",
  );
}
