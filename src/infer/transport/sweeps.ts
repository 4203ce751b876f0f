// Forward and adjoint passes over a transport model, in its own coordinates.
import { checkNumber, checkpoint, InputError, NumericalError } from "../../core/mod.ts";
import {
  add,
  DenseMatrix,
  joinColumns,
  maxNorm,
  type RealMatrix,
  toDense,
  transpose,
} from "../../linalg/mod.ts";
import { checkedSteps } from "../sensors/dynamics.ts";
import { CrankNicolson } from "./crank_nicolson.ts";
import type { FlowOperator } from "./flow_operator.ts";
import type { ReleaseOptions } from "./types.ts";

export interface Equations {
  readonly mass: RealMatrix;
  readonly operator: FlowOperator;
  readonly outputs: RealMatrix;
  readonly timeStep: number;
  readonly steps: number;
}

export function checkedReadings({ steps }: Equations, options: ReleaseOptions): Int32Array {
  const readings = checkedSteps(options.readings ?? steps);
  if (readings.at(-1)! <= steps) return readings;
  throw new InputError(
    "invalid_argument",
    `There is a reading at step ${readings.at(-1)}, but the model has only ${steps} steps.`,
  );
}

/** g(tₖ₋₁) + g(tₖ). */
function releaseBefore(step: number, timeStep: number, { release }: ReleaseOptions): number {
  const at = (time: number) => release ? checkNumber(`release(${time})`, release(time)) : 1;
  return at((step - 1) * timeStep) + at(step * timeStep);
}

function bounded(X: DenseMatrix, step: number): DenseMatrix {
  if (maxNorm(X.data) < 1e150) return X;
  throw new NumericalError("unstable", `The transport model has blown up by step ${step}.`);
}

/** What `read` makes of the states at each reading. They have a column for each load. */
export async function forwardSweep<T>(
  equations: Equations,
  loads: DenseMatrix,
  start: DenseMatrix,
  options: ReleaseOptions,
  read: (X: DenseMatrix) => T,
): Promise<T[]> {
  const { mass, operator, timeStep } = equations, readings = checkedReadings(equations, options);
  using scheme = new CrankNicolson(mass, operator, timeStep);
  const results: T[] = [];
  for (let step = 0, X = start; results.length < readings.length; step++) {
    if (step > 0) {
      const right = add(
        scheme.explicit(step - 1, X),
        loads,
        releaseBefore(step, timeStep, options),
      );
      X = bounded(scheme.implicit(step, right), step);
      await checkpoint(options, { stage: "stepping", fraction: step / readings.at(-1)! });
    }
    if (step === readings[results.length]) results.push(read(X));
  }
  return results;
}

/** The gradients of the readings, as columns, by the load and by the initial state. */
export async function adjointSweep(
  equations: Equations,
  options: ReleaseOptions,
): Promise<{ byLoad: DenseMatrix; byStart: DenseMatrix }> {
  const { mass, operator, timeStep } = equations, readings = checkedReadings(equations, options);
  using scheme = new CrankNicolson(mass, operator, timeStep);
  const sensors = toDense(transpose(equations.outputs)), last = readings.at(-1)!;
  let byState = sensors, byLoad = new DenseMatrix(sensors.rows, sensors.columns);
  for (let step = last, next = readings.length - 2; step > 0; step--) {
    const Z = bounded(scheme.implicit(step, byState, true), step);
    const weight = releaseBefore(step, timeStep, options);
    if (weight !== 0) byLoad = add(byLoad, Z, weight);
    byState = scheme.explicit(step - 1, Z, true);
    if (step - 1 === readings[next]) {
      next--;
      byState = joinColumns([sensors, byState]);
      byLoad = joinColumns([new DenseMatrix(sensors.rows, sensors.columns), byLoad]);
    }
    await checkpoint(options, { stage: "stepping back", fraction: 1 - (step - 1) / last });
  }
  return { byLoad, byStart: byState };
}
