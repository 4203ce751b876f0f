import { maxNorm, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import type { Proposal } from "../../optimize/mod.ts";
import { type LocalModel, modelOfTerms, stackModels } from "../calibration/local_model.ts";
import type { Region } from "../calibration/region.ts";
import type { TaylorCalibration } from "../calibration/taylor_calibration.ts";
import { constraintsAfter, type ConstraintValues, violations } from "../constraints.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { penaltyModel } from "../penalty_model.ts";
import {
  constraintUnits,
  type ModelStep,
  proposalOf,
  solveSubproblem,
  type Subproblem,
} from "../subproblem.ts";
import type { Wall } from "./wall.ts";

/** A step, with all that went into it. */
export interface Plan extends Proposal {
  readonly region: Region;
  readonly calibration: TaylorCalibration;
  /** The calibrated model, and then the cheap constraints. */
  readonly model: LocalModel;
  readonly solution: ModelStep;
  /** The merit function is the value plus the norm of the violations times these weights. */
  readonly penalties: Float64Array;
  /** The deviation of the noise in the Lagrangian. */
  readonly noise: number;
}

/** How much more than the objective the violation counts, while feasibility is out of reach. */
const RESTORATION_PRICE = 100;

function penalty(constraints: ConstraintValues, weights: Float64Array): number {
  return vectorNorm(violations(constraints).map((violation, k) => violation * weights[k]));
}

export function meritOf({ value, constraints }: Design, { penalties }: Plan): number {
  return value + penalty(constraints, penalties);
}

/** Minimizes the calibrated model under all constraints, and sets a merit that the step lowers. */
export async function planStep(
  fidelities: Fidelities,
  region: Region,
  center: Design,
  calibration: TaylorCalibration,
  wall?: Wall,
): Promise<Plan | undefined> {
  const { values, isEquality } = center.constraints, { noise } = calibration;
  const model = fidelities.withCheapConstraints(calibration.model, region, center);
  const tightened = values.map((value, k) => value + (isEquality[k] ? 0 : 2 * (noise[k + 1] ?? 0)));
  const solution = await solveOrRestore(noise.length - 1, {
    region,
    signal: fidelities.options.signal,
    model: wall ? stackModels(model, modelOfTerms([wall])) : model,
    constraints: wall
      ? { values: Float64Array.of(...tightened, wall.atCenter), isEquality: [...isEquality, false] }
      : { values: tightened, isEquality },
  });
  if (!solution) return undefined;
  const { penalties, predicted } = weigh(center.constraints, solution);
  const spread = noise.reduce((sum, each, i) => sum + each * Math.abs(solution.multipliers[i - 1]));
  const proposal = proposalOf(region, solution.step, predicted);
  return { ...proposal, region, calibration, model, solution, penalties, noise: spread };
}

/** Where the region holds no feasible point, the step to the least infeasible one. */
async function solveOrRestore(
  costlyCount: number,
  subproblem: Subproblem & { readonly constraints: ConstraintValues },
): Promise<ModelStep | undefined> {
  const { region, model, constraints } = subproblem, missed = violations(constraints);
  if (maxNorm(missed) === 0) return await solveSubproblem(subproblem);
  const jacobian = await model.jacobian(region.origin);
  if (!jacobian) return undefined;
  const weights = constraintUnits(jacobian, constraints.values).map((unit) => 1 / unit);
  const distance = penalty(constraints, weights), near = distance < 0.1;
  const direct = near ? await solveSubproblem(subproblem) : undefined;
  if (direct?.feasible) return direct;

  // Cheap constraints that hold are kept, since they may be hard ones.
  const kept = missed.every((violation, k) => k < costlyCount || violation * weights[k] < 1e-3);
  const squares = { objective: 0, constraints: weights.map((weight) => weight ** 2) };
  const restored = await solveSubproblem({
    ...subproblem,
    model: penaltyModel(model, constraints, squares),
    firstConstraint: kept ? costlyCount : missed.length,
  });
  const change = restored && await model.change(restored.step);
  if (!change) return undefined;
  const reachable = !near && penalty(constraintsAfter(constraints, change), weights) < 1e-2;
  const full = reachable ? await solveSubproblem(subproblem) : undefined;
  if (full?.feasible) return full;
  const price = RESTORATION_PRICE * (maxNorm(jacobian[0]) || 1) / distance;
  const multipliers = missed.map((violation, k) =>
    price * Math.sign(constraints.values[k]) * violation * weights[k] * weights[k]
  );
  return { step: restored.step, change, jacobian, multipliers, feasible: false };
}

/** Penalties above the multipliers, and high enough that a step towards feasibility pays. */
function weigh(
  constraints: ConstraintValues,
  { jacobian, multipliers, change }: ModelStep,
): { penalties: Float64Array; predicted: number } {
  const units = constraintUnits(jacobian, constraints.values),
    weights = units.map((unit) => 1 / unit);
  const gain = penalty(constraints, weights) -
    penalty(constraintsAfter(constraints, change), weights);
  const least = Math.max(
    maxNorm(jacobian[0]),
    vectorNorm(units.map((unit, k) => unit * multipliers[k])),
    gain > 0 ? change[0] / gain : 0,
  );
  const price = 2 * least || 1;
  return { penalties: scaleVector(weights, price), predicted: price * gain - change[0] };
}
