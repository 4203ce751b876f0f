// Least-squares problems of Moré, Garbow and Hillstrom (1981), with their starts and minima.
import { type ClassicalProblem, listOf, sumOf } from "./problem.ts";

const BARD = [.14, .18, .22, .25, .29, .32, .35, .39, .37, .58, .73, .96, 1.34, 2.1, 4.39];
const MEYER =
  "34780 28610 23650 19630 16370 13720 11540 9744 8261 7030 6005 5147 4427 3820 3307 2872";
const KOWALIK_Y = [.1957, .1947, .1735, .16, .0844, .0627, .0456, .0342, .0323, .0235, .0246];
const KOWALIK_U = [4, 2, 1, .5, .25, .167, .125, .1, .0833, .0714, .0625];
const OSBORNE = "844 908 932 936 925 908 881 850 818 784 751 718 685 658 628 603 580 558 538 522 " +
  "506 490 478 467 457 448 438 431 424 420 414 411 406";

/** Variable i of ten, with zeros beyond both ends. */
const padded = (i: number): string => i < 1 || i > 10 ? "0" : `x${i}`;
const weightedExcess = sumOf(10, (j) => `${j}*(x${j} - 1)`);

function problem(
  name: string,
  x0: number[],
  minima: number[],
  residuals: string[],
): ClassicalProblem {
  return { name, x0, minima, residuals };
}

export const MORE_GARBOW_HILLSTROM: readonly ClassicalProblem[] = [
  problem("Rosenbrock", [-1.2, 1], [0], ["10*(x2 - x1^2)", "1 - x1"]),
  problem("Freudenstein and Roth", [0.5, -2], [0, 48.9842], [
    "-13 + x1 + ((5 - x2)*x2 - 2)*x2",
    "-29 + x1 + ((x2 + 1)*x2 - 14)*x2",
  ]),
  problem("Powell badly scaled", [0, 1], [0], ["1e4*x1*x2 - 1", "exp(-x1) + exp(-x2) - 1.0001"]),
  problem("Brown badly scaled", [1, 1], [0], ["x1 - 1e6", "x2 - 2e-6", "x1*x2 - 2"]),
  problem("Beale", [1, 1], [0], [1.5, 2.25, 2.625].map((y, k) => `${y} - x1*(1 - x2^${k + 1})`)),
  problem(
    "Jennrich and Sampson",
    [0.3, 0.4],
    [124.362],
    listOf(10, (i) => `${2 + 2 * i} - exp(${i}*x1) - exp(${i}*x2)`),
  ),
  problem("Helical valley", [-1, 0, 0], [0], [
    "10*(x3 - 10*(atan(x2/x1)/(2*pi) + (1 - sign(x1))/4))",
    "10*(sqrt(x1^2 + x2^2) - 1)",
    "x3",
  ]),
  problem(
    "Bard",
    [1, 1, 1],
    [8.21487e-3],
    listOf(15, (i) => `${BARD[i - 1]} - x1 - ${i}/(${16 - i}*x2 + ${Math.min(i, 16 - i)}*x3)`),
  ),
  problem(
    "Meyer",
    [0.02, 4000, 250],
    [87.9458],
    MEYER.split(" ").map((y, k) => `x1*exp(x2/(${50 + 5 * k} + x3)) - ${y}`),
  ),
  problem(
    "Box",
    [0, 10, 20],
    [0],
    listOf(
      10,
      (i) => `exp(-${i / 10}*x1) - exp(-${i / 10}*x2) - x3*(exp(-${i / 10}) - exp(-${i}))`,
    ),
  ),
  problem("Powell singular", [3, -1, 0, 1], [0], [
    "x1 + 10*x2",
    "sqrt(5)*(x3 - x4)",
    "(x2 - 2*x3)^2",
    "sqrt(10)*(x1 - x4)^2",
  ]),
  problem("Wood", [-3, -1, -3, -1], [0], [
    "10*(x2 - x1^2)",
    "1 - x1",
    "sqrt(90)*(x4 - x3^2)",
    "1 - x3",
    "sqrt(10)*(x2 + x4 - 2)",
    "(x2 - x4)/sqrt(10)",
  ]),
  problem(
    "Kowalik and Osborne",
    [0.25, 0.39, 0.415, 0.39],
    [3.07505e-4],
    KOWALIK_U.map((u, k) => `${KOWALIK_Y[k]} - x1*${u}*(${u} + x2)/(${u}*(${u} + x3) + x4)`),
  ),
  problem(
    "Brown and Dennis",
    [25, 5, -5, -1],
    [85822.2],
    listOf(20, (i) => i / 5).map((t) =>
      `(x1 + ${t}*x2 - exp(${t}))^2 + (x3 + x4*sin(${t}) - cos(${t}))^2`
    ),
  ),
  problem(
    "Osborne 1",
    [0.5, 1.5, -1, 0.01, 0.02],
    [5.46489e-5],
    OSBORNE.split(" ").map((y, k) => `0.${y} - x1 - x2*exp(-${10 * k}*x4) - x3*exp(-${10 * k}*x5)`),
  ),
  problem(
    "Biggs EXP6",
    [1, 2, 1, 1, 1, 1],
    [0, 5.65565e-3],
    listOf(13, (i) => i / 10).map((t) =>
      `x3*exp(-${t}*x1) - x4*exp(-${t}*x2) + x6*exp(-${t}*x5)` +
      ` - exp(-${t}) + 5*exp(-10*${t}) - 3*exp(-4*${t})`
    ),
  ),
  problem("Watson", listOf(6, () => 0), [2.28767e-3], [
    ...listOf(29, (i) => i / 29).map((t) =>
      `${sumOf(5, (j) => `${j * t ** (j - 1)}*x${j + 1}`)} - ` +
      `${sumOf(6, (j) => `${t ** (j - 1)}*x${j}`)}^2 - 1`
    ),
    "x1",
    "x2 - x1^2 - 1",
  ]),
  problem(
    "Extended Rosenbrock",
    listOf(10, (j) => j % 2 ? -1.2 : 1),
    [0],
    listOf(10, (i) => i % 2 ? `10*(x${i + 1} - x${i}^2)` : `1 - x${i - 1}`),
  ),
  problem("Penalty I", listOf(10, (j) => j), [7.08765e-5], [
    ...listOf(10, (i) => `sqrt(1e-5)*(x${i} - 1)`),
    `${sumOf(10, (j) => `x${j}^2`)} - 0.25`,
  ]),
  problem("Variably dimensioned", listOf(10, (j) => 1 - j / 10), [0], [
    ...listOf(10, (i) => `x${i} - 1`),
    weightedExcess,
    `${weightedExcess}^2`,
  ]),
  problem("Brown almost linear", listOf(10, () => 0.5), [0, 1], [
    ...listOf(9, (i) => `x${i} + ${sumOf(10, padded)} - 11`),
    `${listOf(10, padded).join("*")} - 1`,
  ]),
  problem(
    "Discrete boundary value",
    listOf(10, (j) => j / 11 * (j / 11 - 1)),
    [0],
    listOf(
      10,
      (i) => `2*x${i} - ${padded(i - 1)} - ${padded(i + 1)} + (x${i} + ${i}/11 + 1)^3/242`,
    ),
  ),
  problem(
    "Broyden tridiagonal",
    listOf(10, () => -1),
    [0],
    listOf(10, (i) => `(3 - 2*x${i})*x${i} - ${padded(i - 1)} - 2*${padded(i + 1)} + 1`),
  ),
];
