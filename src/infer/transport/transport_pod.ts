import { checkInteger, checkpoint } from "../../core/mod.ts";
import { type DenseMatrix, IncrementalPod, joinColumns, type Pod } from "../../linalg/mod.ts";
import type { TransportModel } from "./transport_model.ts";
import type { ReleaseOptions } from "./types.ts";

/** Options of {@link transportPod}. The `readings` are the snapshots: by default about 50 a load. */
export interface TransportPodOptions extends ReleaseOptions {
  /** The snapshots' relative projection error, √(1 − E) for a share E of the energy. Default: 1e-3. */
  readonly tolerance?: number;
  /** The most modes to keep. */
  readonly order?: number;
}

const SNAPSHOTS = 50, LOADS_AT_ONCE = 32, COLUMNS_AT_ONCE = 300;

/**
 * The POD of the states that some loads lead to, as a basis for the model's `project`. The error is
 * that of these loads alone: a source far from all of them is represented poorly.
 */
export async function transportPod(
  model: TransportModel,
  loads: readonly ArrayLike<number>[],
  options: TransportPodOptions = {},
): Promise<Pod> {
  checkInteger("The number of loads", loads?.length, 1);
  const modes = new IncrementalPod({ tolerance: options.tolerance ?? 1e-3, order: options.order });
  const length = Math.min(SNAPSHOTS, model.steps) + 1;
  const readings = options.readings ??
    Array.from({ length }, (_, k) => Math.round(k * model.steps / (length - 1)));
  const runsAtOnce = Math.ceil(COLUMNS_AT_ONCE / readings.length);
  for (let first = 0; first < loads.length; first += LOADS_AT_ONCE) {
    const some = loads.slice(first, first + LOADS_AT_ONCE);
    const runs = await model.simulate(some, { ...options, readings, states: true });
    while (runs.length > 0) {
      modes.add(joinColumns(runs.splice(0, runsAtOnce).map(({ states }): DenseMatrix => states!)));
      await checkpoint(options, { stage: "decomposing snapshots" });
    }
  }
  return modes.result();
}
