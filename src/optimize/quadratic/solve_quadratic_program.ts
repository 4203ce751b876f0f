import { type Bounds, checkPositive, InputError, NumericalError } from "../../core/mod.ts";
import {
  checkedVector,
  checkFinite,
  type DenseMatrix,
  dot,
  formatShape,
  type MatrixLike,
  maxNorm,
  multiplyVector,
  scaleVector,
  subtractVectors,
  symmetricPart,
  toDense,
  vectorNorm,
} from "../../linalg/mod.ts";
import { boxOf, stepToBoundary } from "../box.ts";
import { jacobianReader } from "../evaluation/readers.ts";
import type { JacobianLike } from "../problem.ts";
import type { Iterate, Multipliers } from "../result.ts";
import { violationOf } from "../run.ts";
import {
  type ConvexProgram,
  type ConvexSolution,
  inverseFactor,
  type LinearConstraint,
  solveConvexProgram,
} from "./dual_active_set.ts";

/** Minimize ½ xᵀ·hessian·x + gradient·x. Each constraint is given by its value and slope at 0. */
export interface QuadraticProgram {
  /** Positive semidefinite. Only its symmetric part matters. */
  readonly hessian: MatrixLike;
  /** The linear term. */
  readonly gradient: ArrayLike<number>;
  /** c in c + A·x ≤ 0. */
  readonly inequalities?: ArrayLike<number>;
  /** A in c + A·x ≤ 0. */
  readonly inequalityJacobian?: JacobianLike;
  /** c in c + A·x = 0. */
  readonly equalities?: ArrayLike<number>;
  /** A in c + A·x = 0. */
  readonly equalityJacobian?: JacobianLike;
  /** Bounds on x, which always hold. */
  readonly bounds?: Bounds;
}

/** Options of {@link solveQuadraticProgram}. */
export interface QuadraticProgramOptions {
  /** Makes the constraints elastic: each unit of violation adds this much to the objective. */
  readonly penalty?: number;
}

/** The solution of a quadratic program. Its `value` leaves out the penalty. */
export interface QuadraticProgramResult extends Iterate {
  /** An elastic program is never "infeasible": look at `violation`. */
  readonly status: "converged" | "infeasible" | "unbounded" | "max_iterations";
  /** The multipliers at `x`. */
  readonly multipliers: Required<Multipliers>;
}

type Solution = Omit<ConvexSolution, "status"> & Pick<QuadraticProgramResult, "status">;

/**
 * Solves a dense convex quadratic program by the dual active-set method of Goldfarb and Idnani
 * (1983), in O(n³) for n variables. It needs no feasible start, and constraints may repeat each
 * other. A singular Hessian takes a few proximal steps, each of that cost.
 */
export function solveQuadraticProgram(
  program: QuadraticProgram,
  { penalty = Infinity }: QuadraticProgramOptions = {},
): QuadraticProgramResult {
  if (penalty !== Infinity) checkPositive("penalty", penalty);
  const gradient = checkedVector("gradient", program.gradient), n = gradient.length;
  const given = toDense(program.hessian, "hessian");
  if (given.rows !== n || given.columns !== n) {
    const message = `hessian is ${formatShape(given)}, but gradient has ${n} entries.`;
    throw new InputError("shape_mismatch", message);
  }
  checkFinite("hessian", given);
  const H = symmetricPart(given), box = boxOf(program.bounds, n);
  const inequalities = constraintsOf(program, false, penalty);
  const equalities = constraintsOf(program, true, penalty);
  const data = { gradient, box, constraints: [...inequalities, ...equalities] };
  const factor = inverseFactor(H, 1e-11);
  const { status, x, multipliers, boundMultipliers } = factor
    ? solveConvexProgram({ ...data, factor })
    : solveSemidefinite(H, data);
  const residual = ({ row, constant }: LinearConstraint): number => constant + dot(row, x);
  return {
    x,
    value: dot(gradient, x) + dot(x, multiplyVector(H, x)) / 2,
    violation: violationOf(inequalities.map(residual), equalities.map(residual)),
    status,
    multipliers: {
      inequalities: multipliers.slice(0, inequalities.length),
      equalities: multipliers.slice(inequalities.length),
      bounds: boundMultipliers,
    },
  };
}

