import type { NonlinearModel } from "../../systems/mod.ts";
import {
  snapshotBasis,
  type SnapshotBasisOptions,
  type SnapshotReduction,
} from "./snapshot_basis.ts";
import { checkedSnapshots, checkNonlinear, type Snapshots } from "./snapshots.ts";

/**
 * Projects a model on the leading left singular vectors of its snapshots (Sirovich, 1987).
 *
 * A quadratic-bilinear model stays one, and then costs nothing at the full size. Any other still
 * evaluates its whole nonlinear term, which {@link podDeim} avoids.
 */
export async function podGalerkin<M extends NonlinearModel>(
  model: M,
  snapshots: Snapshots,
  options: SnapshotBasisOptions = {},
): Promise<SnapshotReduction<M>> {
  checkNonlinear("podGalerkin", model);
  const basis = await snapshotBasis(checkedSnapshots(model, snapshots), options);
  return { ...basis, model: model.project(basis.V, basis.V, basis) as M };
}
