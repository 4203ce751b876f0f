// The constrained subproblem, whose constraints give way where the region is too small for them.
import { maxNorm, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import { constraintsAfter, type ConstraintValues, violations } from "../constraints.ts";
import { penaltyModel } from "../penalty_model.ts";
import {
  constraintUnits,
  type ModelStep,
  solveSubproblem,
  type Subproblem,
} from "../subproblem.ts";

export interface ElasticProblem extends Subproblem {
  readonly constraints: ConstraintValues;
  /** What each constraint is divided by, to measure the violation. */
  readonly units: Float64Array;
}

export interface ElasticStep extends ModelStep {
  /** Whether the constraints had to give way. */
  readonly relaxed: boolean;
}

/** The share of the region in which to restore feasibility. The rest is left to the objective. */
const NORMAL_SHARE = 0.8;

/** The 2-norm of the violations, in their units. */
export function infeasibility(constraints: ConstraintValues, units: Float64Array): number {
  return vectorNorm(violations(constraints).map((violation, k) => violation / units[k]));
}

/** The step that leaves the model least infeasible, within a share of the region. */
export async function normalStep(
  { region, model, constraints, units, signal }: ElasticProblem,
  share = 1,
): Promise<ModelStep | undefined> {
  const now = infeasibility(constraints, units);
  const weights = { objective: 0, constraints: units.map((unit) => (unit * now) ** -2) };
  const steps = {
    lower: region.steps.lower.map((limit) => Math.max(limit, -share)),
    upper: region.steps.upper.map((limit) => Math.min(limit, share)),
  };
  const squares = penaltyModel(model, constraints, weights);
  const found = await solveSubproblem({ region, model: squares, steps, signal });
  const change = found && await model.change(found.step);
  return change && { ...found, change, multipliers: scaleVector(units, 0) };
}

/** The constraints, loosened so that a change of the model's outputs just meets them. */
export function loosenedFor(constraints: ConstraintValues, change: Float64Array): ConstraintValues {
  const { values, isEquality } = constraintsAfter(constraints, change);
  const excess = values.map((value, k) => isEquality[k] ? value : Math.max(value, 0));
  return { isEquality, values: constraints.values.map((value, k) => value - excess[k]) };
}

/**
 * Minimizes the model under its constraints. If they cannot be met in the region, each is loosened
 * by what a normal step leaves of its violation (Omojokun, 1989).
 */
export async function elasticStep(problem: ElasticProblem): Promise<ElasticStep | undefined> {
  const { region, model, constraints, units } = problem, now = infeasibility(constraints, units);
  const left = ({ change }: ModelStep) =>
    infeasibility(constraintsAfter(constraints, change), units);
  const jacobian = await model.jacobian(region.origin);
  if (!jacobian) return undefined;
  const reach = constraintUnits(jacobian, constraints.values);
  const near = maxNorm(violations(constraints).map((violation, k) => violation / reach[k])) < 0.1;
  const direct = near ? await solveSubproblem(problem) : undefined;
  if (direct?.feasible || now === 0) return direct && { ...direct, relaxed: false };

  const normal = await normalStep(problem, NORMAL_SHARE);
  if (!normal) return undefined;
  const relaxed = near || left(normal) > 1e-3 * now;
  const loosened = relaxed ? loosenedFor(constraints, normal.change) : constraints;
  const full = await solveSubproblem({ ...problem, constraints: loosened });
  const keepsUp = full && (full.feasible || now - left(full) >= 0.9 * (now - left(normal)));
  return keepsUp ? { ...full, relaxed } : { ...normal, relaxed: true };
}
