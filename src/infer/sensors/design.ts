// From a user's placement problem to what the criterion needs.
import {
  type Bounds,
  checkChoice,
  checkedBounds,
  checkPositive,
  InputError,
} from "../../core/mod.ts";
import {
  type DenseMatrix,
  type MatrixLike,
  scaleDiagonally,
  sparseIdentity,
  transpose,
} from "../../linalg/mod.ts";
import { checkAdjoint } from "../linear/adjoint_mismatch.ts";
import { matrixAction } from "../linear/covariance/explicit.ts";
import { covarianceOfFactor } from "../linear/covariance/from_parts.ts";
import { toCovariance } from "../linear/covariance/to_covariance.ts";
import type { Covariance, CovarianceInput } from "../linear/covariance/types.ts";
import { type BlockMap, finiteMatrix, type LinearMap, toBlockMap } from "../linear/linear_map.ts";
import { checkGiven, spectrumWarnings } from "../linear/problem.ts";
import { leadingSpectrum } from "../linear/spectrum/leading_spectrum.ts";
import type { Spectrum, SpectrumOptions } from "../linear/spectrum/types.ts";
import type { Design, DesignCriterion, Instruments } from "./criterion.ts";
import {
  checkedBasis,
  checkedDynamics,
  checkedSteps,
  type Dynamics,
  type Readout,
  steppedOutputs,
  trajectoryMap,
} from "./dynamics.ts";
import type { Sensor } from "./sensor.ts";

/** Sensors of one kind, and where they may stand. */
export interface SensorSetup {
  /** How a sensor reads the full state. */
  readonly sensor: Sensor;
  /** The variance of a reading, for all sensors or for each. Readings have independent noise. */
  readonly noise: number | ArrayLike<number>;
  /** The box of one sensor's position. */
  readonly bounds: Bounds;
  /** At most zero where a sensor may stand, and rising away from there, like a signed distance. */
  readonly region?: (position: Float64Array) => number;
}

/** Where sensors should stand to predict something. Without `step`, the state does not move. */
export interface PlacementProblem extends SensorSetup, Partial<Dynamics> {
  /** The steps at which the sensors are read. A number T stands for 0, 1, …, T. Default: 0. */
  readonly steps?: number | ArrayLike<number>;
  /** The covariance of the full initial state. */
  readonly prior: CovarianceInput;
  /** What is to be predicted. */
  readonly goal: Readout;
}

/** What makes one placement better than another. */
export interface CriterionOptions extends SpectrumOptions {
  /** Default: `"E"`. */
  readonly criterion?: DesignCriterion;
  /** Combinations of predictions with under this share of the top prior variance are ignored. Default: 1e-10. */
  readonly goalTolerance?: number;
}

const DIFFERENCE_STEP = 1e-6;

export async function checkedInstruments(
  setup: SensorSetup,
  { step, basis }: { readonly step: LinearMap; readonly basis: DenseMatrix | undefined },
  steps: Int32Array,
  options: SpectrumOptions,
): Promise<Instruments> {
  const { sensor, noise } = setup, { lower, upper } = checkedBounds(setup.bounds, { finite: true });
  const dynamics = checkedDynamics(step, basis, options);
  await checkAdjoint(dynamics.step, options);
  const differenceSteps = lower.map((low, d) => DIFFERENCE_STEP * (upper[d] - low || 1));
  return { ...dynamics, sensor, noise, steps, differenceSteps };
}

/** With z standard normal, the stepped state is root·z, and explains lift·z of the full state. */
export async function splitPrior(
  prior: Covariance,
  basis: MatrixLike | undefined,
  { signal }: SpectrumOptions,
): Promise<{ root: DenseMatrix; lift: DenseMatrix }> {
  const restriction = toBlockMap("basis", transpose(basis ?? sparseIdentity(prior.size)));
  const options = { method: "direct", signal } as const;
  const { U, values, directions } = await leadingSpectrum(restriction, prior, {}, options);
  return { root: scaleDiagonally(U, { columns: values }), lift: directions };
}

export function covarianceOfRoot(root: DenseMatrix): Covariance {
  return covarianceOfFactor("prior", root.rows, matrixAction(root));
}

export function goalMap(instruments: Instruments, goal: Readout): BlockMap {
  checkGiven(goal, "outputs", "steps");
  const C = steppedOutputs(instruments, goal.outputs);
  return trajectoryMap(instruments.step, C, checkedSteps(goal.steps));
}

export async function designOf(
  instruments: Instruments,
  prior: Covariance,
  prediction: BlockMap,
  options: CriterionOptions,
): Promise<Design> {
  const criterion = checkChoice("criterion", options.criterion ?? "E", ["A", "D", "E"] as const);
  const relative = Math.sqrt(checkPositive("goalTolerance", options.goalTolerance ?? 1e-10));
  const cutoff = { relative, accuracy: relative / 100 };
  const goal = await leadingSpectrum(prediction, prior, cutoff, options);
  if (goal.values.length > 0) return { ...instruments, prior, goal, criterion };
  throw new InputError("invalid_argument", "The goal is certain already, so no placement is best.");
}

export function goalWarnings(goal: Spectrum): string[] {
  return spectrumWarnings(goal, "the criterion covers only part of the goal");
}

export async function prepareDesign(
  problem: PlacementProblem,
  options: CriterionOptions,
): Promise<Design> {
  checkGiven(problem, "sensor", "noise", "bounds", "prior", "goal");
  checkGiven(problem.goal, "outputs", "steps");
  const basis = checkedBasis(problem.basis), steps = checkedSteps(problem.steps ?? 0);
  const step = problem.step ??
    sparseIdentity(basis?.columns ?? finiteMatrix("outputs", problem.goal.outputs).columns);
  const instruments = await checkedInstruments(problem, { step, basis }, steps, options);
  const full = toCovariance(problem.prior, { size: instruments.size, name: "prior" });
  const prior = basis ? covarianceOfRoot((await splitPrior(full, basis, options)).root) : full;
  return await designOf(instruments, prior, goalMap(instruments, problem.goal), options);
}
