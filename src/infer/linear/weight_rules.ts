// Choosing how much to regularize, from the singular values and the data's coordinates alone.
import { checkChoice, checkPositive, InputError } from "../../core/mod.ts";
import { type DenseMatrix, frobeniusNorm, innerProduct } from "../../linalg/mod.ts";
import { lessAlong } from "./blocks.ts";
import type { FreePart } from "./estimator.ts";
import type { LinearObservation } from "./problem.ts";
import type { Spectrum } from "./spectrum/types.ts";

/**
 * `"discrepancy"` fits the data no closer than the noise (Morozov, 1966). `"gcv"` minimizes the
 * generalized cross-validation error (Golub, Heath and Wahba, 1979). `"l-curve"` takes the corner
 * of log ‖x‖ against log ‖residual‖ (Hansen and O'Leary, 1993).
 */
export type RegularizationRule = "discrepancy" | "gcv" | "l-curve";

/** The option of the discrepancy principle. */
export interface DiscrepancyOptions {
  /** The residual norm to reach. Default: √(number of data), the expected one if `noise` is right. */
  readonly targetResidual?: number;
}

/** The data in the singular basis. */
export interface Expansion {
  readonly values: Float64Array;
  readonly coordinates: Float64Array;
  /** How many singular values each of `values` stands for. Default: 1. */
  readonly multiplicities?: Float64Array;
  /** The squared norm of what no direction fits. */
  readonly unfitted: number;
  /** The number of data, less the number of directions. */
  readonly spare: number;
}

export interface Choice {
  readonly value: number;
  readonly warnings: string[];
}

export type Rule =
  | { readonly name: "discrepancy"; readonly target: (count: number) => number }
  | { readonly name: "gcv" | "l-curve" };

const GRID = 200;
const ZOOMS = 4;
/** How far beyond the singular values a weight is sought. */
const MARGIN = 1e3;

export function checkedRule(
  option: string,
  given: string | undefined,
  { noise }: LinearObservation,
  { targetResidual }: DiscrepancyOptions,
): Rule {
  const knowsNoise = noise !== undefined || targetResidual !== undefined;
  const usual = knowsNoise ? "discrepancy" : "gcv";
  const name = checkChoice(option, given ?? usual, ["discrepancy", "gcv", "l-curve"] as const);
  if (name !== "discrepancy") return { name };
  if (!knowsNoise) {
    throw new InputError(
      "invalid_argument",
      "The discrepancy principle needs the problem's noise, or the option targetResidual.",
    );
  }
  if (targetResidual !== undefined) checkPositive("targetResidual", targetResidual);
  return { name, target: (count) => targetResidual ?? Math.sqrt(count) };
}

export function expand({ U, values }: Spectrum, data: DenseMatrix, free?: FreePart): Expansion {
  const rest = free ? lessAlong(free.U, data) : data;
  return {
    values,
    coordinates: innerProduct(U, rest).data,
    unfitted: frobeniusNorm(lessAlong(U, rest)) ** 2,
    spare: U.rows - U.columns - (free?.U.columns ?? 0),
  };
}

/** The squared norms of the residual and the solution at a weight, and what the rules need. */
export function tikhonovPoint(
  { values, coordinates, multiplicities, unfitted, spare }: Expansion,
  weight: number,
): { misfit: number; penalty: number; gcv: number; curvature: number } {
  // `size` is weight² times the penalty, and `slope` its share that the weight damps, so that the
  // curvature comes out of quantities with the data's units only.
  let misfit = unfitted, size = 0, slope = 0, freedom = spare;
  values.forEach((value, k) => {
    const damped = 1 / (1 + (value / weight) ** 2), passed = 1 / (1 + (weight / value) ** 2);
    const square = coordinates[k] ** 2;
    misfit += damped * damped * square;
    size += passed * damped * square;
    slope += 2 * passed * damped * damped * square;
    freedom += damped * (multiplicities?.[k] ?? 1);
  });
  const both = Math.hypot(misfit, size), [a, b] = [misfit / both, size / both];
  const curvature = a * b * (a * size / slope - a - b);
  return { misfit, penalty: size / weight ** 2, gcv: misfit / freedom ** 2, curvature };
}

