import { checkPositive } from "../../core/mod.ts";
import { addVectors, type DenseMatrix, frobeniusNorm, subtract } from "../../linalg/mod.ts";
import type { Covariance } from "./covariance/types.ts";
import { exactEstimate, type FreePart, regularizedEstimator } from "./estimator.ts";
import { standardForm, type TikhonovPenalty } from "./penalty.ts";
import {
  checkGiven,
  type InversionReport,
  type LinearInverseProblem,
  spectrumWarnings,
  whiten,
  type Whitened,
  whitenedData,
} from "./problem.ts";
import { leadingSpectrum, usualMethod } from "./spectrum/leading_spectrum.ts";
import { DEFAULT_MAX_RANK, type Spectrum, type SpectrumOptions } from "./spectrum/types.ts";
import { weightByQuadrature } from "./weight_by_quadrature.ts";
import {
  checkedRule,
  type Choice,
  chooseWeight,
  type DiscrepancyOptions,
  expand,
  type Expansion,
  type RegularizationRule,
  type Rule,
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

/** The weight, and the directions to solve with. */
interface Plan extends Pick<InversionReport, "status" | "warnings"> {
  readonly weight: number;
  readonly spectrum: Spectrum;
  readonly expansion: Expansion | undefined;
}

const FINE = { status: "converged", warnings: [], expansion: undefined } as const;
const UNSETTLED = {
  status: "not_converged",
  warnings: ["The weight had not settled after maxRank steps. Raise that, or check the noise."],
} as const;
const CURVE_POINTS = 100;
const PRECONDITIONER: SpectrumOptions = { method: "randomized", maxRank: 20 };
/** A singular value below this fraction of the weight passes less than 1% of the data. */
const WELL_DAMPED = 0.1;

/**
 * Minimizes ‖G·x − data‖² + α²·‖R·(x − x₀)‖², with the misfit in units of the noise. x is the
 * minimizer for the reported α whatever the rank; a rule uses the singular values or, for a large
 * problem, Gauss quadrature. Then the cost is some multiple of ‖G‖/α runs of G and Gᵀ.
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
  const data = whitenedData(whitened, problem.data), form = await standardForm(map, problem);
  const { spectrum, weight, expansion, ...plan } = typeof asked === "number"
    ? { ...FINE, weight: asked, spectrum: await preconditioner(whitened, form.prior, options) }
    : await planByRule(whitened, form, data, asked, options);
  const estimator = regularizedEstimator(form.prior, spectrum, weight, form.free);
  const precision = { complete: spectrum.complete, accuracy };
  const { x, warnings } = await exactEstimate(map, estimator, data, precision, options);
  return {
    x: addVectors(whitened.priorMean, x.data),
    weight,
    residualNorm: frobeniusNorm(subtract(await map.apply(x), data)),
    curve: expansion && tradeOffCurve(expansion),
    status: warnings.length > 0 ? "not_converged" : plan.status,
    warnings: [...plan.warnings, ...warnings],
    runs: { ...map.runs },
  };
}

/** Once the weight is known, directions serve only to speed up conjugate gradients. */
function preconditioner(
  { map, accuracy }: Whitened,
  prior: Covariance,
  options: SpectrumOptions,
): Promise<Spectrum> {
  const cheap = (options.method ?? usualMethod(map, prior)) !== "direct";
  const settings = cheap ? { ...options, ...PRECONDITIONER } : options;
  return leadingSpectrum(map, prior, { accuracy }, settings);
}

async function planByRule(
  whitened: Whitened,
  form: { readonly prior: Covariance; readonly free?: FreePart },
  data: DenseMatrix,
  rule: Rule,
  options: SpectrumOptions,
): Promise<Plan> {
  const { map, accuracy } = whitened, { prior, free } = form;
  const verdict = ({ value, warnings }: Choice) =>
    ({
      weight: value,
      warnings,
      status: warnings.length > 0 ? "rule_failed" : "converged",
    }) as const;
  const large = Math.min(map.rows, map.columns) > (options.maxRank ?? DEFAULT_MAX_RANK);
  if (large && options.method === undefined && usualMethod(map, prior) !== "direct") {
    const { choice, expansion, settled } = await weightByQuadrature(map, form, data, rule, options);
    const spectrum = await preconditioner(whitened, prior, options);
    return { ...verdict(choice), ...settled ? {} : UNSETTLED, expansion, spectrum };
  }
  const spectrum = await leadingSpectrum(map, prior, { accuracy }, options);
  const expansion = expand(spectrum, data, free), choice = chooseWeight(expansion, rule, map.rows);
  const plan = { ...verdict(choice), expansion, spectrum }, { status, neglected } = spectrum;
  const enough = plan.status === "converged" && neglected < WELL_DAMPED * plan.weight;
  return status === "converged" || enough
    ? plan
    : { ...plan, status, warnings: spectrumWarnings(spectrum, "the weight is not the rule's") };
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
