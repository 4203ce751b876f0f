import { hasCode, InputError, short, throwIfCancelled } from "../../core/mod.ts";
import {
  addVectors,
  columnVector,
  type DenseMatrix,
  distance,
  maxNorm,
  multiplyVector,
  OrthonormalBasis,
  vectorNorm,
} from "../../linalg/mod.ts";
import { randomStream } from "../../random/mod.ts";
import { greedy, type GreedyStop } from "../../reduce/mod.ts";
import type { AffineDynamics, AffineRun } from "./affine_dynamics.ts";
import { misfit } from "./misfit.ts";
import { checkedSettings, type CombinedReductionOptions } from "./options.ts";
import { checkedProblem, type ParameterProblem } from "./problem.ts";
import { type Pass, reducedSimulation, searchParameters } from "./search.ts";
import { selectStates } from "./select_states.ts";

/** A model with few states and few parameters. */
export interface CombinedReduction {
  /** It takes the reduced parameters Pᵀθ. {@link mapEstimate} accepts it in place of the full one. */
  readonly model: AffineDynamics;
  /** V, with orthonormal columns. */
  readonly stateBasis: DenseMatrix;
  /** P, with orthonormal columns. Its span holds the prior's mean. */
  readonly parameterBasis: DenseMatrix;
  /** ‖y − yr‖₂ / ‖y‖₂ where the last search ended, or at a prior draw if it is padded. Not a bound. */
  readonly error: number;
  /** Whether that error met the tolerance, or why the passes ended before it did. */
  readonly status: "converged" | "max_passes" | "stagnated";
  /** For each pass, the parameters that it chose and the error that it found there. */
  readonly history: readonly { readonly parameters: Float64Array; readonly error: number }[];
  /** The simulations of the full model: in the searches, and for snapshots. */
  readonly fullRuns: { readonly search: number; readonly snapshots: number };
  /** What the user should know. */
  readonly warnings: readonly string[];
}

const SHARE_OF_TOLERANCE = 0.1;

function outputError(pass: Pass, parameters: Float64Array, { outputs }: AffineRun): number {
  try {
    const gap = distance(outputs.data, reducedSimulation(pass)(parameters).outputs.data);
    return gap && gap / vectorNorm(outputs.data);
  } catch (error) {
    if (hasCode(error, "unstable")) return Infinity;
    throw error;
  }
}

function paddedCoefficients(P: DenseMatrix, parameters: Float64Array): Float64Array {
  const padded = new Float64Array(P.rows);
  padded.set(multiplyVector(P, parameters, { transposed: true }));
  return padded;
}

const statusOf = (stop: GreedyStop): CombinedReduction["status"] =>
  stop === "tolerance" ? "converged" : stop === "steps" ? "max_passes" : "stagnated";

/**
 * Reduces the states and the parameters of a system together, to VᵀA(P·θr)V (Lieberman, Willcox
 * and Ghattas, 2010; Himpe and Ohlberger, 2014). Each pass maximizes an objective over θ, adds the
 * maximizer to P, and adds states of its trajectory to V. The reduced model is stable wherever
 * A + Aᵀ is negative definite and E is symmetric positive definite.
 *
 * @example
 * ```ts
 * import { affineDynamics, combinedReduction } from "@abridge/mor/infer";
 *
 * const model = affineDynamics({ B: [[1], [0]], C: [[1, 1]], input: 1, timeStep: 0.1, steps: 20 });
 * const problem = { model, prior: 0.01, priorMean: [-1, 0, 0, -1], noise: 1e-4 };
 * const { parameterBasis, error } = await combinedReduction(problem, { maxPasses: 2 });
 * ```
 */
export async function combinedReduction(
  given: ParameterProblem,
  options: CombinedReductionOptions = {},
): Promise<CombinedReduction> {
  const problem = checkedProblem(given), { model, mean } = problem;
  if (model.parameterBasis) {
    throw new InputError("unsupported", "The parameters of this model are already reduced.");
  }
  const settings = checkedSettings(options, problem.data !== undefined);
  const random = randomStream(options.seed), fullRuns = { search: 0, snapshots: 0 };
  const counted = (use: keyof typeof fullRuns) => (parameters: Float64Array) => {
    fullRuns[use]++;
    return model.simulate(parameters);
  };
  using states = new OrthonormalBasis(model.order);
  using directions = new OrthonormalBasis(model.parameterCount, { tolerance: 1e-10 });
  function extend(direction: Float64Array, run: AffineRun): Pass {
    directions.append(columnVector(direction));
    const take = (X: DenseMatrix, accuracy: number) =>
      states.append(selectStates(X, states.vectors(), settings, accuracy));
    take(run.states, SHARE_OF_TOLERANCE * settings.tolerance);
    if (settings.adjoints) {
      const { gradient } = misfit(run.outputs.data, problem.data!, problem.noise, settings.norm);
      // Adjoints only steer the search, and those driven by noise have a high rank.
      take(run.adjoint(gradient), Math.sqrt(settings.tolerance));
    }
    if (states.size === 0) {
      throw new InputError(
        "invalid_argument",
        "The states selected at the prior's mean are zero. Give an input or an initialState.",
      );
    }
    const V = states.vectors(), P = directions.vectors();
    return { problem, settings, full: counted("search"), V, P, reduced: model.project(V, P) };
  }

  let run = counted("snapshots")(mean);
  let pass = extend(maxNorm(mean) > 0 ? mean : mean.map(() => 1), run);
  const { stop, error, history } = await greedy<Float64Array>({
    size: () => states.size + directions.size,
    async findWorst(history) {
      const last = history.at(-1)?.point ?? mean;
      const point = await searchParameters(pass, last, random.split(history.length), options);
      throwIfCancelled(options.signal);
      run = counted("snapshots")(point);
      if (settings.search !== "padded") return { point, error: outputError(pass, point, run) };
      // That search never leaves the basis, so its point says nothing of the parameters left out.
      const draw = addVectors(mean, problem.prior.sample(1, { seed: random })[0]);
      return { point, error: outputError(pass, draw, counted("snapshots")(draw)) };
    },
    enrich: ({ point }) =>
      pass = extend(settings.search === "padded" ? paddedCoefficients(pass.P, point) : point, run),
  }, {
    signal: options.signal,
    onProgress: options.onProgress,
    tolerance: settings.tolerance,
    maxSteps: settings.maxPasses,
  });
  return {
    model: pass.reduced,
    stateBasis: pass.V,
    parameterBasis: pass.P,
    error,
    status: statusOf(stop),
    history: history.map(({ point, error }) => ({ parameters: point, error })),
    fullRuns,
    warnings: stop === "tolerance" ? [] : [
      `The output error is still ${short(error)} after ${history.length} passes, above the ` +
      `tolerance of ${short(settings.tolerance)}.`,
    ],
  };
}
