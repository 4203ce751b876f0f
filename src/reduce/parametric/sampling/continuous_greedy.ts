import type { ParametricModel } from "../../../systems/mod.ts";
import { checkRealSteady } from "./checks.ts";
import { ContinuousSearch } from "./continuous_search.ts";
import { sampleGreedily } from "./sample_greedily.ts";
import { SteadyBasis } from "./steady_basis.ts";
import type { ClimbOptions, GreedySampling, SteadyGreedyOptions } from "./types.ts";

/** Options of {@link continuousGreedy}. */
export interface ContinuousGreedyOptions extends SteadyGreedyOptions, ClimbOptions {}

/**
 * Reduces a real, steady model with many parameters by model-constrained sampling (Bui-Thanh, Willcox
 * and Ghattas, 2008). Each sample is a local maximum of ‖y − yr‖ or of the residual over the box,
 * found by Newton-CG with adjoint gradients and exact Hessian products. No grid is needed, so the
 * cost grows only mildly with the number of parameters. The error reported is not a bound.
 *
 * @example
 * ```ts
 * import { thermalFinModel } from "@abridge/mor/gallery";
 * import { continuousGreedy } from "@abridge/mor/reduce";
 *
 * const fin = thermalFinModel({ cells: 1, parameters: ["k1", "Bi"] });
 * const { model, error } = await continuousGreedy(fin, { tolerance: 1e-2 });
 * ```
 */
export async function continuousGreedy(
  full: ParametricModel,
  options: ContinuousGreedyOptions = {},
): Promise<GreedySampling<"steady">> {
  checkRealSteady("continuousGreedy", full);
  using basis = new SteadyBasis(full, options);
  const search = new ContinuousSearch(full.space, options, basis.objective === "error" ? 3 : 20);
  const outcome = await sampleGreedily({
    size: () => basis.size,
    findLargest: () => search.find(basis.baseline, [], 0),
    findWorst: (samples, enough) => search.find(basis.comparison(), samples, enough),
    enrich: (point, room) => basis.sample(point, room),
  }, options);
  const factorizations = basis.factorizations + search.factorizations;
  return { ...outcome, ...basis.result, factorizations };
}
