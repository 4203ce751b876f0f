import {
  checkInteger,
  checkpoint,
  InputError,
  NumericalError,
  type TaskOptions,
} from "../../../core/mod.ts";
import {
  checkedVector,
  checkSameShape,
  columnNorms,
  type ComplexMatrix,
  type DenseMatrix,
  frobeniusNorm,
  maxNorm,
  multiply,
  scale,
  spectralNorm,
  subtract,
} from "../../../linalg/mod.ts";
import {
  difference,
  frequencyResponse,
  h2Norm,
  type LinearModel,
  parameterSweep,
  parameterTrajectories,
  type ParameterValues,
  type ParametricModel,
  toFirstOrder,
  type TrajectoryOptions,
} from "../../../systems/mod.ts";
import { balancedTruncation } from "../../linear/mod.ts";
import { hasNoUnstablePole } from "../../projected.ts";
import { reducedRuns } from "./snapshots.ts";
import { checkKind, chosenPoints, pointText } from "./training.ts";
import type { ParameterPointOptions } from "./types.ts";

/** A reduced model and, if it has one, its way back to the full state. Every method's result is one. */
export interface ParametricCandidate {
  /** The reduced model. */
  readonly model: ParametricModel;
  /** A basis for all parameters. */
  readonly V?: DenseMatrix;
  /** A basis that depends on them. */
  basisAt?(values: ParameterValues): DenseMatrix;
}

/** Options of {@link parametricErrors}. `duration` asks for the three errors in time. */
export interface ParametricErrorOptions extends ParameterPointOptions, Partial<TrajectoryOptions> {
  /** Asks for the H∞ error, sampled at these frequencies in rad/s. */
  readonly frequencies?: ArrayLike<number>;
  /** Asks for the H2 error, which takes Gramians of the full model at each point. */
  readonly h2?: boolean;
}

/** Relative errors. One that was not asked for is absent. */
export interface ErrorMeasures {
  /** ‖x − V·xr‖ / ‖x‖ over all runs and times. It needs a basis. */
  readonly stateL2?: number;
  /** ‖y − yr‖ / ‖y‖ likewise. */
  readonly outputL2?: number;
  /** The largest ‖y − yr‖₂ at one time, over the largest ‖y‖₂. */
  readonly outputPeak?: number;
  /** The largest ‖H − Hr‖₂ at one frequency, over the largest ‖H‖₂; `Infinity` if Hr is unstable. */
  readonly hInfinity?: number;
  /** ‖H − Hr‖ / ‖H‖ in H2, with H's feedthrough taken from both; `Infinity` if that has no norm. */
  readonly h2?: number;
}

/** The largest of each error over the test points. */
export interface ParametricErrors extends ErrorMeasures {
  /** The errors at each point. */
  readonly atPoints: readonly (ErrorMeasures & { readonly point: Float64Array })[];
}

type Meter = (candidate: ParametricCandidate) => Promise<ErrorMeasures>;

const MEASURES = ["stateL2", "outputL2", "outputPeak", "hInfinity", "h2"] as const;
const TEST_POINTS = 20;
// The relative accuracy of the truncation that stands for the full model in H2.
const REFERENCE_TOLERANCE = 1e-10;

const relative = (error: number, size: number) => error === 0 ? 0 : error / size;

/**
 * The five error measures of Baur et al. (2015) for each of some reduced models, at 20 test points
 * by default. The full model is run, swept and compressed once at each point, for all of them.
 */
export async function parametricErrors(
  full: ParametricModel,
  candidates: readonly ParametricCandidate[],
  options: ParametricErrorOptions,
): Promise<ParametricErrors[]> {
  checkKind("parametricErrors", full);
  checkCandidates(full, candidates);
  const { duration, frequencies, h2, points: given = TEST_POINTS } = options ?? {};
  if (duration === undefined && !frequencies && !h2) {
    throw new InputError(
      "invalid_argument",
      "Say what to measure, with duration, frequencies or h2.",
    );
  }
  const points = chosenPoints(full.space, given), quiet = { ...options, onProgress: undefined };
  const results = candidates.map(() => [] as ParametricErrors["atPoints"][number][]);
  for (const [k, point] of points.entries()) {
    await checkpoint(options, { stage: "errors", fraction: k / points.length });
    const meters = [
      duration !== undefined && await timeMeter(full, point, { ...quiet, duration }),
      frequencies && await peakMeter(full, point, checkedVector("frequencies", frequencies), quiet),
      h2 && await h2Meter(full, point, quiet),
    ];
    for (const [j, candidate] of candidates.entries()) {
      const errors = { point };
      for (const meter of meters) if (meter) Object.assign(errors, await meter(candidate));
      results[j].push(errors);
    }
  }
  return results.map((atPoints) => ({
    ...Object.fromEntries(
      MEASURES.filter((name) => name in atPoints[0])
        .map((name) => [name, Math.max(...atPoints.map((errors) => errors[name]!))]),
    ),
    atPoints,
  }));
}

