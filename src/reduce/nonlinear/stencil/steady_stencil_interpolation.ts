import { checkInteger, checkNumber, checkPositive, short } from "../../../core/mod.ts";
import { checkedVector, columnOf, fromColumns, meanOf, scaleVector } from "../../../linalg/mod.ts";
import { correctedModel } from "./corrected_model.ts";
import { givenFeatures, plainFeatures } from "./features.ts";
import { excursionWarnings } from "./local_law.ts";
import { checkedProblem, knownRate, type Problem } from "./problem.ts";
import { fixedParameters, framesOf, inputsAt } from "./runs.ts";
import { NEWTON_DEFAULTS, solveCorrected } from "./solve_corrected.ts";
import { cancellationWarnings, placeToHide, withAveraging } from "./steady_known_part.ts";
import type { Lessons } from "./training.ts";
import type { StencilConditions, StencilModel, StencilOptions, StencilRun } from "./types.ts";

/**
 * Options of {@link steadyStencilInterpolation}. Without A, the known part is the mean of a node's
 * neighbours less its own value. `center` is true by default, so that fixed values are kept.
 */
export interface SteadyStencilOptions extends StencilOptions {
  /**
   * The reduced equations: those of the evaluated nodes in the sense of least squares, as in the
   * thesis, or all equations along V, with the correction interpolated. Default: `"least-squares"`.
   */
  readonly projection?: "galerkin" | "least-squares";
}

/** Options of a steady stencil model's `solve`. A parameter that never varied may be left out. */
export interface StencilSolveOptions extends StencilConditions {
  /** The inputs. Default: zero. */
  readonly input?: number | ArrayLike<number>;
  /** The time at which fields that are functions are read. Default: 0. */
  readonly time?: number;
  /** Where the search starts, such as the last solution. Default: the mean of the snapshots. */
  readonly initialCoordinates?: ArrayLike<number>;
  /** The last step, as a fraction of the largest snapshot. Default: 1e-7. */
  readonly tolerance?: number;
  /** The most steps. Default: 50. */
  readonly maxIterations?: number;
}

/** A solution of a steady stencil model, or the best state that was tried. */
export interface StencilSolution {
  /** The coordinates. */
  readonly coordinates: Float64Array;
  /** The state on the grid. It is computed when first read, at a cost of the full size. */
  readonly state: Float64Array;
  /** Whether the learnt equations were solved. It does not tell that they are right. */
  readonly status: "converged" | "failed";
  /** The 2-norm of what is left of the equations. */
  readonly residual: number;
  /** The number of steps. */
  readonly iterations: number;
  /** How far a feature is outside the range of the samples, as a fraction of that range. */
  readonly extrapolation: number;
  /** What the caller should know. An `extrapolation` above 0.05 is among them. */
  readonly warnings: readonly string[];
}

/** The result of {@link steadyStencilInterpolation}. */
export interface SteadyStencilModel extends StencilModel {
  /** Solves the model by damped Gauss–Newton steps. Check the `status`. */
  solve(options?: StencilSolveOptions): StencilSolution;
}

/**
 * Learns a steady or elliptic problem from the solutions of a solver that cannot be opened (Chen,
 * 2012). With the known part L(y) = A·y + B·u + c, one regressor for all nodes is fitted to R = −L(y)
 * as a function of the values around a node, and L(y) + R = 0 is solved. Reduced, y lies in a POD
 * basis and R is evaluated at a few nodes, at a cost that does not depend on the grid's size.
 * Accuracy is not guaranteed: check with a solution that was not trained on.
 */
export async function steadyStencilInterpolation(
  runs: StencilRun | readonly StencilRun[],
  options: SteadyStencilOptions,
): Promise<SteadyStencilModel> {
  const given = checkedProblem(runs, options), problem = options.A ? given : withAveraging(given);
  const { features, projection = "least-squares", center = true } = options, { layout } = problem;
  const lessons = lessonsOf(problem), fixed = fixedParameters(problem.runs);
  const model = await correctedModel(
    problem,
    lessons,
    features ? givenFeatures(features) : plainFeatures(layout, placeToHide(problem)),
    projection,
    { ...options, center },
  );
  const { summary, laws } = model;
  const mean = model.projection.compress(meanOf(lessons.snapshots.map(({ state }) => state)));
  const cancelled = laws.size ? cancellationWarnings(problem, lessons, laws, summary.indices) : [];
  return {
    ...summary,
    warnings: [...summary.warnings, ...cancelled],
    solve(settings = {}) {
      const { tolerance, maxIterations } = NEWTON_DEFAULTS;
      const limits = {
        tolerance: checkPositive("tolerance", settings.tolerance ?? tolerance),
        maxIterations: checkInteger("maxIterations", settings.maxIterations ?? maxIterations, 1),
      };
      const times = Float64Array.of(checkNumber("time", settings.time ?? 0));
      const [frame] = framesOf(
        { fields: settings.fields, parameters: { ...fixed, ...settings.parameters } },
        "the options of solve",
        layout,
        times,
        inputsAt(times, layout, settings.input),
      );
      const { initialCoordinates = mean } = settings;
      const start = checkedVector("initialCoordinates", initialCoordinates, summary.order);
      const { z, step, ...counts } = solveCorrected(model, model.projection, frame, start, limits);
      const converged = step <= limits.tolerance, excursion = model.excursion(z, frame);
      let state: Float64Array | undefined;
      return {
        ...counts,
        coordinates: z.slice(),
        get state() {
          return state ??= model.projection.expand(z);
        },
        status: converged ? "converged" : "failed",
        extrapolation: excursion.size,
        warnings: [...converged ? [] : [failure(step)], ...excursionWarnings(excursion)],
      };
    },
  };
}

function failure(step: number): string {
  if (!Number.isFinite(step)) return "The learnt equations are singular or not finite here.";
  return `The learnt equations were not solved: a step of ${short(step, 2)} of the largest ` +
    "snapshot remains. They may have no solution, as with a regressor that is not continuous.";
}

function lessonsOf({ runs, known }: Problem): Lessons {
  const snapshots = runs.flatMap(({ states, frames }) =>
    frames.map((frame, k) => ({ state: columnOf(states, k), frame }))
  );
  const corrections = fromColumns(
    snapshots.map(({ state, frame }) => scaleVector(knownRate(known, state, frame.input), -1)),
  );
  return { corrections, snapshots };
}
