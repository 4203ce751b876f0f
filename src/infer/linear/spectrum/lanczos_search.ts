// Block Golub–Kahan bidiagonalization, with full orthogonalization and no restarts.
import { checkpoint, type TaskOptions } from "../../../core/mod.ts";
import {
  columnNorms,
  type DenseMatrix,
  multiply,
  sliceColumns,
  sliceRows,
} from "../../../linalg/mod.ts";
import type { RandomStream } from "../../../random/mod.ts";
import { normalBlock } from "../blocks.ts";
import { joinRagged, type Projection, type Ritz } from "./projection.ts";
import { type Cutoff, threshold, wantedCount } from "./types.ts";

const BLOCK = 8;
const GROWTH_BETWEEN_CHECKS = 1.15;
/** A triplet has converged when its residual is this fraction of its value, or negligible. */
const ACCURACY = 1e-10;
/** The first value left out need only be known to this fraction. */
const ROUGHLY = 0.1;
const SAME_VALUE = 1e-8;

export interface Search {
  readonly ritz: Ritz;
  readonly converged: boolean;
}

export async function lanczosSearch(
  projection: Projection,
  cutoff: Cutoff,
  random: RandomStream,
  options: TaskOptions,
): Promise<Search> {
  const { left, right } = projection, images: DenseMatrix[] = [];
  const mostVectors = 4 * cutoff.maxRank + 200;
  let starts = 0, nextCheck = 0;
  async function addStarts(count: number): Promise<number> {
    starts += count;
    return left.append(await projection.image(normalBlock(random, right.rows, count))).added;
  }

  await addStarts(BLOCK);
  while (true) {
    images.push(left.append(await projection.image(await projection.project())).coefficients);
    const { projected } = projection, brokeDown = left.size === projected;
    await checkpoint(options, { stage: `Lanczos, ${projected} vectors` });
    if (!brokeDown && projected < Math.min(nextCheck, mostVectors)) continue;
    nextCheck = GROWTH_BETWEEN_CHECKS * projected;
    const ritz = projection.ritz(), outside = sliceRows(joinRagged(images, left.size), projected);
    const settled = brokeDown || hasConverged(ritz, outside, cutoff);
    // A Krylov space holds no more copies of a value than it had starting vectors.
    if (settled && (mostCopies(ritz.values, cutoff) < starts || await addStarts(starts) === 0)) {
      return { ritz, converged: true };
    }
    if (projected >= mostVectors) return { ritz, converged: false };
  }
}

function hasConverged({ values, right }: Ritz, outside: DenseMatrix, cutoff: Cutoff): boolean {
  const count = wantedCount(values, cutoff), least = threshold(values, cutoff);
  if (count === values.length) return false;
  const residuals = columnNorms(multiply(outside, sliceColumns(right, 0, count + 1)));
  const negligible = Math.max(cutoff.accuracy * values[0], ACCURACY * least);
  return residuals.every((residual, k) =>
    residual <= negligible + (k < count ? ACCURACY : ROUGHLY) * Math.max(values[k], least)
  );
}

/** The longest run of equal wanted values, but for one that fills up the rank anyway. */
function mostCopies(values: Float64Array, cutoff: Cutoff): number {
  const count = wantedCount(values, cutoff);
  let most = 0;
  for (let first = 0, end = 1; first < count; end++) {
    if (end < count && values[end] >= (1 - SAME_VALUE) * values[first]) continue;
    if (end < cutoff.maxRank || values.length === end) most = Math.max(most, end - first);
    first = end;
  }
  return most;
}