/** The least of a function of the weight, on ever finer logarithmic grids. */
function search(cost: (weight: number) => number, low: number, high: number): number {
  let best = low;
  for (let zoom = 0; zoom < ZOOMS; zoom++) {
    const ratio = (high / low) ** (1 / GRID);
    let least = Infinity;
    for (let k = 0; k <= GRID; k++) {
      const weight = low * ratio ** k, value = cost(weight);
      if (value < least) [best, least] = [weight, value];
    }
    [low, high] = [Math.max(low, best / ratio), Math.min(high, best * ratio)];
  }
  return best;
}

function unreachable(target: number, least: number): string {
  return `No fit has a residual as small as ${target.toPrecision(3)}; the least is ` +
    `${least.toPrecision(3)}. The noise is understated, or the model is wrong.`;
}

export function chooseWeight(expansion: Expansion, rule: Rule, count: number): Choice {
  const { values } = expansion, at = (weight: number) => tikhonovPoint(expansion, weight);
  if (values.length === 0) return { value: 1, warnings: [] };
  if (rule.name === "discrepancy") return discrepancyWeight(expansion, rule.target(count));
  const margin = rule.name === "gcv" ? MARGIN : 1;
  const low = values.at(-1)! / margin, high = values[0] * margin;
  const cost = (weight: number) => rule.name === "gcv" ? at(weight).gcv : -at(weight).curvature;
  const value = search(cost, low, high);
  const found = value > 1.001 * low && value < high / 1.001 &&
    (rule.name === "gcv" || cost(value) < 0);
  const failure = rule.name === "gcv"
    ? "Cross-validation has no minimum"
    : "The L-curve has no corner";
  const warning = `${failure} for weights from ${low.toPrecision(2)} to ${high.toPrecision(2)}.`;
  return { value, warnings: found ? [] : [warning] };
}

function discrepancyWeight(expansion: Expansion, target: number): Choice {
  const residual = (weight: number) => Math.sqrt(tikhonovPoint(expansion, weight).misfit);
  const { values, unfitted } = expansion;
  if (Math.sqrt(unfitted) >= target) {
    // The closest fit would be all noise, so cross-validation stands in.
    const { value } = chooseWeight(expansion, { name: "gcv" }, 0);
    const warning = `${unreachable(target, Math.sqrt(unfitted))} Cross-validation chose instead.`;
    return { value, warnings: [warning] };
  }
  let low = values.at(-1)! / MARGIN ** 3, high = values[0] * MARGIN ** 3;
  while (high / low > 1 + 1e-13) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (residual(middle) > target) high = middle;
    else low = middle;
  }
  return { value: low, warnings: [] };
}

/** The squared residual norm of a truncated SVD at each rank from 0. */
export function misfitsByRank({ coordinates, unfitted }: Expansion): Float64Array {
  const misfits = new Float64Array(coordinates.length + 1).fill(unfitted);
  for (let k = coordinates.length - 1; k >= 0; k--) {
    misfits[k] = misfits[k + 1] + coordinates[k] ** 2;
  }
  return misfits;
}

export function chooseRank(expansion: Expansion, rule: Rule, count: number): Choice {
  if (rule.name === "l-curve") {
    const { value: weight, warnings } = chooseWeight(expansion, rule, count);
    return { value: expansion.values.filter((value) => value >= weight).length, warnings };
  }
  const misfits = misfitsByRank(expansion), warnings = [];
  if (rule.name === "discrepancy") {
    const target = rule.target(count), rank = misfits.findIndex((misfit) => misfit <= target ** 2);
    if (rank >= 0) return { value: rank, warnings: [] };
    const least = Math.sqrt(expansion.unfitted);
    warnings.push(`${unreachable(target, least)} Cross-validation chose instead.`);
  }
  const errors = misfits.slice(0, count).map((misfit, rank) => misfit / (count - rank) ** 2);
  return { value: errors.indexOf(errors.reduce((a, b) => Math.min(a, b))), warnings };
}
