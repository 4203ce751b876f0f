import { checkpoint, InputError } from "../../core/mod.ts";
import type { LinearModel, ParametricModel } from "../../systems/mod.ts";
import { UNDAMPED_GAP } from "../automatic/frequency_grid.ts";
import { scientific, stabilityOf } from "../automatic/report.ts";
import { checkedRequest, type ReduceOptions } from "../options.ts";
import type { ParametricReduction } from "../reduce.ts";
import { asFirstOrder, asSecondOrder } from "./companion_form.ts";
import { type Fit, fit } from "./fit.ts";
import { type Setting, settingOf } from "./setting.ts";

/** `reduce` for a parametric model. */
export async function reduceParametric(
  full: ParametricModel,
  options: ReduceOptions,
): Promise<ParametricReduction> {
  const { goal, band: requested, measure, method: named } = checkedRequest(full, options);
  if (named !== "auto") {
    throw new InputError(
      "unsupported",
      `The method ${named} is for ordinary models. Leave it out, or pick a point with .at(…).`,
    );
  }
  if (requested && full.kind === "steady") {
    throw new InputError("invalid_argument", "A steady model has no band.");
  }
  await checkpoint(options, { stage: "scaling", fraction: 0 });
  const { tolerance } = goal, most = goal.order ?? goal.maxOrder;
  const structure = most >= 2 ? asSecondOrder(full) : undefined;
  const setting = settingOf(structure ?? full, requested, measure);
  const maxOrder = structure ? Math.floor(most / 2) : most;
  const found = await fit(setting, { tolerance, maxOrder }, options);

  const { error, factorizations, misses, family: { method } } = found, band = setting.statedBand;
  const { inputNames, outputNames, space } = full;
  const reduction = { method, band, error, measure, fullOrder: full.order };
  const model = (structure ? asFirstOrder(found.model) : found.model)
    .withLabels({ inputNames, outputNames, reduction });
  const unstable = misses.find((miss) => miss.unstable)?.probe.point;
  const missed = tolerance !== undefined && !(error <= tolerance);
  const warnings = [
    missed &&
    `The tolerance ${scientific(tolerance)} was not reached: the error is ${scientific(error)}.`,
    model.order < (goal.order ?? 0) &&
    `The result has order ${model.order}, not ${goal.order}: no more states could be put to use.`,
    unstable &&
    `The result is unstable at ${JSON.stringify(space.named(unstable))}. No stable model was ` +
      "found, which is to be expected if the original is unstable there.",
    misses.some(({ probe }) => probe.undamped.length > 0) &&
    "The band holds undamped resonances, where the response is unbounded. The error leaves out " +
      `${100 * UNDAMPED_GAP}% on either side of each. Add damping for a sharper measure.`,
    ["size", "steps"].includes(found.referenceStop) &&
    `The projection reached its limit of ${found.referenceOrder} vectors, so the error is ` +
      "uncertain. Narrow the ranges or the band, or loosen the tolerance.",
    missed && found.referenceStop === "stagnation" &&
    "More vectors did not improve the projection, so rounding is the likely limit.",
  ].filter((warning) => typeof warning === "string");
  options.onProgress?.({ stage: "done", fraction: 1 });
  return {
    model,
    error,
    worstPoint: space.named(misses[0].probe.point),
    status: missed ? "missed" : "met",
    stable: !unstable,
    unstablePoles: unstable ? stabilityOf(model.at(unstable) as LinearModel).unstablePoles : [],
    method,
    band,
    measure,
    explanation: [
      ...structure ? ["The model is a structure in first-order form, and is reduced as one."] : [],
      ...explain(setting, found),
    ],
    warnings,
    factorizations,
  };
}

function explain({ full, dissipative }: Setting, found: Fit): string[] {
  const { referenceOrder, referenceError, misses, validated } = found;
  const lines = [
    `A greedy search gave a reference of order ${referenceOrder}, with an error of ` +
    `${scientific(referenceError)} in full solves.`,
    `Its dominant subspace was compared with it at ${misses.length} parameter points, and with ` +
    `full solves at ${validated}.`,
  ];
  if (full.kind === "steady" || misses.some(({ unstable }) => unstable)) return lines;
  return [
    ...lines,
    dissipative
      ? "The projection keeps dissipativity, so the result is stable wherever the original has it."
      : "No structure guarantees stability, so it was checked at each of those points.",
  ];
}
