import { InputError } from "../../core/mod.ts";
import type { ErrorMeasure, FirstOrderModel } from "../../systems/mod.ts";
import { stabilityOf } from "../automatic/report.ts";
import { choose, type Family } from "./candidate.ts";
import { checkedSpectrum, type FrequencyData } from "./frequency/data.ts";
import { fitSeries, fitSpectrum, type NamedMethod, unstableRival } from "./methods.ts";
import { checkedRequest, type FitOptions, type Request } from "./options.ts";
import { explain, warningsOf } from "./report.ts";
import { checkedSeries, type Hold, type TimeData } from "./time/data.ts";
import { checkExcitation, TimeRegression } from "./time/regression.ts";

/** What `fit` achieved. */
export interface Fit {
  /** A real model in continuous time. */
  readonly model: FirstOrderModel;
  /** Its error at the samples, their noise included. */
  readonly error: number;
  /** How that is measured. `"rms"` is ‖y − ŷ‖₂ / ‖y − mean y‖₂, for the worst output. */
  readonly measure: ErrorMeasure | "rms";
  /** `"missed"` if the error is above the tolerance. The model is then the best that was found. */
  readonly status: "met" | "missed";
  /** The error that noise alone causes, if the fit went far enough to meet noise. */
  readonly noiseFloor?: number;
  /** Whether no pole lies beyond the imaginary axis. */
  readonly stable: boolean;
  /** The method that found the poles. */
  readonly method: string;
  /** For time data with inputs: how they were taken to run between samples. */
  readonly hold?: Hold;
  /** The model's state at the first sample, if the experiment did not begin at rest. */
  readonly initialState?: Float64Array;
  /** What must be added to the model's outputs to match the samples, if anything. */
  readonly offsets?: Float64Array;
  /** What was done and why, in sentences. */
  readonly explanation: readonly string[];
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}

/** Checked data, with the ways to fit it. */
interface Job {
  readonly request: Request;
  readonly warnings: readonly string[];
  /** What to try if vector fitting gets stuck. */
  readonly fallback?: NamedMethod;
  run(method: NamedMethod): Promise<Family>;
}

function jobOf(data: FrequencyData | TimeData, options: FitOptions): Job {
  if (typeof data !== "object" || data === null || "frequencies" in data === "times" in data) {
    throw new InputError(
      "invalid_argument",
      "fit needs either { frequencies, responses } or { times, outputs, inputs }.",
    );
  }
  if ("frequencies" in data) {
    const request = checkedRequest("frequency", options), spectrum = checkedSpectrum(data);
    const run = (method: NamedMethod) => fitSpectrum(spectrum, method, request);
    return { request, warnings: spectrum.warnings, fallback: "loewner", run };
  }
  const request = checkedRequest("time", options), series = checkedSeries(data);
  checkExcitation(series);
  const run = (method: NamedMethod) => fitSeries(series, method, request);
  return { request, warnings: [], fallback: series.step > 0 ? "era" : undefined, run };
}

async function bestFamily({ request, fallback, run }: Job): Promise<[NamedMethod, Family]> {
  const method = request.method === "auto" ? "vector-fitting" : request.method;
  const family = await run(method), { error } = family.full;
  const stuck = ["structure", "samples"].includes(family.reference.limit) &&
    error > (request.goal.tolerance ?? 0);
  if (request.method !== "auto" || !stuck || !fallback) return [method, family];
  const other = await run(fallback);
  return other.full.error < error / 2 ? [fallback, other] : [method, family];
}

/**
 * Finds the smallest stable model that it can within a tolerance of measurements, or the most
 * accurate of a given order. The data is a frequency response, or a time series with any inputs.
 *
 * Poles are added until the samples are matched well within the tolerance, or until more would fit
 * only noise; that model is then cut down. If the tolerance is below the noise, the result says so,
 * and follows the signal. A step costs O(samples · poles²) for each of up to nine channels.
 *
 * @example
 * ```ts
 * import { complex } from "@abridge/mor";
 * import { fit } from "@abridge/mor/reduce";
 *
 * const frequencies = [0, 0.1, 0.3, 1, 3, 10];
 * const responses = frequencies.map((w) => complex(1 / (1 + w * w), -w / (1 + w * w)));
 * const { model, error } = await fit({ frequencies, responses }, { tolerance: 1e-6 }); // 1/(s + 1)
 * ```
 */
export async function fit(data: FrequencyData | TimeData, options: FitOptions): Promise<Fit> {
  const job = jobOf(data, options), { request } = job, [method, family] = await bestFamily(job);
  const chosen = await choose(family, request.goal, request), { problem } = family;
  const { error, initialState, offsets } = chosen, inTime = problem instanceof TimeRegression;
  const model = chosen.model.withLabels({ reduction: undefined }), { verdict } = stabilityOf(model);
  const suspect = request.stable && (inTime || family.reference.limit !== "goal");
  const rival = suspect ? await unstableRival(family, request) : undefined;
  request.onProgress?.({ stage: "done", fraction: 1 });
  return {
    model,
    error,
    measure: inTime ? "rms" : request.measure,
    status: error <= (request.goal.tolerance ?? Infinity) ? "met" : "missed",
    noiseFloor: family.reference.limit === "noise" ? family.full.error : undefined,
    stable: verdict === "stable" || verdict === "marginal",
    method,
    hold: inTime && problem.inputs.columns > 0 ? problem.assumptions.hold : undefined,
    initialState,
    offsets,
    explanation: explain(family, chosen),
    warnings: [...job.warnings, ...warningsOf(family, chosen, request, rival)],
  };
}
