import { checkNumber, checkPositive, InputError } from "../../../core/mod.ts";
import {
  add,
  addVectors,
  checkedVector,
  multiply,
  multiplyVector,
  subtractVectors,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { FirstOrderModel } from "../../../systems/mod.ts";
import { scientific, stabilityOf } from "../../automatic/report.ts";
import type { Series } from "../time/data.ts";
import { estimateMoments, type MomentEstimateOptions } from "./estimate_moments.ts";
import {
  fitFreeResponse,
  type FreeResponseFit,
  type FreeResponseOptions,
} from "./fit_free_response.ts";
import { fitFromRest } from "./fit_from_rest.ts";
import { imposeMoments } from "./impose_moments.ts";
import { checkedRecord, checkSingle, type OutputRecord } from "./record.ts";
import { checkedGenerator, freeMotion, type SignalGenerator } from "./signal_generator.ts";

/** Options of {@link dataDrivenMomentMatching}. */
export interface DataDrivenMomentOptions
  extends MomentEstimateOptions, Omit<FreeResponseOptions, "order"> {
  /** The moments, if they are known, as they must be for an unstable plant. Default: estimated. */
  readonly moments?: ArrayLike<number>;
  /**
   * Whether the plant started at rest. The model then does too, which ties its input vector to the
   * transient and makes it far better between the frequencies. For the ℓ2 loss. Default: false.
   */
  readonly atRest?: boolean;
  /** The transient is fitted up to this time. Default: the whole record. */
  readonly horizon?: number;
  /** The k of a loop u = v − k·y that stabilized the plant, with v from the generator. It is reopened. */
  readonly feedback?: number;
}

/** A model that has a plant's moments, and follows its transient. */
export interface DataDrivenMomentModel {
  /** Its order is the generator's. */
  readonly model: FirstOrderModel;
  /** The state at time 0 from which it follows the record. */
  readonly initialState: Float64Array;
  /** The moments of the record, which are those of the closed loop if there was feedback. */
  readonly moments: Float64Array;
  /** The fit to the transient. Up to the horizon, its errors are exactly those of the model's output. */
  readonly transient: FreeResponseFit;
  /** `"unsettled"` if the record ends before the estimated moments stop changing. */
  readonly status: "converged" | "unsettled";
  /** Whether no pole lies beyond the imaginary axis. */
  readonly stable: boolean;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}

// Singular values of the transient's Hankel matrix below this share are rounding.
const NOT_EXCITED = 1e-10;

function splitRecord(series: Series, generator: SignalGenerator, options: DataDrivenMomentOptions) {
  if (!options.moments) {
    const { moments, transient, change, settledAt } = estimateMoments(series, generator, options);
    return { moments, transient, change: settledAt === undefined ? change : undefined };
  }
  const moments = checkedVector("moments", options.moments, generator.S.rows);
  const steady = multiplyVector(freeMotion(generator.S, generator.initialState, series), moments);
  return { moments, transient: subtractVectors(series.outputs.data, steady) };
}

function warningsOf({ values, status, F }: FreeResponseFit, change: number | undefined): string[] {
  const excited = values?.filter((value) => value > NOT_EXCITED * values[0]).length ?? F.rows;
  return [
    change !== undefined &&
    `The moments still change by ${
      scientific(change)
    } between the last two windows. Record for longer.`,
    excited < F.rows &&
    `The transient shows only ${excited} of the ${F.rows} states, so the other poles are arbitrary.`,
    status === "max_iterations" && "The poles were still moving when the iterations ran out.",
  ].filter((warning) => warning !== false);
}

/**
 * A model of an unknown plant with one input and one output, from its response to a generator's input
 * (Scarciotti, Jiang and Astolfi, 2019). The steady state gives the moments, the transient gives the
 * poles, and the input vector then makes the model interpolate at the generator's frequencies,
 * however poor the poles are. Between them it can be far off, unless the plant starts at rest and
 * `atRest` says so.
 */
export async function dataDrivenMomentMatching(
  record: OutputRecord,
  source: SignalGenerator,
  options: DataDrivenMomentOptions = {},
): Promise<DataDrivenMomentModel> {
  const series = checkedRecord(record),
    generator = checkedGenerator(source),
    order = generator.S.rows;
  checkSingle("outputs", series.outputs.rows);
  const { atRest, loss = "l2", stable = true, maxIterations = 100, signal } = options;
  if (atRest && loss !== "l2") throw new InputError("unsupported", "atRest needs the loss l2.");
  const feedback = checkNumber("feedback", options.feedback ?? 0);
  const horizon = checkPositive("horizon", options.horizon ?? series.times.at(-1)!);
  const times = series.times.filter((time) => time <= horizon);
  if (times.length < 2 * order) {
    const problem = `Order ${order} needs ${
      2 * order
    } samples up to the horizon, but there are ${times.length}.`;
    throw new InputError("invalid_argument", problem);
  }
  const { moments, transient: outputs, change } = splitRecord(series, generator, options);
  if (vectorNorm(outputs) <= 1e-12 * vectorNorm(series.outputs.data)) {
    const problem =
      "The record has no transient. Repeat the experiment from another initial state.";
    throw new InputError("invalid_argument", problem);
  }
  const early = outputs.slice(0, times.length);
  const free = await fitFreeResponse({ times, outputs: early }, { ...options, order });
  const transient = atRest
    ? await fitFromRest({
      times,
      transient: early,
      generator,
      moments,
      stable,
      maxIterations,
      signal,
    }, free)
    : free;
  const { model: { A, B, C }, steadyState } = await imposeMoments(transient, generator, moments);
  const model = new FirstOrderModel({ A: add(A, multiply(B, C), feedback), B, C });
  return {
    model,
    initialState: addVectors(
      transient.initialStates.data,
      multiplyVector(steadyState, generator.initialState),
    ),
    moments,
    transient,
    status: change === undefined ? "converged" : "unsettled",
    stable: stabilityOf(model).verdict !== "unstable",
    warnings: warningsOf(transient, change),
  };
}
