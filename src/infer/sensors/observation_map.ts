import type { ExecutorOptions } from "../../core/mod.ts";
import {
  checkSameRows,
  type DenseMatrix,
  innerProduct,
  type MatrixLike,
  multiply,
  toDense,
  transpose,
} from "../../linalg/mod.ts";
import { type AdjointOptions, checkAdjoint } from "../linear/adjoint_mismatch.ts";
import { type LinearMap, mapOfBlocks, type MatrixFreeMap } from "../linear/linear_map.ts";
import { checkGiven } from "../linear/problem.ts";
import {
  checkedBasis,
  checkedDynamics,
  checkedSteps,
  type Dynamics,
  type Readout,
  steppedOutputs,
  trajectoryColumns,
  trajectoryMap,
} from "./dynamics.ts";

function prepare(problem: Dynamics & Readout, options: ExecutorOptions) {
  checkGiven(problem, "step", "outputs", "steps");
  const dynamics = checkedDynamics(problem.step, checkedBasis(problem.basis), options);
  const C = steppedOutputs(dynamics, problem.outputs);
  return { ...dynamics, C, steps: checkedSteps(problem.steps) };
}

/**
 * The map G = [C·Φᵏ] from the full initial state to the outputs at the given steps; for a reduced
 * model, [C·V·Φᵣᵏ·Vᵀ]. A product costs one simulation, and one with Gᵀ one adjoint simulation.
 *
 * @example
 * ```ts
 * import { observationMap } from "@abridge/mor/infer";
 *
 * const G = observationMap({ step: [[0.5, 1], [0, 0.5]], outputs: [[1, 0]], steps: 2 });
 * await G.apply(Float64Array.of(0, 1)); // 0, 1, 1
 * ```
 */
export function observationMap(
  problem: Dynamics & Readout,
  options: ExecutorOptions = {},
): Required<MatrixFreeMap> {
  const { step, basis, size, C, steps } = prepare(problem, options);
  const { rows, apply, adjoint } = trajectoryMap(step, C, steps);
  return mapOfBlocks(
    { rows, columns: size },
    (X) => apply(basis ? innerProduct(basis, X) : X),
    async (Y) => basis ? multiply(basis, await adjoint(Y)) : await adjoint(Y),
  );
}

/** The matrix of {@link observationMap}. It costs one adjoint simulation for each output. */
export async function observationMatrix(
  problem: Dynamics & Readout,
  options: ExecutorOptions & AdjointOptions = {},
): Promise<DenseMatrix> {
  const { step, basis, C, steps } = prepare(problem, options);
  await checkAdjoint(step, options);
  const columns = await trajectoryColumns(step, toDense(transpose(C)), steps);
  return transpose(basis ? multiply(basis, columns) : columns);
}

/** VᵀΦV: the reduced step of dynamics that have no matrices to project. */
export async function projectStep(
  step: LinearMap,
  basis: MatrixLike,
  options: ExecutorOptions = {},
): Promise<DenseMatrix> {
  checkGiven({ step, basis }, "step", "basis");
  const V = checkedBasis(basis)!, full = checkedDynamics(step, undefined, options).step;
  checkSameRows("basis", V, "step", full);
  return innerProduct(V, await full.apply(V));
}
