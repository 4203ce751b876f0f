// The trajectories of the full model, a few points at a time, and those of reduced ones.
import { checkpoint, hasCode, InputError } from "../../../core/mod.ts";
import { checkFinite, checkSameRows, type DenseMatrix, toDense } from "../../../linalg/mod.ts";
import {
  parameterTrajectories,
  type ParametricModel,
  type PointTrajectories,
  type TrajectoryOptions,
} from "../../../systems/mod.ts";
import { pointText } from "./training.ts";
import type { TrajectoryBasisOptions } from "./types.ts";

/** The snapshots at each point in turn. The simulations' warnings are added to `warnings`. */
export async function* snapshotsInTurn(
  model: ParametricModel,
  points: readonly Float64Array[],
  options: TrajectoryBasisOptions,
  warnings: string[],
): AsyncGenerator<DenseMatrix> {
  if (options.snapshots) return yield* checkedSnapshots(model, points.length, options.snapshots);
  const atOnce = options.executor?.concurrency ?? 1, quiet = { ...options, onProgress: undefined };
  for (let first = 0; first < points.length; first += atOnce) {
    await checkpoint(options, { stage: "trajectories", fraction: first / points.length });
    const some = points.slice(first, first + atOnce);
    for (const [k, runs] of (await parameterTrajectories(model, some, quiet)).entries()) {
      warnings.push(
        ...runs.warnings.map((text) => `At ${pointText(model.space, some[k])}: ${text}`),
      );
      yield runs.states;
    }
  }
}

function* checkedSnapshots(
  { order }: ParametricModel,
  count: number,
  snapshots: NonNullable<TrajectoryBasisOptions["snapshots"]>,
): Generator<DenseMatrix> {
  if (snapshots.length !== count) {
    throw new InputError(
      "shape_mismatch",
      `snapshots must hold a matrix for each of the ${count} points.`,
    );
  }
  for (const [k, given] of snapshots.entries()) {
    const name = `snapshots[${k}]`, X = toDense(given, name);
    checkSameRows(name, X, "the model", { rows: order, columns: order });
    checkFinite(name, X);
    yield X;
  }
}

/** Refuses snapshots that were given for other runs than the options describe. */
export function checkSameRuns(snapshots: DenseMatrix, simulated: DenseMatrix): void {
  if (snapshots.columns === simulated.columns) return;
  throw new InputError(
    "shape_mismatch",
    `A point has ${snapshots.columns} snapshots, but steps and excitation call for ${simulated.columns}.`,
  );
}

/** The runs of a small model in this process; nothing if they blow up or its pencil is singular. */
export async function reducedRuns(
  model: ParametricModel,
  point: Float64Array,
  options: TrajectoryOptions,
): Promise<PointTrajectories | undefined> {
  try {
    const here = { ...options, executor: undefined, onProgress: undefined };
    return (await parameterTrajectories(model, [point], here))[0];
  } catch (error) {
    if (hasCode(error, "unstable") || hasCode(error, "singular")) return undefined;
    throw error;
  }
}
