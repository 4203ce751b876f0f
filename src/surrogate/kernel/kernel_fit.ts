import { LimitError } from "../../core/mod.ts";
import { columnOf, type DenseMatrix, dot, maxNorm, scaleVector } from "../../linalg/mod.ts";
import type { PolynomialBasis } from "../polynomial_basis.ts";
import { fromRows } from "../samples.ts";
import { KernelBasis, type Site } from "./kernel_basis.ts";
import type { Observation } from "./observations.ts";
import type { RadialKernel } from "./radial_kernels.ts";
import { type SaddleSolution, SaddleSystem } from "./saddle_system.ts";

const MOST_ROWS = 10_000;

/** All that a fit depends on. */
export interface KernelProblem {
  readonly observations: readonly Observation[];
  readonly kernel: RadialKernel;
  readonly trend: PolynomialBasis;
  readonly lengths: Float64Array;
  /** What the whole diagonal gains, beside each observation's own noise. */
  readonly nugget: number;
}

/** A solved problem. RBF fits and kriging differ only in how they pose it. */
export interface KernelFit extends SaddleSolution<DenseMatrix> {
  readonly problem: KernelProblem;
  readonly basis: KernelBasis;
  readonly system: SaddleSystem;
  /** The samples in the basis's order, with a column for each output. */
  readonly Y: DenseMatrix;
  readonly processVariances: Float64Array;
  readonly logLikelihood: number;
}

export function fitKernel(problem: KernelProblem): KernelFit {
  const { observations, kernel, trend, lengths, nugget } = problem;
  const basis = new KernelBasis(kernel, observations, lengths);
  trend.checkEnough(basis.size);
  checkSize(basis.size);
  const K = basis.matrix();
  observations.forEach(({ noise }, i) => {
    for (let row = basis.starts[i]; row < basis.starts[i + 1]; row++) {
      K.data[row * (basis.size + 1)] += noise + nugget;
    }
  });
  const system = new SaddleSystem(K, fromRows(trendRows(trend, observations, lengths)));
  const Y = fromRows(observations.flatMap(({ values, gradients }) => [
    values,
    ...gradients ? Array.from(lengths, (l, a) => gradients.map((each) => l * each[a])) : [],
  ]));
  const solution = system.solve(Y);
  return { problem, basis, system, Y, ...solution, ...likelihoodOf(system, Y, solution.weights) };
}

/** The trend's terms for each number of a {@link KernelBasis}. */
export function trendRows(
  trend: PolynomialBasis,
  sites: readonly Site[],
  lengths: Float64Array,
): Float64Array[] {
  return sites.flatMap(({ point, gradients }) => [
    trend.moveTo(point).slice(),
    ...gradients ? Array.from(lengths, (l, a) => scaleVector(trend.derivatives(a), l)) : [],
  ]);
}

function checkSize(rows: number): void {
  if (rows <= MOST_ROWS) return;
  throw new LimitError(
    "limit_exceeded",
    `A kernel fit takes at most ${MOST_ROWS} values and derivatives, but has ${rows}. ` +
      "Use fewer, or fitNearestNeighbors or fitNeuralNetwork.",
  );
}

function likelihoodOf(system: SaddleSystem, Y: DenseMatrix, weights: DenseMatrix) {
  const freedom = Y.rows - system.rank, rest = system.withoutTrend(Y);
  const processVariances = new Float64Array(Y.columns);
  if (freedom === 0) return { processVariances, logLikelihood: -Infinity };
  let logLikelihood = 0;
  for (let output = 0; output < Y.columns; output++) {
    const y = columnOf(rest, output);
    // An output that the trend explains has an unbounded likelihood, which would drown the others.
    if (maxNorm(y) <= 64 * Number.EPSILON * maxNorm(columnOf(Y, output))) continue;
    const variance = processVariances[output] = dot(y, columnOf(weights, output)) / freedom;
    logLikelihood -= (freedom * (Math.log(2 * Math.PI * variance) + 1) + system.logDeterminant) / 2;
  }
  return { processVariances, logLikelihood };
}
