import { executorFor, type ExecutorOptions, InputError, type Job, runAll } from "../../core/mod.ts";
import { type NonlinearModel, type NonlinearSimulateOptions, simulate } from "../../systems/mod.ts";
import { checkNonlinear, type Trajectory } from "./snapshots.ts";

/**
 * Simulates a model once for each set of options, with `states: true`.
 *
 * A model holds code, which cannot travel. To use an executor's workers, pass in its place a function
 * that they serve, such as `(run) => simulate(model, run)`, and give inputs as constants or samples.
 */
export async function collectSnapshots(
  source: NonlinearModel | Job<[run: NonlinearSimulateOptions], Trajectory>,
  runs: readonly NonlinearSimulateOptions[],
  options: ExecutorOptions = {},
): Promise<Trajectory[]> {
  if (!Array.isArray(runs)) {
    throw new InputError("invalid_argument", "runs must be a list of options for simulate.");
  }
  const calls = runs.map((run): [NonlinearSimulateOptions] => [{ ...run, states: true }]);
  const stage = "snapshots";
  if (typeof source === "function") return await runAll(source, calls, { ...options, stage });
  checkNonlinear("collectSnapshots", source);
  const job = (run: NonlinearSimulateOptions) =>
    simulate(source, { signal: options.signal, ...run });
  const executor = executorFor(job, options.executor);
  return await runAll(job, calls, { ...options, executor, stage });
}
