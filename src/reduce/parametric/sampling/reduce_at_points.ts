import type { ExecutorOptions } from "../../../core/mod.ts";
import { type DenseMatrix, joinColumns } from "../../../linalg/mod.ts";
import {
  parameterSnapshots,
  type ParameterValues,
  type ParametricModel,
} from "../../../systems/mod.ts";
import { checkedPoints, checkRealSteady } from "./checks.ts";
import { SteadyBasis } from "./steady_basis.ts";
import type { ProjectedParametric, SteadyProjectionOptions } from "./types.ts";

/**
 * The reduced model of a real, steady problem that is exact at the given points, such as those of a
 * Latin hypercube. It costs a full solve at each, on the executor, and knows nothing of its error.
 */
export async function reduceAtPoints(
  full: ParametricModel,
  points: readonly ParameterValues[],
  options: SteadyProjectionOptions & ExecutorOptions = {},
): Promise<ProjectedParametric<"steady">> {
  checkRealSteady("reduceAtPoints", full);
  const { projection, duals, executor, signal, onProgress } = options;
  const samples = checkedPoints(full, points);
  using basis = new SteadyBasis(full, { projection });
  for (const dual of duals ? [false, true] : [false]) {
    const states = await parameterSnapshots(full, samples, { dual, executor, signal, onProgress });
    basis.extend(joinColumns(states.flat()) as DenseMatrix);
  }
  return basis.result;
}
