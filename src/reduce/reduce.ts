import { checkpoint, NumericalError } from "../core/mod.ts";
import type { Complex } from "../linalg/mod.ts";
import {
  type AnyModel,
  type Band,
  equilibrate,
  type ErrorMeasure,
  isRational,
  type LinearModel,
  ParametricModel,
} from "../systems/mod.ts";
import { compressToOrder, compressToTolerance } from "./automatic/compress.ts";
import { type ContinuousView, continuousView } from "./automatic/continuous_view.ts";
import type { NamedFamily } from "./automatic/order_search.ts";
import { centreOf } from "./automatic/reference.ts";
import { ReferenceSource } from "./automatic/reference_source.ts";
import {
  explain,
  measurementWarnings,
  scientific,
  stabilityOf,
  stabilityWarnings,
} from "./automatic/report.ts";
import { NAMED_METHODS } from "./methods.ts";
import { checkedRequest, type ReduceOptions } from "./options.ts";

/** What `reduce` achieved. */
export interface Reduction<M extends AnyModel = LinearModel> {
  /** The reduced model. */
  readonly model: M;
  /** Its error in the band: an estimate that full solves have checked, and not a bound. */
  readonly error: number;
  /** `"missed"` if the error is above the tolerance. The model is then the best that was found. */
  readonly status: "met" | "missed";
  /** Whether no pole lies beyond the imaginary axis, or the unit circle. Poles on it are allowed. */
  readonly stable: boolean;
  /** The poles that do. */
  readonly unstablePoles: readonly Complex[];
  /** The method that gave the model. */
  readonly method: string;
  /** The band on which the error was measured, in rad/s. */
  readonly band: Band;
  /** How it was measured. */
  readonly measure: ErrorMeasure;
  /** What was done and why, in sentences. */
  readonly explanation: readonly string[];
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
  /** How often the full model was factored to build and check the reference for the error. */
  readonly factorizations: number;
}

/** What `reduce` achieved for a parametric model. Its error and stability hold over the whole box. */
export interface ParametricReduction<M extends ParametricModel = ParametricModel>
  extends Reduction<M> {
  /** The values of the parameters at which the largest error was found. */
  readonly worstPoint: Readonly<Record<string, number>>;
}

/**
 * Finds the smallest model that it can within a tolerance, or the most accurate of a given order.
 * The error is max ‖H − Hr‖₂ / max ‖H‖₂ over s = iω in the band.
 *
 * The result has the kind of the original. A stable model gives a stable one, a passive model a
 * passive one, and symmetric definite second-order matrices stay so. Unstable and marginal poles
 * are kept. A large model costs some tens of sparse factorizations, and more for each few
 * resonances in the band.
 *
 * @example
 * ```ts
 * import { reduce } from "@abridge/mor";
 * import { galleryModel } from "@abridge/mor/gallery";
 *
 * const { model, error } = await reduce(galleryModel("heat", { size: 2000 }), { tolerance: 1e-4 });
 * ```
 */
export function reduce<M extends LinearModel>(
  model: M,
  options: ReduceOptions & { readonly method?: "auto" },
): Promise<Reduction<M>>;
/** With a method named, the result has the kind that this method gives. */
export function reduce(model: LinearModel, options: ReduceOptions): Promise<Reduction>;
/**
 * One small parametric model for the whole box. The error is the largest over the box, each point's
 * being relative to its own peak. A greedy search over parameters and frequency builds a reference,
 * whose dominant subspace is then checked by full solves at fresh points and corners.
 */
export function reduce<M extends ParametricModel>(
  model: M,
  options: ReduceOptions,
): Promise<ParametricReduction<M>>;
/** The result is parametric if the original is. */
export function reduce(model: AnyModel, options: ReduceOptions): Promise<Reduction<AnyModel>>;
export async function reduce(full: AnyModel, options: ReduceOptions): Promise<Reduction<AnyModel>> {
  if (!(full instanceof ParametricModel)) return reduceOrdinary(full, options);
  const { reduceParametric } = await import("./parametric/reduce_parametric.ts");
  return reduceParametric(full, options);
}

async function reduceOrdinary(full: LinearModel, options: ReduceOptions): Promise<Reduction> {
  const { goal, band: requested, measure, method } = checkedRequest(full, options);
  await checkpoint(options, { stage: "scaling", fraction: 0 });
  const view = continuousView(full, requested), automatic = method === "auto";
  // At frequencies far above the poles, every model looks well scaled.
  const scaled = equilibrate(view.model, Math.min(centreOf(view.band), 1e4 * view.band[0])).model
    .withLabels({ inputNames: undefined, outputNames: undefined });
  using source = new ReferenceSource(scaled, { band: view.band, measure });
  const chosen = await namedFamily(method, full, view, options);
  const outcome = goal.order === undefined
    ? await compressToTolerance(source, chosen, goal, options)
    : await compressToOrder(source, chosen, goal.order, options);
  if (!outcome) {
    throw new NumericalError(
      "unsolvable",
      `No model of order ${
        goal.order ?? `up to ${Math.min(goal.maxOrder, full.order)}`
      } could be ` +
        "made that keeps the unstable poles and is otherwise stable. Allow a higher order.",
    );
  }

  const { error } = outcome, band = view.originalBand, { inputNames, outputNames } = full;
  const reduction = { method: outcome.method, band, error, measure, fullOrder: full.order };
  const model = view.fromView(outcome.model).withLabels({ inputNames, outputNames, reduction });
  const { verdict, unstablePoles } = stabilityOf(model);
  const missed = goal.tolerance !== undefined && !(error <= goal.tolerance);
  const warnings = [
    ...missed
      ? [
        `The tolerance ${scientific(goal.tolerance)} was not reached: the error is ${
          scientific(error)
        }.`,
      ]
      : [],
    ...model.order < (goal.order ?? 0)
      ? [
        `The result has order ${model.order}, not ${goal.order}: no more states could be put to use.`,
      ]
      : [],
    ...stabilityWarnings(verdict, unstablePoles, automatic && isRational(model), band),
    ...measurementWarnings(source),
  ];
  options.onProgress?.({ stage: "done", fraction: 1 });
  return {
    model,
    error,
    status: missed ? "missed" : "met",
    stable: verdict === "stable" || verdict === "marginal",
    unstablePoles,
    method: outcome.method,
    band,
    measure,
    explanation: explain(source, outcome, automatic),
    warnings,
    factorizations: source.solves.factorizations,
  };
}

async function namedFamily(
  name: string,
  full: LinearModel,
  view: ContinuousView,
  { signal, onProgress }: ReduceOptions,
): Promise<NamedFamily | undefined> {
  const method = NAMED_METHODS.find((candidate) => candidate.name === name);
  if (!method) return undefined;
  const [low, high] = view.originalBand, band: Band = [low || view.band[0], high];
  const family = await method.prepare(full, { band, signal, onProgress });
  const members = new Map<number, LinearModel | undefined>();
  return {
    name,
    largestOrder: family.largestOrder,
    async at(order) {
      if (!members.has(order)) members.set(order, await family.at(order));
      const member = members.get(order);
      return member && view.toView(member);
    },
  };
}
