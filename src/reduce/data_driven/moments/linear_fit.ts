// Linear fits in the ℓ1 and ℓ∞ norms, as linear programs. Only the samples that decide the fit enter
// a program; the others join when a solution shows that they matter.
import { NumericalError } from "../../../core/mod.ts";
import { type DenseMatrix, maxNorm, multiplyVector, subtractVectors } from "../../../linalg/mod.ts";

export type PolyhedralNorm = "l1" | "linf";

export function normOf(norm: PolyhedralNorm, values: Float64Array): number {
  return norm === "linf"
    ? maxNorm(values)
    : values.reduce((sum, value) => sum + Math.abs(value), 0);
}

type Column = [constraint: number, coefficient: number][];

const COST = -1, SLACK = 1e-7;

/**
 * The x within ±`limits` that minimizes the norm of b − A·x over the `active` rows. For ℓ1, the other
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
  const unknowns = [...limits.keys()].flatMap((j) =>
    [1, -1].map((direction): Column => [
      ...rows.map(({ i, sign }, row): Column[0] => [row, direction * sign * A.get(i, j)]),
      [rows.length + j, 1],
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
  }, { precision: 1e-10, maxPivots: 100 * (rows.length + unknowns.length) });
  if (status !== "optimal") {
    throw new NumericalError(
      "no_convergence",
      `The linear program of an ${norm} fit ended as ${status}.`,
    );
  }
  const x = new Float64Array(limits.length);
  for (const [k, value] of variables) if (k < unknowns.length) x[k >> 1] += k % 2 ? -value : value;
  return x;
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
  const [b, box] = [target, limits].map((values) => values.map((value) => value / unit));
  const batch = 4 * A.columns, direction = norm === "l1" ? 1 : -1, active = new Set<number>();
  let wanted = [...b.keys()].sort((i, j) => direction * (Math.abs(b[i]) - Math.abs(b[j])));
  for (;;) {
    for (const i of wanted.slice(0, Math.max(batch, active.size >> 1))) active.add(i);
    const x = await solveProgram(norm, A, b, box, [...active]);
    const errors = subtractVectors(b, multiplyVector(A, x));
    const level = maxNorm([...active].map((i) => errors[i]));
    const excess = errors.map((e, i) => norm === "l1" ? (b[i] < 0 ? e : -e) : Math.abs(e) - level);
    wanted = [...b.keys()].filter((i) => excess[i] > SLACK && !active.has(i))
      .sort((i, j) => excess[j] - excess[i]);
    if (wanted.length === 0) return x.map((value) => value * unit);
  }
}
