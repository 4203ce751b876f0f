// Linear fits in the ℓ1 and ℓ∞ norms, as linear programs. Only the samples that decide the fit enter
// a program; the others join when a solution shows that they matter.
import { NumericalError } from "../../../core/mod.ts";
import {
  addVectors,
  columnNorms,
  type DenseMatrix,
  maxNorm,
  multiplyVector,
  scaleVector,
  subtractVectors,
  transpose,
} from "../../../linalg/mod.ts";

export type PolyhedralNorm = "l1" | "linf";

export function normOf(norm: PolyhedralNorm, values: Float64Array): number {
  return norm === "linf"
    ? maxNorm(values)
    : values.reduce((sum, value) => sum + Math.abs(value), 0);
}

type Column = [constraint: number, coefficient: number][];

const COST = -1, SLACK = 1e-7, MOST_ROUNDS = 200;
// The samples that enter a program at a time, for each unknown.
const BATCH = 4;

/**
 * The x, at most `limits[2j]` up and `limits[2j + 1]` down in entry j, that minimizes the norm of b − A·x over the `active` rows. For ℓ1, the other
 * rows count with the sign of their b. Each unknown is the difference of two that are not negative,
 * and the errors' sizes are counted from those at x = 0, so that the program starts out feasible.
 */
async function solveProgram(
  norm: PolyhedralNorm,
  A: DenseMatrix,
  b: Float64Array,
  limits: Float64Array,
  active: readonly number[],
): Promise<Float64Array> {
  const { solve } = await import("npm:yalps@^0.6.4");
  const signs = b.map((value) => value < 0 ? -1 : 1), peak = maxNorm(b);
  const sides = norm === "l1" ? [1] : [1, -1];
  const rows = active.flatMap((i) => sides.map((side) => ({ i, sign: side * signs[i] })));
  const slopes = multiplyVector(A, signs, { transposed: true });
  // In ℓ1, |e| = s·e + 2·max(−s·e, 0) for the sign s. In ℓ∞, ±e ≤ peak − gain.
  const room = rows.map(({ i, sign }) => norm === "l1" ? Math.abs(b[i]) : peak + sign * b[i]);
  // At an optimum many rows have no room, and the simplex method cycles unless ties are broken.
  room.forEach((_, row) => room[row] += SLACK * (1 + Math.sin(row) / 2));
  const unknowns = [...slopes.keys()].flatMap((j) =>
    [1, -1].map((direction, side): Column => [
      ...rows.map(({ i, sign }, row): Column[0] => [row, direction * sign * A.get(i, j)]),
      [rows.length + 2 * j + side, 1],
      [COST, norm === "l1" ? -direction * slopes[j] : 0],
    ])
  );
  const slacks: Column[] = norm === "l1"
    ? rows.map((_, row) => [[row, -1], [COST, 2]])
    : [[...rows.map((_, row): Column[0] => [row, 1]), [COST, -1]]];
  const { status, variables } = solve({
    direction: "minimize",
    objective: COST,
    constraints: [...room, ...limits].map((max, row) => [row, { max }] as const),
    variables: [...unknowns, ...slacks].map((column, k) => [k, column] as const),
  }, { precision: 1e-9, maxPivots: 30 * (rows.length + unknowns.length) });
  if (status !== "optimal") {
    throw new NumericalError(
      "no_convergence",
      `The linear program of an ${norm} fit ended as ${status}.`,
    );
  }
  const x = new Float64Array(A.columns);
  for (const [k, value] of variables) if (k < unknowns.length) x[k >> 1] += k % 2 ? -value : value;
  return x;
}

/** The t in [0, 1] that minimizes ‖b − t·change‖₁: a weighted median. */
function bestFraction(b: Float64Array, change: Float64Array): number {
  let slope = b.reduce((sum, value, i) => sum + (value < 0 ? change[i] : -change[i]), 0);
  const crossings = [...b.keys()].filter((i) => b[i] < 0 ? change[i] < b[i] : change[i] > b[i])
    .sort((i, j) => b[i] / change[i] - b[j] / change[j]);
  const turn = crossings.find((i) => (slope += 2 * Math.abs(change[i])) >= 0);
  return turn === undefined ? 1 : b[turn] / change[turn];
}

/** Steps towards the optimum for the errors that the shortest moves would change in sign. */
async function leastAbsolute(
  A: DenseMatrix,
  b: Float64Array,
  box: Float64Array,
): Promise<Float64Array> {
  let x: Float64Array = new Float64Array(A.columns), errors = b;
  const reach = columnNorms(transpose(A));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const distances = errors.map((error, i) => Math.abs(error) / (reach[i] || Number.MIN_VALUE));
    const active = [...b.keys()].sort((i, j) => distances[i] - distances[j]).slice(
      0,
      BATCH * A.columns,
    );
    const limits = box.map((limit, k) => Math.max(limit + (k % 2 ? x[k >> 1] : -x[k >> 1]), 0));
    const step = await solveProgram("l1", A, errors, limits, active),
      change = multiplyVector(A, step);
    const fraction = bestFraction(errors, change), next = addVectors(errors, change, -fraction);
    if (!(normOf("l1", next) < (1 - SLACK) * normOf("l1", errors))) break;
    [x, errors] = [addVectors(x, step, fraction), next];
  }
  return x;
}

/** Solves for the largest errors, and adds those that the solution makes larger still. */
async function leastMaximum(
  A: DenseMatrix,
  b: Float64Array,
  box: Float64Array,
): Promise<Float64Array> {
  const active: number[] = [];
  let x: Float64Array = new Float64Array(A.columns);
  for (;;) {
    const sizes = subtractVectors(b, multiplyVector(A, x)).map(Math.abs);
    const level = maxNorm(active.map((i) => sizes[i])) + SLACK;
    const wanted = [...b.keys()].filter((i) => sizes[i] > level).sort((i, j) =>
      sizes[j] - sizes[i]
    );
    if (wanted.length === 0) return x;
    active.push(...wanted.slice(0, BATCH * A.columns));
    x = await solveProgram("linf", A, b, box, active);
  }
}

/** The x with |xⱼ| ≤ `limits[j]` that minimizes ‖b − A·x‖. Columns should have norms near 1. */
export async function linearFit(
  norm: PolyhedralNorm,
  A: DenseMatrix,
  target: Float64Array,
  limits: Float64Array,
): Promise<Float64Array> {
  const unit = normOf(norm, target) / (norm === "l1" ? target.length : 1);
  if (unit === 0) return new Float64Array(A.columns);
  const box = Float64Array.from({ length: 2 * A.columns }, (_, k) => limits[k >> 1] / unit);
  const x = await (norm === "l1" ? leastAbsolute : leastMaximum)(
    A,
    scaleVector(target, 1 / unit),
    box,
  );
  return scaleVector(x, unit);
}
