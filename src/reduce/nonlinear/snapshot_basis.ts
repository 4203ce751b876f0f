// What the methods that learn from snapshots share: the basis, and the result.
import { checkInteger, checkpoint, InputError, type TaskOptions } from "../../core/mod.ts";
import { type DenseMatrix, multiplyVector, pod, tabulate } from "../../linalg/mod.ts";
import type { NonlinearModel } from "../../systems/mod.ts";
import { orderWarnings } from "../projected.ts";
import type { SnapshotSet } from "./snapshots.ts";

/** How the basis of the states is chosen. With both `order` and `tolerance`, the smaller is taken. */
export interface SnapshotBasisOptions extends TaskOptions {
  /** The order of the result. */
  readonly order?: number;
  /** The most that `projectionError` may be. Default: 1e-4, unless an `order` is given. */
  readonly tolerance?: number;
  /** Takes the basis about the mean of the snapshots, and not about zero. Default: false. */
  readonly center?: boolean;
}

/** A model reduced from snapshots. */
export interface SnapshotReduction<M extends NonlinearModel = NonlinearModel> {
  /** The reduced model, with the inputs, outputs and parameters of the original. */
  readonly model: M;
  /** The orthonormal basis of the states: x ≈ offset + V·z, and z = Vᵀ·(x − offset). */
  readonly V: DenseMatrix;
  /** The mean of the snapshots with `center`, and otherwise zero. */
  readonly offset: Float64Array;
  /** The singular values of the snapshots, including those of modes left out. */
  readonly singularValues: Float64Array;
  /**
   * The share of the snapshots that V misses, in the Frobenius norm. It is not the error of a
   * simulation, which is larger.
   */
  readonly projectionError: number;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}

export async function snapshotBasis(
  { states }: SnapshotSet,
  options: SnapshotBasisOptions,
): Promise<Omit<SnapshotReduction, "model">> {
  const { order, tolerance = order === undefined ? 1e-4 : 1e-13, center = false } = options;
  if (order !== undefined) checkInteger("order", order, 1);
  await checkpoint(options, { stage: "basis of the states" });
  const { rows, columns } = states;
  const offset = multiplyVector(states, new Float64Array(columns).fill(center ? 1 / columns : 0));
  const X = center ? tabulate(rows, columns, (i, j) => states.get(i, j) - offset[i]) : states;
  const { basis: V, values, error } = pod(X, { order, tolerance });
  if (V.columns === 0) {
    throw new InputError(
      "invalid_argument",
      "No mode is left: the snapshots show no motion, or the tolerance is 1 or more.",
    );
  }
  const warnings = options.tolerance === undefined
    ? orderWarnings(V.columns, order, "the snapshots span no more")
    : error > tolerance
    ? [`Order ${V.columns} misses ${error.toPrecision(2)} of the snapshots, above the tolerance.`]
    : [];
  return { V, offset, singularValues: values, projectionError: error, warnings };
}
