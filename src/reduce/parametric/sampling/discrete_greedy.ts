import { checkpoint, type ExecutorOptions } from "../../../core/mod.ts";
import { type DenseMatrix, frobeniusNorm, subtract } from "../../../linalg/mod.ts";
import {
  parameterSweep,
  type ParameterValues,
  type ParametricModel,
} from "../../../systems/mod.ts";
import type { Equations } from "./adjoint/equations.ts";
import { solutionIfRegular } from "./adjoint/mismatch.ts";
import { checkedPoints, checkRealSteady } from "./checks.ts";
import type { Peak } from "./continuous_search.ts";
import { checkedLimits, sampleGreedily } from "./sample_greedily.ts";
import { SteadyBasis } from "./steady_basis.ts";
import type { GreedySampling, SteadyGreedyOptions } from "./types.ts";

/** Options of {@link discreteGreedy}. */
export interface DiscreteGreedyOptions extends SteadyGreedyOptions, ExecutorOptions {
  /** The trial points. Default: a Latin hypercube of 1000, on each parameter's scale. */
  readonly points?: readonly ParameterValues[];
  /**
   * Skips points whose last error is below the worst found, except each time that the order has
   * doubled and before an error is reported. That is many times quicker, but may miss an error that
   * has grown. A minimum residual cannot grow, and is always searched so. Default: false.
   */
  readonly lazy?: boolean;
}

/** The outputs without the feedthrough. */
async function exactOutputs(
  full: ParametricModel,
  points: readonly Float64Array[],
  { executor, signal, onProgress }: ExecutorOptions,
): Promise<DenseMatrix[]> {
  const responses = await parameterSweep(full, points, { executor, signal, onProgress });
  return responses.map(([H], k) =>
    subtract(H.real(), full.feedthrough.denseAt(points[k]) as DenseMatrix)
  );
}

/**
 * Reduces a real, steady model by sampling it at the worst of some trial points, again and again
 * (Veroy, Prud'homme, Rovas and Patera, 2003). Each step solves the reduced model at every point. For
 * the true error, the full model is solved once at each, on the executor. Nothing is known of the
 * error between the points.
 */
export async function discreteGreedy(
  full: ParametricModel,
  options: DiscreteGreedyOptions = {},
): Promise<GreedySampling<"steady">> {
  checkRealSteady("discreteGreedy", full);
  checkedLimits(options);
  const points = checkedPoints(full, options.points ?? full.space.sample(1000, options));
  using basis = new SteadyBasis(full, options);
  const outputs = basis.objective === "error" ? await exactOutputs(full, points, options) : [];
  const trials = points.map((point, k) => ({ point, exact: outputs.at(k), error: Infinity }));
  let sizeAtFullPass = 0;

  function errorAt({ point, exact }: typeof trials[number], reduced?: Equations): number {
    if (!reduced) return frobeniusNorm(exact!);
    using solution = solutionIfRegular(reduced, point);
    if (!solution) return Infinity;
    const error = frobeniusNorm(exact ? subtract(exact, solution.output) : solution.output);
    return Number.isNaN(error) ? Infinity : error;
  }
  async function worstTrial(reduced: Equations | undefined, enough: number): Promise<Peak> {
    const maySkip = options.lazy && basis.size < 2 * sizeAtFullPass;
    if (!maySkip) sizeAtFullPass = basis.size;
    let worst: Peak | undefined;
    for (const trial of trials.sort((a, b) => b.error - a.error || 0)) {
      const outranked = worst && trial.error <= worst.error;
      if (outranked && (basis.monotone || maySkip && worst!.error > enough)) break;
      await checkpoint(options);
      trial.error = errorAt(trial, reduced);
      if (!worst || trial.error > worst.error) worst = { point: trial.point, error: trial.error };
    }
    return worst!;
  }

  const outcome = await sampleGreedily({
    size: () => basis.size,
    findLargest: () => worstTrial(basis.baseline.reduced, Infinity),
    findWorst: (_, enough) => worstTrial(basis.comparison().reduced, enough),
    enrich: (point, room) => basis.sample(point, room),
  }, options);
  return { ...outcome, ...basis.result, factorizations: basis.factorizations + outputs.length };
}
