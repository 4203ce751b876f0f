import { checkPositive } from "../../core/mod.ts";
import { addVectors, frobeniusNorm, subtract } from "../../linalg/mod.ts";
import { exactEstimate, regularizedEstimator } from "./estimator.ts";
import { standardForm, type TikhonovPenalty } from "./penalty.ts";
import {
  checkGiven,
  type InversionReport,
  type LinearInverseProblem,
  spectrumWarnings,
  whiten,
  whitenedData,
} from "./problem.ts";
import { leadingSpectrum, usualMethod } from "./spectrum/leading_spectrum.ts";
import type { SpectrumOptions } from "./spectrum/types.ts";
import {
  checkedRule,
  chooseWeight,
  type DiscrepancyOptions,
  expand,
  type Expansion,
  type RegularizationRule,
  tikhonovPoint,
} from "./weight_rules.ts";

/** Options of {@link tikhonov}. */
export interface TikhonovOptions extends SpectrumOptions, DiscrepancyOptions {
  /** α, or the rule that chooses it. Default: `"discrepancy"` if the noise is known, else `"gcv"`. */
  readonly weight?: number | RegularizationRule;
}

/** How the fit trades against the penalty, at weights that span the singular values. */
export interface TradeOffCurve {
  /** The weights, rising. */
  readonly weights: Float64Array;
  /** ‖G·x − data‖ at each, in units of the noise. */
  readonly residualNorms: Float64Array;
  /** ‖R·(x − x₀)‖ at each. */
  readonly penaltyNorms: Float64Array;
  /** The generalized cross-validation error at each. */
  readonly gcv: Float64Array;
}

/** The result of {@link tikhonov}. */
export interface TikhonovSolution extends InversionReport {
  /** The minimizer. */
  readonly x: Float64Array;
  /** The α that it belongs to. */
  readonly weight: number;
  /** ‖G·x − data‖, in units of the noise. */
  readonly residualNorm: number;
  /** The L-curve, if a rule chose the weight. */
  readonly curve?: TradeOffCurve;
}

const CURVE_POINTS = 100;
/** With a given weight, the directions serve only to precondition. */
const PRECONDITIONER: SpectrumOptions = { method: "randomized", maxRank: 20 };
/** A singular value below this fraction of the weight passes less than 1% of the data. */
const WELL_DAMPED = 0.1;

/**
 * Minimizes ‖G·x − data‖² + α²·‖R·(x − x₀)‖², with the misfit in units of the noise. x is the
 * minimizer for the reported α whatever the rank; a rule needs the singular values down to α.
 *
 * @example
 * ```ts
 * import { tikhonov } from "@abridge/mor/infer";
 *
 * const problem = { forward: [[1, 1], [1, 1.001], [1, 0.999]], data: [2.1, 1.9, 2], noise: 0.01 };
 * const { x, weight } = await tikhonov(problem); // by the discrepancy principle
 * ```
 */
export async function tikhonov(
  problem: LinearInverseProblem & TikhonovPenalty,
  options: TikhonovOptions = {},
): Promise<TikhonovSolution> {
  checkGiven(problem, "forward", "data");
  const asked = typeof options.weight === "number"
    ? checkPositive("weight", options.weight)
    : checkedRule("weight", options.weight, problem, options);
  const whitened = await whiten(problem, options), { map, accuracy } = whitened;
  const data = whitenedData(whitened, problem.data), given = typeof asked === "number";
  const { prior, free } = await standardForm(map, problem);
  const cheaply = given && usualMethod(map, prior) !== "direct" ? PRECONDITIONER : {};
  const spectrum = await leadingSpectrum(map, prior, { accuracy }, {
    ...cheaply,
    ...options,
  });
  const expansion = expand(spectrum, data, free), { complete } = spectrum;
  const choice = given ? { value: asked, warnings: [] } : chooseWeight(expansion, asked, map.rows);

  const weight = choice.value, estimator = regularizedEstimator(prior, spectrum, weight, free);
  const { x, warnings } = await exactEstimate(
    map,
    estimator,
    data,
    { complete, accuracy },
    options,
  );
  const enough = given ||
    spectrum.neglected < WELL_DAMPED * weight && choice.warnings.length === 0;
  const status = warnings.length > 0 ? "not_converged" : enough ? "converged" : spectrum.status;
  return {
    x: addVectors(whitened.priorMean, x.data),
    weight,
    residualNorm: frobeniusNorm(subtract(await map.apply(x), data)),
    curve: given ? undefined : tradeOffCurve(expansion),
    status: status === "converged" && choice.warnings.length > 0 ? "rule_failed" : status,
    warnings: [
      ...enough ? [] : spectrumWarnings(spectrum, "the weight is only roughly the rule's"),
      ...choice.warnings,
      ...warnings,
    ],
    runs: { ...map.runs },
  };
}

function tradeOffCurve(expansion: Expansion): TradeOffCurve {
  const { values } = expansion, low = (values.at(-1) ?? 1) / 10, high = (values[0] ?? 1) * 10;
  const weights = new Float64Array(CURVE_POINTS)
    .map((_, k) => low * (high / low) ** (k / (CURVE_POINTS - 1)));
  const points = Array.from(weights, (weight) => tikhonovPoint(expansion, weight));
  return {
    weights,
    residualNorms: Float64Array.from(points, ({ misfit }) => Math.sqrt(misfit)),
    penaltyNorms: Float64Array.from(points, ({ penalty }) => Math.sqrt(penalty)),
    gcv: Float64Array.from(points, ({ gcv }) => gcv),
  };
}
