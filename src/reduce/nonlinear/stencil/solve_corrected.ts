import { unlessSingular } from "../../../core/mod.ts";
import {
  add,
  addVectors,
  columnVector,
  type DenseMatrix,
  leastSquares,
  sparseLu,
  SparseMatrix,
  vectorNorm,
} from "../../../linalg/mod.ts";
import type { CorrectedModel } from "./corrected_model.ts";
import { type KnownPart, knownRate } from "./problem.ts";
import type { Frame } from "./runs.ts";

export interface CorrectedSolution {
  readonly z: Float64Array;
  readonly iterations: number;
  /** The last step that was called for, as a fraction of the largest snapshot. */
  readonly step: number;
  readonly residual: number;
}

export const NEWTON_DEFAULTS = { tolerance: 1e-7, maxIterations: 50 } as const;

const LEAST_DAMPING = 1e-4;

/**
 * Minimizes ‖linear part + correction‖ by Gauss–Newton steps, which are halved until it falls. With
 * as many equations as unknowns, that is Newton's method.
 */
export function solveCorrected(
  model: CorrectedModel,
  linear: KnownPart,
  frame: Frame,
  start: Float64Array,
  { tolerance, maxIterations }: Record<keyof typeof NEWTON_DEFAULTS, number> = NEWTON_DEFAULTS,
): CorrectedSolution {
  const evaluate = (z: Float64Array) => {
    const left = addVectors(knownRate(linear, z, frame.input), model.correction(z, frame));
    return { z, left, residual: vectorNorm(left) };
  };
  const descend = (from: typeof point, direction: Float64Array) => {
    for (let damping = 1; damping > LEAST_DAMPING; damping /= 2) {
      const trial = evaluate(addVectors(from.z, direction, -damping));
      if (trial.residual < from.residual) return trial;
    }
  };
  let point = evaluate(start), step = Infinity, iterations = 0;
  while (iterations < maxIterations && step > tolerance && Number.isFinite(point.residual)) {
    iterations++;
    const direction = solveLinear(add(linear.A, model.slopes(point.z, frame)), point.left);
    step = direction ? vectorNorm(direction) / model.scale : Infinity;
    if (!direction || !Number.isFinite(step)) break;
    const next = step <= tolerance
      ? evaluate(addVectors(point.z, direction, -1))
      : descend(point, direction);
    if (!next) break;
    point = next;
  }
  return { z: point.z, iterations, step, residual: point.residual };
}

function solveLinear(J: DenseMatrix | SparseMatrix, b: Float64Array): Float64Array | undefined {
  if (!(J instanceof SparseMatrix)) return leastSquares(J, columnVector(b)).data;
  return unlessSingular(() => {
    using factors = sparseLu(J);
    return factors.solve(columnVector(b)).data;
  });
}
