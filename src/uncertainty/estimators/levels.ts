// The multifidelity estimator of one moment of one column of samples, as a sum over levels.
//
// Level 0 is the costly model on m₀ samples, and levels 1, 2, … are cheap models on m₁ ≤ m₂ ≤ …, all
// from the start of one stream. With gⱼ the regression of the costly model on the levels from j up,
// and g₀ that model itself, the estimate is Σⱼ mean over mⱼ of (gⱼ − gⱼ₊₁). These terms are
// uncorrelated, so its variance is Σⱼ vⱼ/mⱼ. For one cheap model it is ā + α·(b̄ₘ − b̄ₙ).
import { addVectors, dot, scaleVector } from "../../linalg/mod.ts";
import { centred, type Moment, varianceOf } from "./moments.ts";
import { combine, regressionOn } from "./regression.ts";

/** The samples of one output: a column for each design. */
export interface Level {
  readonly count: number;
  readonly columns: readonly ArrayLike<number>[];
}

/** An estimate, and its error as a sum over levels of the means of independent terms. */
export interface Expansion {
  readonly value: number;
  /** For each level, its term at each of its samples. */
  readonly terms: readonly Float64Array[];
}

/**
 * How much more the cheap models vary on all their samples than on the shared ones. If they do, the
 * costly samples have missed a tail, and their own spread is too small by about as much.
 */
function unmetSpread(predicted: Float64Array, shared: number): number {
  const ratio = varianceOf(predicted) / varianceOf(predicted, shared);
  return ratio > 1 && ratio < Infinity ? Math.sqrt(ratio) : 1;
}

/**
 * The estimate for each column of level 0. Every sample is corrected with coefficients fitted to
 * the others, which takes away the fit's bias and puts its noise into the error.
 */
export function expandLevels(levels: readonly Level[], moment: Moment): Expansion[] {
  const [{ count: shared, columns: targets }] = levels;
  const influences = (level: Level, count: number) =>
    level.columns.map((column) => moment.influences(column, count));
  const onShared = levels.map((level) => influences(level, shared));
  const values = targets.map((column) => moment.of(column, shared));
  const terms = onShared[0].map((series) => [series]);

  for (let j = 1; j < levels.length; j++) {
    const { count } = levels[j], before = levels[j - 1].count, above = levels.slice(j);
    const fit = regressionOn(onShared.slice(j).flat());
    const onAll = above.flatMap((level) => influences(level, count));
    const gains = above.flatMap(({ columns }) =>
      columns.map((column) => moment.of(column, count) - moment.of(column, before))
    );
    onShared[0].forEach((target, t) => {
      const { coefficients, heldOut, meanShift } = fit(target);
      const predicted = combine(onAll, coefficients, count);
      const heldOutShift = heldOut.reduce((sum, entry) => sum + entry, 0);
      values[t] += dot(addVectors(coefficients, meanShift), gains) +
        (1 / count - 1 / before) * heldOutShift;
      terms[t][j - 1] = centred(addVectors(terms[t][j - 1], j === 1 ? heldOut : predicted, -1));
      if (j === 1) terms[t][0] = scaleVector(terms[t][0], unmetSpread(predicted, shared));
      terms[t].push(predicted);
    });
  }
  return values.map((value, t) => ({ value, terms: terms[t] }));
}

/** The share of each sample in the error. These are independent, and sum to it. */
export function errorShares(terms: readonly Float64Array[]): Float64Array {
  return combine(terms, terms.map(({ length }) => 1 / length), terms.at(-1)!.length);
}

/** The covariance of two terms of one level. */
export function termCovariance(first: Float64Array, second: Float64Array): number {
  return dot(first, second) / (first.length - 1);
}

/** The covariance of two errors, from their shares and the count of level 0. */
export function shareCovariance(first: Float64Array, second: Float64Array, shared: number): number {
  return dot(first, second) * shared / (shared - 1);
}
