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
import type { Reduction } from "../reduce/mod.ts";
import type { LinearModel } from "../systems/mod.ts";
import { frequencyPlots, hankelComparison, poleComparison, stepComparison } from "./comparison.ts";
import type { Plot } from "./plot.ts";
import type { Page } from "./render_page.ts";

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

function factsOf(full: LinearModel, reduction: Reduction, tolerance?: number): Page["facts"] {
  const { model, error, measure, status, band, stable, method } = reduction;
  const ports = (count: number, names?: readonly string[]) => names?.join(", ") ?? String(count);
  const verdict = tolerance === undefined ? "" : `; the tolerance ${short(tolerance)} is ${status}`;
  return [
    ["Order", `${model.order}, from ${full.order} (${model.kind})`],
    ["Error", `${short(error)} (${measure})${verdict}`],
    ["Band", bandText(band)],
    ["Stable", stable ? "yes" : "no"],
    ["Method", method],
    ["Inputs", ports(full.inputs, full.inputNames)],
    ["Outputs", ports(full.outputs, full.outputNames)],
  ];
}

/**
 * Compares the result of `reduce` with the full model: the error, singular values, Bode plots,
 * Hankel singular values, poles and step response, with what was done and why. A plot that this
 * model does not have is left out, and a note says why.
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
  full: LinearModel,
  reduction: Reduction,
  options: ReportOptions = {},
): Promise<Page> {
  const { model } = reduction, { title = "Model reduction", tolerance, samples } = options;
  if (model?.inputs !== full.inputs || model.outputs !== full.outputs) {
    throw new InputError("shape_mismatch", "The second argument must be a reduction of the first.");
  }
  if (tolerance !== undefined) checkPositive("tolerance", tolerance);
  if (samples !== undefined) checkInteger("samples", samples, 6);
  const plots: Plot[] = [], notes = [...reduction.explanation];
  for (const [name, draw] of PARTS) {
    await checkpoint(options, { stage: `report: ${name}` });
    try {
      plots.push(...await draw({ ...options, full, reduction }));
    } catch (error) {
      const expected = error instanceof AbridgeError && error.code !== "internal";
      if (!expected || isInterruption(error)) throw error;
      notes.push(`There is no plot of the ${name}. ${error.message}`);
    }
  }
  const warnings = [...full.warnings, ...reduction.warnings];
  return { title, facts: factsOf(full, reduction, tolerance), warnings, notes, plots };
}
