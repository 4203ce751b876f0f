import { dot, vectorNorm } from "../../linalg/mod.ts";
import { constraintsAfter, violations } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import type { ElasticProblem } from "../gradient_based/elastic_step.ts";
import type { Plan } from "../gradient_based/strategy.ts";
import type { ModelStep } from "../subproblem.ts";

/** The share of the largest weight that every constraint keeps, in its units. */
const LEAST_SHARE = 0.03;

/**
 * The plan with a merit function that weighs each violation by its own multiplier, if the step
 * descends on that. One price for all would be set by the couplings, whose multipliers are large,
 * and a curved constraint of little worth would then keep the region small.
 */
export function weighedByMultipliers(
  plan: Plan,
  { constraints, units }: ElasticProblem,
  { multipliers, change }: ModelStep,
): Plan {
  const least = LEAST_SHARE * vectorNorm(multipliers.map((each, k) => each * units[k]));
  const weights = multipliers.map((each, k) => 1.5 * Math.abs(each) + least / units[k]);
  const before = dot(weights, violations(constraints));
  const left = dot(weights, violations(constraintsAfter(constraints, change)));
  const predicted = before - left - change[0];
  if (!(least > 0 && left <= 0.01 * before + 1e-3 * predicted && predicted > before / 10)) {
    return plan;
  }
  const merit = (design: Design) => design.value + dot(weights, violations(design.constraints));
  return { ...plan, predicted, merit };
}
