// Classical problems with several minima, most from Dixon and Szegő (1978) and Jones, Perttunen and
// Stuckman (1993). Boxes that would have the minimum at their centre are made lopsided.
import { type ClassicalProblem, listOf, sumOf } from "./problem.ts";

const PI = Math.PI;
const SHEKEL = ["4444", "1111", "8888", "6666", "3737", "2929", "5533", "8181", "6262"]
  .map((digits) => [...digits].map(Number)).concat([[7, 3.6, 7, 3.6]]);
const SHEKEL_WIDTHS = [.1, .2, .2, .4, .4, .6, .3, .7, .5, .5];
const HARTMAN_3 = {
  a: [[3, 10, 30], [.1, 10, 35], [3, 10, 30], [.1, 10, 35]],
  p: [[.3689, .117, .2673], [.4699, .4387, .747], [.1091, .8732, .5547], [.03815, .5743, .8828]],
};
const HARTMAN_6 = {
  a: [[10, 3, 17, 3.5, 1.7, 8], [.05, 10, 17, .1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [
    17,
    8,
    .05,
    10,
    .1,
    14,
  ]],
  p: [
    [.1312, .1696, .5569, .0124, .8283, .5886],
    [.2329, .4135, .8307, .3736, .1004, .9991],
    [.2348, .1451, .3522, .2883, .3047, .665],
    [.4047, .8828, .8732, .5743, .1091, .0381],
  ],
};

function shekel(wells: number): string {
  const square = (k: number): string => sumOf(4, (i) => `(x${i} - ${SHEKEL[k - 1][i - 1]})^2`);
  return `-${sumOf(wells, (k) => `1/(${square(k)} + ${SHEKEL_WIDTHS[k - 1]})`)}`;
}

function hartman({ a, p }: typeof HARTMAN_3): string {
  const exponent = (k: number): string =>
    sumOf(a[k].length, (i) => `${a[k][i - 1]}*(x${i} - ${p[k][i - 1]})^2`);
  return `-${sumOf(4, (k) => `${[1, 1.2, 3, 3.2][k - 1]}*exp(-${exponent(k - 1)})`)}`;
}

const shubert = (x: string): string => sumOf(5, (k) => `${k}*cos(${k + 1}*${x} + ${k})`);
const rastrigin = (n: number): string => sumOf(n, (i) => `10 + x${i}^2 - 10*cos(${2 * PI}*x${i})`);
const styblinskiTang = (n: number): string => sumOf(n, (i) => `(x${i}^4 - 16*x${i}^2 + 5*x${i})/2`);
const michalewicz = (n: number): string =>
  `-${sumOf(n, (i) => `sin(x${i})*(sin(${i / PI}*x${i}^2))^20`)}`;
const ackley = (n: number): string =>
  `${20 + Math.E} - 20*exp(-0.2*sqrt(${sumOf(n, (i) => `x${i}^2`)}/${n})) - ` +
  `exp(${sumOf(n, (i) => `cos(${2 * PI}*x${i})`)}/${n})`;

function problem(
  name: string,
  size: number,
  [lower, upper]: (number | number[])[],
  least: number,
  objective: string,
): ClassicalProblem {
  const entry = (bound: number | number[], i: number): number =>
    typeof bound === "number" ? bound : bound[i - 1];
  const x0 = listOf(size, (i) => entry(lower, i) + (entry(upper, i) - entry(lower, i)) / 2);
  return { name, x0, minima: [least], objective, lower, upper };
}

export const GLOBAL_PROBLEMS: readonly ClassicalProblem[] = [
  problem("Shekel 5", 4, [0, 10], -10.1532, shekel(5)),
  problem("Shekel 7", 4, [0, 10], -10.40294, shekel(7)),
  problem("Shekel 10", 4, [0, 10], -10.53641, shekel(10)),
  problem("Hartman 3", 3, [0, 1], -3.862782, hartman(HARTMAN_3)),
  problem("Hartman 6", 6, [0, 1], -3.322368, hartman(HARTMAN_6)),
  problem(
    "Branin",
    2,
    [[-5, 0], [10, 15]],
    5 / (4 * PI),
    `(x2 - ${5.1 / (4 * PI * PI)}*x1^2 + ${5 / PI}*x1 - 6)^2 + ${10 - 10 / (8 * PI)}*cos(x1) + 10`,
  ),
  problem(
    "Goldstein and Price",
    2,
    [-2, 2],
    3,
    "(1 + (x1 + x2 + 1)^2*(19 - 14*x1 + 3*x1^2 - 14*x2 + 6*x1*x2 + 3*x2^2))*" +
      "(30 + (2*x1 - 3*x2)^2*(18 - 32*x1 + 12*x1^2 + 48*x2 - 36*x1*x2 + 27*x2^2))",
  ),
  problem(
    "Six-hump camel",
    2,
    [[-3, -2], [3, 2]],
    -1.0316285,
    "(4 - 2.1*x1^2 + x1^4/3)*x1^2 + x1*x2 + (4*x2^2 - 4)*x2^2",
  ),
  problem("Three-hump camel", 2, [-4, 6], 0, "2*x1^2 - 1.05*x1^4 + x1^6/6 + x1*x2 + x2^2"),
  problem("Shubert", 2, [-10, 10], -186.7309, `${shubert("x1")}*${shubert("x2")}`),
  problem("Rastrigin 2", 2, [-4.1, 6.4], 0, rastrigin(2)),
  problem("Rastrigin 4", 4, [-4.1, 6.4], 0, rastrigin(4)),
  problem("Ackley 2", 2, [-15, 30], 0, ackley(2)),
  problem("Ackley 5", 5, [-15, 30], 0, ackley(5)),
  problem("Griewank", 2, [-40, 60], 0, "1 + (x1^2 + x2^2)/4000 - cos(x1)*cos(x2/sqrt(2))"),
  problem("Styblinski and Tang 2", 2, [-5, 5], -2 * 39.166166, styblinskiTang(2)),
  problem("Styblinski and Tang 5", 5, [-5, 5], -5 * 39.166166, styblinskiTang(5)),
  problem("Michalewicz 2", 2, [0, PI], -1.8013034, michalewicz(2)),
  problem("Michalewicz 5", 5, [0, PI], -4.687658, michalewicz(5)),
  problem(
    "Schwefel",
    2,
    [-500, 500],
    -2 * 418.98289,
    `-${sumOf(2, (i) => `x${i}*sin(sqrt(x${i}*sign(x${i})))`)}`,
  ),
  problem("Himmelblau", 2, [-5, 5], 0, "(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2"),
  problem(
    "Beale",
    2,
    [-4.5, 4.5],
    0,
    sumOf(3, (k) => `(${[1.5, 2.25, 2.625][k - 1]} - x1*(1 - x2^${k}))^2`),
  ),
  problem("Rosenbrock", 2, [-5, 10], 0, "100*(x2 - x1^2)^2 + (1 - x1)^2"),
  problem(
    "Bohachevsky",
    2,
    [-80, 120],
    0,
    `x1^2 + 2*x2^2 - 0.3*cos(${3 * PI}*x1) - 0.4*cos(${4 * PI}*x2) + 0.7`,
  ),
  problem(
    "McCormick",
    2,
    [[-1.5, -3], [4, 4]],
    -Math.sqrt(3) / 2 - PI / 3,
    "sin(x1 + x2) + (x1 - x2)^2 - 1.5*x1 + 2.5*x2 + 1",
  ),
  problem("Forrester", 1, [0, 1], -6.02074, "(6*x1 - 2)^2*sin(12*x1 - 4)"),
];
