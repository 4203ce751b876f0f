import { executorFor, type ExecutorOptions, InputError, type Job, runAll } from "../../core/mod.ts";
import { DenseMatrix } from "../../linalg/mod.ts";
import {
  type NonlinearModel,
  type NonlinearSimulateOptions,
  type NonlinearSimulation,
  simulate,
} from "../../systems/mod.ts";
import { checkNonlinear, type ColumnData } from "./snapshots.ts";

/** A simulation as plain data, which can come from a worker. */
export type PlainSimulation =
  & Omit<NonlinearSimulation, "outputs" | "inputs" | "states">
  & Readonly<Record<"outputs" | "inputs" | "states", ColumnData>>;

/** A function that simulates a model, with its states. */
export type SnapshotJob = Job<[run: NonlinearSimulateOptions], PlainSimulation>;

/** The function that a module exports, so that workers can simulate this model. */
export function snapshotJob(model: NonlinearModel): SnapshotJob {
  checkNonlinear("A snapshot run", model);
  const plain = ({ rows, columns, data }: DenseMatrix) => ({ rows, columns, data });
  return async (run) => {
    const { outputs, inputs, states, ...rest } = await simulate(model, { ...run, states: true });
    return { ...rest, outputs: plain(outputs), inputs: plain(inputs), states: plain(states!) };
  };
}

/**
 * Simulates a model once for each set of options, with `states: true`.
 *
 * A model holds code, which cannot travel. To use an executor's workers, pass in its place the
 * {@link snapshotJob} that they serve, and give inputs as constants or samples.
 */
export async function collectSnapshots(
  source: NonlinearModel | SnapshotJob,
  runs: readonly NonlinearSimulateOptions[],
  options: ExecutorOptions = {},
): Promise<NonlinearSimulation[]> {
  if (!Array.isArray(runs)) {
    throw new InputError("invalid_argument", "runs must be a list of options for simulate.");
  }
  const travels = typeof source === "function", job = travels ? source : snapshotJob(source);
  const results = await runAll(
    job,
    runs.map((
      run,
    ): Parameters<SnapshotJob> => [travels ? run : { signal: options.signal, ...run }]),
    {
      ...options,
      executor: travels ? options.executor : executorFor(job, options.executor),
      stage: "snapshots",
    },
  );
  const matrix = ({ rows, columns, data }: ColumnData) => new DenseMatrix(rows, columns, data);
  return results.map(({ outputs, inputs, states, ...rest }) => (
    { ...rest, outputs: matrix(outputs), inputs: matrix(inputs), states: matrix(states) }
  ));
}
