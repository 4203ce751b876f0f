import type { Bounds } from "../core/mod.ts";
import type { ObjectiveOutputs } from "../optimize/mod.ts";

/** Barnes's problem at two fidelities. Each gives its value, three inequalities, and all gradients. */
export interface BarnesProblem {
  /** The problem itself. */
  high(x: ArrayLike<number>): ObjectiveOutputs;
  /** The objective's cubic Taylor polynomial at (30, 40), with piecewise linear constraints. */
  low(x: ArrayLike<number>): ObjectiveOutputs;
  /** Both variables lie between 0 and 80. */
  readonly bounds: Bounds;
}

/** Row j holds the coefficients of yʲ, xyʲ, x²yʲ, … */
const POLYNOMIAL = [
  [75.196, -3.8112, 0.12694, -2.0567e-3, 1.0345e-5],
  [-6.8306, 0.030234, -1.28134e-3, 3.5256e-5, -2.266e-7],
  [0.25645, 3.4054e-4, -5.2375e-6, -6.3e-8],
  [-3.4604e-3, -1.6638e-6, 0, 7e-10],
  [1.3514e-5],
];

/** n(n − 1)…, with k factors. */
const falling = (n: number, k: number): number => k === 0 ? 1 : n * falling(n - 1, k - 1);
const powerDerivative = (t: number, power: number, order: number) =>
  order > power ? 0 : falling(power, order) * t ** (power - order);

/** The polynomial with such rows, differentiated i times by x and j times by y. */
function polynomial(rows: readonly number[][], x: number, y: number, i: number, j: number): number {
  return rows.reduce(
    (sum, row, q) =>
      sum + powerDerivative(y, q, j) * row.reduce((s, c, p) => s + c * powerDerivative(x, p, i), 0),
    0,
  );
}

/** The same for the objective. */
function objective(x: number, y: number, i: number, j: number): number {
  const rate = 0.0005, pole = i > 0 ? 0 : falling(-1, j) / (y + 1) ** (j + 1);
  let factor = 0;
  for (let m = 0; m <= Math.min(i, j); m++) {
    const ways = falling(i, m) * falling(j, m) / falling(m, m);
    factor += ways * rate ** (i + j - m) * y ** (i - m) * x ** (j - m);
  }
  return polynomial(POLYNOMIAL, x, y, i, j) - 28.106 * pole -
    2.8673 * factor * Math.exp(rate * x * y);
}

/**
 * The problem of Barnes (1967), with the cheap model of Robinson, Willcox, Eldred and Haimes (2006).
 * It has a local minimum of −31.636810 at (49.52629, 19.62283), and its lowest value at (80, 80).
 */
export function barnesProblem(): BarnesProblem {
  const taylor = [4, 3, 2, 1].map((length, j) =>
    Array.from({ length }, (_, i) => objective(30, 40, i, j) / falling(i, i) / falling(j, j))
  );
  return {
    bounds: { lower: [0, 0], upper: [80, 80] },
    high({ 0: x, 1: y }) {
      return {
        value: objective(x, y, 0, 0),
        gradient: [objective(x, y, 1, 0), objective(x, y, 0, 1)],
        inequalities: [1 - x * y / 700, x * x / 625 - y / 5, x / 500 - 0.11 - (y / 50 - 1) ** 2],
        inequalityJacobian: [[-y / 700, -x / 700], [2 * x / 625, -0.2], [0.002, (50 - y) / 1250]],
      };
    },
    low({ 0: x, 1: y }) {
      const cubic = (i: number, j: number) => polynomial(taylor, x - 30, y - 40, i, j);
      const [slope, constant] = y > 50 ? [-0.0134, 0.34] : [0.0134, -1];
      return {
        value: cubic(0, 0),
        gradient: [cubic(1, 0), cubic(0, 1)],
        inequalities: [(50 - x - y) / 10, (0.64 * x - y) / 6, 0.006 * x + slope * y + constant],
        inequalityJacobian: [[-0.1, -0.1], [0.64 / 6, -1 / 6], [0.006, slope]],
      };
    },
  };
}
