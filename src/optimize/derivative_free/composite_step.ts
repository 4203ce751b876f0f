import {
  add,
  addVectors,
  distance,
  dot,
  fromColumns,
  identity,
  multiplyVector,
  outerProduct,
  scaleVector,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { Box } from "../box.ts";
import { ballStep, type Face, facesOf } from "./ball_step.ts";
import { movedTo, type Quadratic } from "./quadratic.ts";

/** The problem as the models see it, in steps from the centre. */
export interface ModelProblem {
  readonly objective: Quadratic;
  /** The inequalities, and then the equalities. */
  readonly constraints: readonly Quadratic[];
  readonly inequalities: number;
  /** What makes the constraints' violations comparable. */
  readonly weights: Float64Array;
  readonly room: Box;
  /** Further limits on the step, which the centre satisfies. */
  readonly walls: readonly Face[];
}

/** A weighted constraint to first order: value + gradientᵀs. */
interface Linear {
  readonly value: number;
  readonly gradient: Float64Array;
  readonly equality: boolean;
}

const MOST_PASSES = 3;
/** The share of the radius that the move towards feasibility may take. */
const NORMAL_SHARE = 0.8;

/**
 * Candidate steps, from a few passes of sequential quadratic programming on the models. Each pass
 * lowers the violation and then the Lagrangian (Omojokun, 1989), and corrects for the constraints'
 * curvature. The multipliers are those of the weighted constraints.
 */
export function compositeSteps(
  problem: ModelProblem,
  radius: number,
  firstMultipliers: Float64Array,
): { steps: Float64Array[]; multipliers: Float64Array } {
  const { objective, constraints, weights } = problem, steps: Float64Array[] = [];
  const fixed = [...facesOf(problem.room, 2 * radius), ...problem.walls];
  let multipliers = firstMultipliers, s: Float64Array = new Float64Array(objective.gradient.length);
  if (constraints.length === 0) {
    return { steps: [ballStep(objective, radius, fixed).step], multipliers };
  }
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const linear = linearized(problem, s).map((c) => ({
      ...c,
      value: c.value - dot(c.gradient, s),
    }));
    const normal = normalStep(linear, NORMAL_SHARE * radius, fixed);
    const hessian = constraints.reduce(
      (sum, c, i) => multipliers[i] ? add(sum, c.hessian, weights[i] * multipliers[i]) : sum,
      objective.hessian,
    );
    const gradient = addVectors(movedTo(objective, s).gradient, multiplyVector(hessian, s), -1);
    const faces = linear.map((c) => faceOf(c, normal));
    const all = [...fixed, ...faces.filter((face) => face !== undefined)];
    const found = ballStep({ value: 0, gradient, hessian }, radius, all, normal);
    multipliers = Float64Array.from(
      faces,
      (face, i) => face ? (found.multipliers.get(face) ?? 0) / vectorNorm(linear[i].gradient) : 0,
    );
    const previous = s;
    s = corrected(problem, found.step, radius, fixed);
    steps.push(found.step, s);
    if (distance(s, previous) <= 0.01 * vectorNorm(s)) break;
  }
  return { steps, multipliers };
}

function linearized(
  { constraints, weights, inequalities }: ModelProblem,
  s: Float64Array,
): Linear[] {
  return constraints.map((constraint, i) => {
    const { value, gradient } = movedTo(constraint, s), weight = weights[i];
    return {
      value: weight * value,
      gradient: scaleVector(gradient, weight),
      equality: i >= inequalities,
    };
  });
}

/** The face that keeps a constraint satisfied, or no more violated than it is at s. */
function faceOf({ value, gradient, equality }: Linear, s: Float64Array): Face | undefined {
  const length = vectorNorm(gradient), reached = dot(gradient, s);
  if (!(length > 1e-12)) return undefined;
  const limit = (equality ? reached : Math.max(reached, -value)) / length;
  return { normal: scaleVector(gradient, 1 / length), limit, equality };
}

/** The short step that minimizes the squared violations, and violates nothing that holds. */
function normalStep(linear: readonly Linear[], radius: number, fixed: readonly Face[]) {
  const n = linear[0].gradient.length;
  let s: Float64Array = new Float64Array(n), before: readonly Linear[] = [];
  // Least squares treats a violated inequality as an equality, so it is redone as those drop out.
  for (let round = 0; round < 4 && radius > 0; round++) {
    const violated = linear.filter((c) =>
      c.equality || c.value + dot(c.gradient, s) > 1e-9 * radius
    );
    if (violated.length === 0 || violated.length === before.length) break;
    const A = fromColumns(violated.map(({ gradient }) => gradient));
    const hessian = add(outerProduct(A, A), identity(n), 1e-12 * dot(A.data, A.data));
    const gradient = multiplyVector(A, violated.map(({ value }) => value));
    const kept = linear.flatMap((c) => violated.includes(c) ? [] : faceOf(c, s) ?? []);
    s = ballStep({ value: 0, gradient, hessian }, radius, [...fixed, ...kept], s).step;
    before = violated;
  }
  return s;
}

/** The step moved back to the curved constraints, unless it is too far from them for that. */
function corrected(problem: ModelProblem, s: Float64Array, radius: number, fixed: readonly Face[]) {
  const shifted = fixed.map(({ normal, limit }) => ({ normal, limit: limit - dot(normal, s) }));
  const reach = Math.min(vectorNorm(s), radius) / 2;
  const correction = normalStep(linearized(problem, s), reach, shifted);
  return vectorNorm(correction) < 0.99 * reach ? addVectors(s, correction) : s;
}
