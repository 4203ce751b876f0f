// The work of sweeps, as functions of plain data.
import type { Job } from "../../core/mod.ts";
import type { Scalar } from "../../linalg/mod.ts";
import { type PlainModel, unpackModel } from "./plain_model.ts";

/** The coefficients' values at one point, and the Laplace variable. */
export interface PlainPoint {
  readonly coefficients: Float64Array;
  readonly s: Scalar;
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

/** The library's own functions that it hands to an executor, by name. Every worker serves them. */
export const LIBRARY_JOBS: Readonly<Record<string, Job<never, unknown>>> = {
  parametricResponses,
  parametricStates,
};
