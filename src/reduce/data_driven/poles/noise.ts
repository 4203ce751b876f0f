// Tells signal from noise, by what a residual looks like and by what more unknowns buy.
import {
  add,
  DenseMatrix,
  frobeniusNorm,
  innerProduct,
  joinRows,
  sliceColumns,
  sliceRows,
} from "../../../linalg/mod.ts";
import type { Weighting } from "./pole_fit.ts";
import type { Regression } from "./regression.ts";

/** A residual, with the number of unknowns that were spent on each channel. */
export interface Evidence {
  readonly residual: DenseMatrix;
  readonly unknowns: number;
}

/** Errors below this are rounding. */
export const ROUNDING = 1e-13;
// An error this far below the worst one does not matter, and counts as if it had that size.
const NEGLIGIBLE = 1e-2;
// The sizes at which noise may turn from constant to proportional.
const KNEES = [1e3, 1, 0.3, 0.1, 0.03, 0.01];
// Errors in proportion to the response and larger than this are missing resonances, not noise.
const MOST_PROPORTIONAL_NOISE = 0.12;
// No fit removes this much of noise alone, as a logarithm of the variance.
const DECISIVE_GAIN = 1.5;
// The most that neighbouring errors of white noise are correlated.
const WHITE = 0.4;

/** The squared error of each sample, over all channels, as the error measure weighs it. */
export function sampleSquares(problem: Regression, { data, rows }: DenseMatrix): Float64Array {
  const { emphasis, rowsPerSample } = problem, squares = new Float64Array(emphasis.length);
  for (let start = 0; start < data.length; start += rows) {
    for (let i = 0; i < rows; i++) squares[(i / rowsPerSample) | 0] += data[start + i] ** 2;
  }
  return squares.map((square, k) => square * emphasis[k] ** 2);
}

function negligibleSquare({ sizes }: Regression, squares: Float64Array): number {
  const worst = sizes ? squares.reduce((a, b) => Math.max(a, b)) : 0;
  return NEGLIGIBLE ** 2 * worst + ROUNDING ** 2;
}

/** The likeliest variances of the form a + b·size², and the mean of their logarithms. */
function likeliestNoise({ sizes }: Regression, squares: Float64Array, negligible: number) {
  const count = squares.length;
  return (sizes ? KNEES : [1]).map((knee) => {
    const shape = sizes?.map((size) => 1 + (size / knee) ** 2) ?? squares.map(() => 1);
    const level = squares.reduce((sum, square, k) => sum + (square + negligible) / shape[k], 0);
    const spread = shape.reduce((sum, value) => sum + Math.log(value), 0);
    const plausible = !sizes || Math.sqrt(level / count) <= MOST_PROPORTIONAL_NOISE * knee;
    return { shape, logVariance: plausible ? Math.log(level / count) + spread / count : Infinity };
  }).reduce((best, next) => next.logVariance < best.logVariance ? next : best);
}

/** Weights that even out a residual, if there is one, and a ridge far below its size. */
export function weightingFor(problem: Regression, residual?: DenseMatrix): Weighting {
  const { emphasis, rowsPerSample, targets } = problem;
  const squares = residual && sampleSquares(problem, residual);
  const shape = squares &&
    likeliestNoise(problem, squares, negligibleSquare(problem, squares)).shape;
  const weights = Float64Array.from({ length: targets.rows }, (_, row) => {
    const k = Math.floor(row / rowsPerSample);
    return emphasis[k] / Math.sqrt(shape?.[k] ?? 1);
  });
  const error = residual ? problem.errorOf(residual) : 1;
  return { weights, ridge: Math.min(Math.max(1e-5 * error, 1e-14), 1e-8) };
}

/** The correlation of neighbouring samples' errors: near 0 for white noise, near 1 if smooth. */
function smoothness(problem: Regression, residual: DenseMatrix): number {
  const { weights } = weightingFor(problem, residual), lag = problem.rowsPerSample;
  const { data, rows } = residual;
  let cross = 0, total = 0;
  for (let start = 0; start < data.length; start += rows) {
    for (let i = 0; i < rows; i++) {
      const value = weights[i] * data[start + i];
      total += value ** 2;
      if (i >= lag) cross += value * weights[i - lag] * data[start + i - lag];
    }
  }
  return total > 0 ? cross / total : 0;
}

export function isWhite(problem: Regression, residual: DenseMatrix): boolean {
  return smoothness(problem, residual) < WHITE;
}

/** How many independent channels of equal size a residual amounts to. */
function effectiveChannels(residual: DenseMatrix): number {
  const some = sliceColumns(residual, 0, Math.min(residual.columns, 64));
  return frobeniusNorm(some) ** 4 / frobeniusNorm(innerProduct(some, some)) ** 2 || 1;
}

/** By how much the logarithm of the variance is smaller in the first residual. */
export function varianceGain(problem: Regression, first: DenseMatrix, second: DenseMatrix): number {
  const squares = [first, second].map((residual) => sampleSquares(problem, residual));
  const negligible = Math.min(...squares.map((each) => negligibleSquare(problem, each)));
  const [own, other] = squares.map((each) => likeliestNoise(problem, each, negligible));
  return other.logVariance - own.logVariance;
}

/**
 * Whether the `rich` fit explains more than its extra unknowns would explain of noise: Schwarz's
 * criterion (1978), with a price that rises as the unknowns approach the number of rows.
 */
export function isWorthIt(problem: Regression, rich: Evidence, lean: Evidence): boolean {
  const { rows } = problem.targets;
  // A pole can seek out the noise of one channel, but not that of many at once.
  const rate = 1 + (Math.log(rows) - 1) / Math.sqrt(effectiveChannels(lean.residual));
  const price = ({ unknowns }: Evidence) => rate * unknowns / Math.max(rows - unknowns, 1);
  const extra = price(rich) - price(lean);
  const gain = varianceGain(problem, rich.residual, lean.residual);
  if (!problem.colouredNoise || gain <= extra || gain > extra + DECISIVE_GAIN) return gain > extra;
  // Slow noise looks like a signal, until what each error shares with the last is taken out.
  const shared = smoothness(problem, rich.residual);
  const [own, other] = [rich, lean].map(({ residual }) =>
    add(
      residual,
      joinRows([new DenseMatrix(1, residual.columns), sliceRows(residual, 0, rows - 1)]),
      -shared,
    )
  );
  return varianceGain(problem, own, other) > extra;
}
