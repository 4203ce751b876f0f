import { addVectors, dot } from "../../linalg/mod.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import { constraintsAfter } from "../constraints.ts";
import {
  type ElasticProblem,
  elasticStep,
  infeasibility,
  normalStep,
} from "../gradient_based/elastic_step.ts";
import { penaltyModel } from "../penalty_model.ts";
import { type ModelStep, solveSubproblem } from "../subproblem.ts";

/**
 * A normal step sₙ lowers the model's violation v as far as it can. The full step then lowers the
 * objective under v(s)² ≤ v(0)² − η·(v(0)² − v(sₙ)²), where η is `restoration`.
 */
export async function compositeStep(
  problem: ElasticProblem,
  restoration = 1,
): Promise<ModelStep | undefined> {
  const { model, constraints, units } = problem, now = infeasibility(constraints, units);
  const restored = await elasticStep(problem);
  // A bound of zero would leave the squared constraint without a gradient.
  const normal = restored && restoration < 1 && now > 0 && await normalStep(problem);
  if (!normal) return restored;
  const left = ({ change }: ModelStep) =>
    infeasibility(constraintsAfter(constraints, change), units) ** 2;
  const bound = now ** 2 - restoration * (now ** 2 - left(normal));
  const weights = { objective: 0, constraints: units.map((unit) => 2 / unit ** 2) };
  const inside = left(restored) <= bound ? restored : { ...restored, ...stepOf(normal) };
  const eased = await solveSubproblem({
    ...problem,
    model: underOneConstraint(model, penaltyModel(model, constraints, weights)),
    constraints: { values: Float64Array.of(now ** 2 - bound), isEquality: [false] },
    start: inside.step,
  });
  const change = eased && await model.change(eased.step);
  const found = change && { ...restored, step: eased.step, change };
  return found && left(found) <= 1.01 * bound && change[0] < inside.change[0] ? found : inside;
}

const stepOf = ({ step, change }: ModelStep) => ({ step, change });

/** The first output of each model. */
function underOneConstraint(objective: LocalModel, constraint: LocalModel): LocalModel {
  return {
    async change(step) {
      const a = await objective.change(step), b = await constraint.change(step);
      return a && b && Float64Array.of(a[0], b[0]);
    },
    async jacobian(step) {
      const a = await objective.jacobian(step), b = await constraint.jacobian(step);
      return a && b && [a[0], b[0]];
    },
  };
}

/**
 * The Gauss–Newton form of a model whose gradients at the centre are `rows`: each constraint gives
 * way to its tangent. Its curvature, times its multiplier, goes to the objective, as in SQP.
 */
export function withTangents(
  model: LocalModel,
  rows: readonly Float64Array[],
  multipliers: Float64Array,
): LocalModel {
  const tangents = rows.slice(1);
  return {
    async change(step) {
      const change = await model.change(step), linear = tangents.map((row) => dot(row, step));
      return change && Float64Array.of(
        multipliers.reduce(
          (sum, weight, k) => sum + weight * (change[k + 1] - linear[k]),
          change[0],
        ),
        ...linear,
      );
    },
    async jacobian(step) {
      const there = await model.jacobian(step);
      return there && [
        multipliers.reduce(
          (sum, weight, k) =>
            addVectors(addVectors(sum, there[k + 1], weight), tangents[k], -weight),
          there[0],
        ),
        ...tangents,
      ];
    },
  };
}
