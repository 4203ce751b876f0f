import {
  AbridgeError,
  bandText,
  checkInteger,
  checkpoint,
  checkPositive,
  InputError,
  isInterruption,
  short,
  type TaskOptions,
} from "../core/mod.ts";
import type { ParametricReduction, Reduction } from "../reduce/mod.ts";
import { type AnyModel, type LinearModel, ParametricModel } from "../systems/mod.ts";
import {
  type Comparison,
  frequencyPlots,
  hankelComparison,
  poleComparison,
  stepComparison,
} from "./comparison.ts";
import type { Plot } from "./plot.ts";
import type { Page } from "./render_page.ts";
import { steadyPlots } from "./steady_comparison.ts";

/** Options of {@link reductionReport}. */
export interface ReportOptions extends TaskOptions {
  /** The heading, such as the name of the model. */
  readonly title?: string;
  /** The tolerance that was asked for, which is drawn beside the error. */
  readonly tolerance?: number;
  /**
   * At how many frequencies the full model is solved. Default: at some hundreds up to order 3000,
   * and beyond that at 60 to 8, the fewer the larger it is.
   */
  readonly samples?: number;
}

const PARTS = [
  ["frequency response", frequencyPlots],
  ["Hankel singular values", hankelComparison],
  ["poles", poleComparison],
  ["step response", stepComparison],
] as const;

interface Drawing {
  readonly plots: readonly Plot[];
  readonly notes: readonly string[];
}

function factsOf(
  full: AnyModel,
  reduction: Reduction<AnyModel>,
  tolerance?: number,
): Page["facts"] {
  const { model, error, measure, status, band, stable, method } = reduction;
  const ports = (count: number, names?: readonly string[]) => names?.join(", ") ?? String(count);
  const verdict = tolerance === undefined ? "" : `; the tolerance ${short(tolerance)} is ${status}`;
  return [
    ["Order", `${model.order}, from ${full.order} (${model.kind})`],
    ["Error", `${short(error)} (${measure})${verdict}`],
    ...model.kind === "steady"
      ? []
      : [["Band", bandText(band)], ["Stable", stable ? "yes" : "no"]] as const,
    ["Method", method],
    ["Inputs", ports(full.inputs, full.inputNames)],
    ["Outputs", ports(full.outputs, full.outputNames)],
  ];
}

/**
 * Compares the result of `reduce` with the full model: the error, singular values, Bode plots,
 * Hankel singular values, poles and step response, with what was done and why. A plot that this
 * model does not have is left out, and a note says why. A parametric model is shown at the point of
 * its largest error.
 *
 * @example
 * ```ts
 * import { reduce } from "@abridge/mor";
 * import { galleryModel } from "@abridge/mor/gallery";
 * import { reductionReport, renderPage } from "@abridge/mor/report";
 *
 * const full = galleryModel("heat", { size: 60 }), tolerance = 1e-3;
 * const page = await reductionReport(full, await reduce(full, { tolerance }), { tolerance });
 * const html = renderPage(page);
 * ```
 */
export async function reductionReport(
  full: AnyModel,
  reduction: Reduction<AnyModel>,
  options: ReportOptions = {},
): Promise<Page> {
  const { model } = reduction, { title = "Model reduction", tolerance, samples } = options;
  const alike = full instanceof ParametricModel === model instanceof ParametricModel;
  if (!alike || model?.inputs !== full.inputs || model.outputs !== full.outputs) {
    throw new InputError("shape_mismatch", "The second argument must be a reduction of the first.");
  }
  if (tolerance !== undefined) checkPositive("tolerance", tolerance);
  if (samples !== undefined) checkInteger("samples", samples, 6);
  const { plots, notes } = full instanceof ParametricModel
    ? await drawParametric(full, reduction as ParametricReduction, options)
    : await drawAll({ ...options, full, reduction: reduction as Reduction });
  return {
    title,
    facts: factsOf(full, reduction, tolerance),
    warnings: [...full.warnings, ...reduction.warnings],
    notes: [...reduction.explanation, ...notes],
    plots,
  };
}

async function drawAll(comparison: Comparison): Promise<Drawing> {
  const plots: Plot[] = [], notes: string[] = [];
  for (const [name, draw] of PARTS) {
    await checkpoint(comparison, { stage: `report: ${name}` });
    try {
      plots.push(...await draw(comparison));
    } catch (error) {
      const expected = error instanceof AbridgeError && error.code !== "internal";
      if (!expected || isInterruption(error)) throw error;
      notes.push(`There is no plot of the ${name}. ${error.message}`);
    }
  }
  return { plots, notes };
}

async function drawParametric(
  full: ParametricModel,
  reduction: ParametricReduction,
  options: ReportOptions,
): Promise<Drawing> {
  const { worstPoint } = reduction,
    at = (model: ParametricModel) => model.at(worstPoint) as LinearModel;
  const { plots, notes } = full.kind === "steady"
    ? { plots: await steadyPlots(full, reduction, options), notes: [] }
    : await drawAll({
      ...options,
      full: at(full),
      reduction: { ...reduction, model: at(reduction.model) },
    });
  const values = Object.entries(worstPoint).map(([name, value]) => `${name} = ${short(value)}`);
  return {
    plots,
    notes: [`The plots are at the worst point found: ${values.join(", ")}.`, ...notes],
  };
}