function constraintsOf(
  program: QuadraticProgram,
  equality: boolean,
  penalty: number,
): LinearConstraint[] {
  const name = equality ? "equalities" : "inequalities";
  const jacobian = equality ? "equalityJacobian" : "inequalityJacobian";
  const constants = checkedVector(name, program[name] ?? []);
  const rows = jacobianReader(program.gradient.length)(program[jacobian] ?? [], jacobian);
  if (!rows) throw new InputError("not_finite", `${jacobian} has an entry that is not finite.`);
  if (rows.length !== constants.length) {
    const message = `${jacobian} has ${rows.length} rows for ${constants.length} ${name}.`;
    throw new InputError("shape_mismatch", message);
  }
  return rows.map((row, k) => ({ row, constant: constants[k], equality, penalty }));
}

/** Proximal steps: each adds a small multiple of ‖x − previous‖², which vanishes at the solution. */
function solveSemidefinite(H: DenseMatrix, data: Omit<ConvexProgram, "factor">): Solution {
  const { gradient } = data, size = maxNorm(H.data) || maxNorm(gradient) || 1;
  const units = gradient.map((_, i) => H.get(i, i) > 1e-14 * size ? H.get(i, i) : size);
  let center: Float64Array = new Float64Array(gradient.length);
  for (let round = 1;; round++) {
    // A large shift rounds less, and a small one travels farther.
    const shifts = scaleVector(units, Math.max(1e-4 / 100 ** Math.floor(round / 6), 1e-12));
    const factor = shiftedFactor(H, shifts);
    const pulled = gradient.map((entry, i) => entry - shifts[i] * center[i]);
    const solution = solveConvexProgram({ ...data, factor, gradient: pulled });
    const step = subtractVectors(solution.x, center);
    const pull = maxNorm(step.map((entry, i) => entry * shifts[i]));
    const forces = maxNorm(pulled) + size * maxNorm(solution.x) * 1e-3;
    if (solution.status !== "converged" || pull <= 1e-13 * forces) return solution;
    if (round > 1 && isEndlessDescent(H, data, step)) return { ...solution, status: "unbounded" };
    if (round === 200) return { ...solution, status: "max_iterations" };
    center = solution.x;
  }
}

function shiftedFactor(H: DenseMatrix, shifts: Float64Array): DenseMatrix {
  const shifted = H.clone();
  shifts.forEach((shift, i) => shifted.set(i, i, H.get(i, i) + shift));
  const factor = inverseFactor(shifted, 0);
  if (factor) return factor;
  throw new NumericalError(
    "not_positive_definite",
    "hessian has a negative eigenvalue. For a program that is not convex, use minimizeSqp.",
  );
}

function isEndlessDescent(
  H: DenseMatrix,
  { gradient, constraints, box }: Omit<ConvexProgram, "factor">,
  step: Float64Array,
): boolean {
  const length = vectorNorm(step), noise = 1e-12 * length;
  const direction = step.map((entry) => Math.abs(entry) > noise ? entry : 0);
  if (maxNorm(multiplyVector(H, step)) > noise * maxNorm(H.data)) return false;
  const anywhere = box.lower.map((bound, i) => Math.min(Math.max(0, bound), box.upper[i]));
  if (stepToBoundary(box, anywhere, direction) < Infinity) return false;
  let slope = dot(gradient, step);
  for (const { row, equality, penalty } of constraints) {
    const growth = equality ? Math.abs(dot(row, step)) : dot(row, step);
    if (growth > noise * vectorNorm(row)) slope += penalty * growth;
  }
  return slope < 0;
}