function checkCandidates(full: ParametricModel, candidates: readonly ParametricCandidate[]): void {
  const signature = (model: ParametricModel) =>
    [model?.inputs, model?.outputs, model?.space?.names].join();
  if (
    !Array.isArray(candidates) ||
    candidates.some((one) => signature(one?.model) !== signature(full))
  ) {
    throw new InputError(
      "invalid_argument",
      "The candidates must be a list of { model }, each with the ports and parameters of the full one.",
    );
  }
  for (const { model, V } of candidates) {
    if (V) checkSameShape("V", V, "the two orders", { rows: full.order, columns: model.order });
  }
}

async function timeMeter(
  full: ParametricModel,
  point: Float64Array,
  options: TrajectoryOptions,
): Promise<Meter> {
  const [{ states, outputs }] = await parameterTrajectories(full, [point], options);
  return async (candidate) => {
    const V = candidate.V ?? candidate.basisAt?.(point);
    const run = await reducedRuns(candidate.model, point, options);
    if (!run) return { ...V && { stateL2: Infinity }, outputL2: Infinity, outputPeak: Infinity };
    const missed = subtract(outputs, run.outputs);
    return {
      ...V && {
        stateL2: relative(
          frobeniusNorm(subtract(states, multiply(V, run.states))),
          frobeniusNorm(states),
        ),
      },
      outputL2: relative(frobeniusNorm(missed), frobeniusNorm(outputs)),
      outputPeak: relative(maxNorm(columnNorms(missed)), maxNorm(columnNorms(outputs))),
    };
  };
}

async function peakMeter(
  full: ParametricModel,
  point: Float64Array,
  frequencies: Float64Array,
  options: ParametricErrorOptions,
): Promise<Meter> {
  checkInteger("The number of frequencies", frequencies.length, 1);
  const [exact] = await parameterSweep(full, [point], { ...options, frequencies });
  const peak = (responses: readonly ComplexMatrix[]) =>
    maxNorm(responses.map((H) => spectralNorm(H)));
  return async ({ model }) => {
    const local = model.at(point) as LinearModel;
    if (!hasNoUnstablePole(local)) return { hInfinity: Infinity };
    const responses = await frequencyResponse(local, frequencies, options);
    return {
      hInfinity: relative(peak(responses.map((H, k) => subtract(H, exact[k]))), peak(exact)),
    };
  };
}

async function h2Meter(
  full: ParametricModel,
  point: Float64Array,
  task: TaskOptions,
): Promise<Meter> {
  const { signal } = task, tolerance = REFERENCE_TOLERANCE;
  const { model: reference } = await balancedTruncation(full.at(point) as LinearModel, {
    tolerance,
    signal,
  });
  const size = await h2Norm(withoutFeedthrough(reference));
  if (size === Infinity) {
    throw new NumericalError(
      "unstable",
      `The full model has no H2 norm at ${pointText(full.space, point)}.`,
    );
  }
  return async ({ model }) => {
    const error = difference(reference, toFirstOrder(model.at(point) as LinearModel));
    const equalAtInfinity =
      frobeniusNorm(error.feedthrough) <= REFERENCE_TOLERANCE * frobeniusNorm(reference.D);
    const norm = await h2Norm(equalAtInfinity ? withoutFeedthrough(error) : error, { signal });
    return { h2: relative(norm, size) };
  };
}

function withoutFeedthrough(model: LinearModel): LinearModel {
  return model.withMatrices({ feedthrough: scale(model.feedthrough, 0) });
}
