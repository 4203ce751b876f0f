// The work of sweeps, as functions of plain data.
import type { Job } from "../../core/mod.ts";
import type { Scalar } from "../../linalg/mod.ts";
import type { LinearModel } from "../models/mod.ts";
import { simulate, type SimulateOptions, type Simulation } from "../simulation/mod.ts";
import { type PlainModel, unpackModel } from "./plain_model.ts";
import { parametricTrajectories } from "./trajectory_job.ts";

/** The coefficients' values at one point, and the Laplace variable. */
export interface PlainPoint {
  readonly coefficients: Float64Array;
  readonly s: Scalar;
}

/** A simulation with the entries of its matrices. */
export interface PlainSimulation extends Omit<Simulation, "outputs" | "states"> {
  readonly outputs: Float64Array;
  readonly states?: Float64Array;
}

/** The entries of the complex H(s, p) at each point. */
export function parametricResponses(
  plain: PlainModel,
  points: readonly PlainPoint[],
): Float64Array[] {
  const model = unpackModel(plain);
  return points.map(({ coefficients, s }) => model.response(coefficients, s).data);
}

/** The entries of the real or complex state, or dual state, at each point. */
export function parametricStates(
  plain: PlainModel,
  points: readonly PlainPoint[],
  dual: boolean,
): Float64Array[] {
  const model = unpackModel(plain);
  return points.map(({ coefficients, s }) => model.solve(coefficients, { s, dual }).data);
}

/** The time response at each point. */
export async function parametricSimulations(
  plain: PlainModel,
  points: readonly PlainPoint[],
  options: SimulateOptions,
): Promise<PlainSimulation[]> {
  const model = unpackModel(plain), results: PlainSimulation[] = [];
  for (const { coefficients } of points) {
    const { outputs, states, ...rest } = await simulate(
      model.at(coefficients) as LinearModel,
      options,
    );
    results.push({ ...rest, outputs: outputs.data, states: states?.data });
  }
  return results;
}

/** The library's own functions that it hands to an executor, by name. Every worker serves them. */
export const LIBRARY_JOBS: Readonly<Record<string, Job<never, unknown>>> = {
  parametricResponses,
  parametricSimulations,
  parametricStates,
  parametricTrajectories,
};
