import { checkpoint } from "../../../core/mod.ts";
import { IncrementalPod, joinColumns, type MatrixLike, pod } from "../../../linalg/mod.ts";
import type { ParametricModel } from "../../../systems/mod.ts";
import { snapshotsInTurn } from "./snapshots.ts";
import { checkedSize, checkKind, chosenPoints, projectOnModes } from "./training.ts";
import type { TrajectoryBasisOptions, TruncatedProjection } from "./types.ts";

/** Options of {@link globalPod}. Without an `order`, the `tolerance` is 1e-6. */
export interface GlobalPodOptions extends TrajectoryBasisOptions {
  /** A symmetric positive definite M, such as the mass matrix, for the inner product xᵀMy. */
  readonly innerProduct?: MatrixLike;
  /**
   * Holds only the modes, and the snapshots of one point for each worker. `error` is then an upper
   * bound. Default: false.
   */
  readonly incremental?: boolean;
}

/**
 * Projects a first- or second-order model on the leading left singular vectors of its trajectories
 * at all training points (Sirovich, 1987). No basis of that size misses less of those snapshots.
 * Other inputs, and frequencies that the snapshots do not resolve, can be served far worse. A
 * dissipative model stays stable. It costs a run for each point and input, and one POD.
 *
 * @example
 * ```ts
 * import { syntheticParametricModel } from "@abridge/mor/gallery";
 * import { globalPod } from "@abridge/mor/reduce";
 *
 * const full = syntheticParametricModel({ pairs: 10 });
 * const { model, error } = await globalPod(full, { points: 3, duration: 0.2, order: 12 });
 * ```
 */
export async function globalPod<M extends ParametricModel>(
  model: M,
  options: GlobalPodOptions,
): Promise<TruncatedProjection<M>> {
  checkKind("globalPod", model);
  const given = { ...options }, points = chosenPoints(model.space, given.points);
  const limits = { ...checkedSize(given, 1e-6), innerProduct: given.innerProduct };
  const warnings: string[] = [], blocks = snapshotsInTurn(model, points, given, warnings);
  if (!given.incremental) {
    const snapshots = joinColumns(await Array.fromAsync(blocks));
    await checkpoint(given, { stage: "basis of the states" });
    return await projectOnModes(model, pod(snapshots, limits), points, warnings, given);
  }
  const modes = new IncrementalPod(limits);
  for await (const block of blocks) modes.add(block);
  return await projectOnModes(model, modes.result(), points, warnings, given);
}
