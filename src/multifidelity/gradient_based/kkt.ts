import { diagonal, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import {
  type Box,
  type OptimalityTest,
  type Outcome,
  solveQuadraticProgram,
} from "../../optimize/mod.ts";
import type { Design } from "../fidelities.ts";
import { combineRows } from "./smooth_function.ts";

export type KktReport = Required<Pick<Outcome, "multipliers" | "optimality">>;

/**
 * The multipliers of a feasible design, and the residual of the first-order conditions with them.
 * They are those of a steepest-descent step under the linearized constraints, so that no model has
 * a say in whether the search has converged. `rows` holds the objective's gradient first.
 */
export function kktReport(
  { x, constraints: { values, isEquality } }: Design,
  rows: readonly Float64Array[],
  box: Box,
  test: OptimalityTest,
): KktReport {
  const indices = [...values.keys()];
  const inequalities = indices.filter((k) => !isEquality[k]);
  const equalities = indices.filter((k) => isEquality[k]);
  const sizes = x.map((_, i) => test.sizeOf(x, i) || 1), weights = new Float64Array(values.length);
  const scaled = rows.map((row) => row.map((slope, i) => slope * sizes[i]));
  const norms = scaled.map((row) => vectorNorm(row) || 1);
  const unitRow = (k: number) => scaleVector(scaled[k + 1], 1 / norms[k + 1]);
  if (values.length > 0) {
    const room = (bounds: Float64Array) => bounds.map((bound, i) => (bound - x[i]) / sizes[i]);
    const { multipliers } = solveQuadraticProgram({
      hessian: diagonal(x.map(() => 1)),
      gradient: unitRow(-1),
      inequalities: inequalities.map((k) => Math.min(values[k], 0) / norms[k + 1]),
      inequalityJacobian: inequalities.map(unitRow),
      equalities: equalities.map(() => 0),
      equalityJacobian: equalities.map(unitRow),
      bounds: { lower: room(box.lower), upper: room(box.upper) },
    }, { penalty: 1e8 });
    const found = [...multipliers.inequalities, ...multipliers.equalities];
    [...inequalities, ...equalities].forEach((k, j) =>
      weights[k] = found[j] * norms[0] / norms[k + 1]
    );
  }
  const gradient = combineRows(rows, [1, ...weights]);
  return {
    optimality: values.reduce(
      (largest, value, k) => Math.max(largest, Math.abs(value * weights[k])),
      test.residual(x, gradient),
    ),
    multipliers: {
      inequalities: Float64Array.from(inequalities, (k) => weights[k]),
      equalities: Float64Array.from(equalities, (k) => weights[k]),
      bounds: test.boundMultipliers(x, gradient),
    },
  };
}
