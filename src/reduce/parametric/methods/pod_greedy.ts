import { checkInteger } from "../../../core/mod.ts";
import {
  type DenseMatrix,
  frobeniusNorm,
  innerProduct,
  joinColumns,
  type MatrixLike,
  multiply,
  OrthonormalBasis,
  pod,
  scale,
  scaleDiagonally,
  subtract,
} from "../../../linalg/mod.ts";
import type { ParametricModel, TrajectoryOptions } from "../../../systems/mod.ts";
import { greedy, type GreedyStep, type GreedyStop, worstOf } from "../../greedy.ts";
import { checkSameRuns, reducedRuns, snapshotsInTurn } from "./snapshots.ts";
import {
  checkedSize,
  checkKind,
  checkNotEmpty,
  chosenPoints,
  sizeWarnings,
  trainedModel,
} from "./training.ts";
import type { GlobalProjection, TrajectoryBasisOptions } from "./types.ts";

/** Options of {@link podGreedy}. Without an `order`, the `tolerance` is 1e-4. */
export interface PodGreedyOptions extends TrajectoryBasisOptions {
  /** A symmetric positive definite M, such as the mass matrix, for the inner product xᵀMy. */
  readonly innerProduct?: MatrixLike;
  /** The most modes that a step adds. Default: 1. */
  readonly modesPerStep?: number;
}

/** The result of {@link podGreedy}. */
export interface PodGreedy<M extends ParametricModel = ParametricModel>
  extends GlobalProjection<M> {
  /** The largest relative L2 error of the reduced model's states at a training point. */
  readonly error: number;
  /** Why the search ended. */
  readonly stop: GreedyStop;
  /** The point that each step chose, and the largest error before it. */
  readonly history: readonly GreedyStep<Float64Array>[];
}

// The snapshots are compressed to this share of the tolerance.
const COMPRESSION_SHARE = 1e-4;
const ROUNDING = 1e-14;

/**
 * Adds the leading modes of what the basis misses at the point where the reduced model's states are
 * worst, again and again (Haasdonk and Ohlberger, 2008). It aims at the largest error, where
 * {@link globalPod} aims at the mean. It takes first- and second-order models.
 *
 * The error is the true one, so the full model runs once at each point. The search then works in
 * the span of those snapshots, and each step runs the reduced model at all points.
 */
export async function podGreedy<M extends ParametricModel>(
  model: M,
  options: PodGreedyOptions,
): Promise<PodGreedy<M>> {
  checkKind("podGreedy", model);
  const given = { ...options }, points = chosenPoints(model.space, given.points);
  const { order, tolerance } = checkedSize(given, 1e-4), notes: string[] = [];
  const modesPerStep = checkInteger("modesPerStep", given.modesPerStep ?? 1, 1);
  const snapshots = await Array.fromAsync(snapshotsInTurn(model, points, given, notes));
  const { span, targets } = compressed(
    snapshots,
    COMPRESSION_SHARE * tolerance,
    given.innerProduct,
  );
  const small = model.project(span), factors = targets.map(thinFactor);
  using basis = new OrthonormalBasis(span.columns);
  const missed = (X: DenseMatrix) => subtract(X, basis.combine(basis.adjointTimes(X)));
  const unfinished = new Set(points.keys());
  let errors: number[] = [];

  const { stop, history } = await greedy<number>({
    size: () => basis.size,
    async findWorst() {
      errors = await stateErrors(small, basis.vectors(), points, targets, given);
      if (errors.every((error) => error <= tolerance)) {
        return worstOf([...points.keys()], (k) => errors[k]);
      }
      // A point may stay the worst although the basis holds all of its snapshots.
      for (const k of unfinished) {
        if (frobeniusNorm(missed(factors[k])) <= ROUNDING * frobeniusNorm(targets[k])) {
          unfinished.delete(k);
        }
      }
      const worst = worstOf([...unfinished], (k) => errors[k]);
      return worst && { point: worst.point, error: Math.max(...errors) };
    },
    enrich: ({ point }, room) =>
      basis.append(pod(missed(factors[point]), { order: Math.min(modesPerStep, room) }).basis),
  }, { ...given, tolerance, maxSize: order, maxSteps: Infinity });

  const V = multiply(span, basis.vectors()), error = Math.max(...errors);
  checkNotEmpty(V);
  notes.push(...sizeWarnings(V.columns, error, order === undefined ? { tolerance } : given));
  return {
    ...await trainedModel(small.project(basis.vectors()) as M, points, notes, given),
    V,
    W: V,
    error,
    stop,
    history: history.map((step) => ({ ...step, point: points[step.point] })),
  };
}

/** An orthonormal basis of all snapshots, and their coordinates in it. */
function compressed(
  snapshots: readonly DenseMatrix[],
  tolerance: number,
  weight: MatrixLike | undefined,
): { span: DenseMatrix; targets: DenseMatrix[] } {
  const alike = joinColumns(snapshots.map((X) => scale(X, 1 / (frobeniusNorm(X) || 1))));
  const { basis: span } = pod(alike, { tolerance, innerProduct: weight });
  checkNotEmpty(span);
  const dual = weight ? multiply(weight, span) : span;
  return { span, targets: snapshots.map((X) => innerProduct(dual, X)) };
}

/** Fewer columns with the same POD. */
function thinFactor(X: DenseMatrix): DenseMatrix {
  const { basis, values } = pod(X, { tolerance: ROUNDING });
  return scaleDiagonally(basis, { columns: values.subarray(0, basis.columns) });
}

async function stateErrors(
  model: ParametricModel,
  V: DenseMatrix,
  points: readonly Float64Array[],
  targets: readonly DenseMatrix[],
  options: TrajectoryOptions,
): Promise<number[]> {
  if (V.columns === 0) return targets.map((X) => Math.sign(frobeniusNorm(X)));
  const reduced = model.project(V), errors: number[] = [];
  for (const [k, X] of targets.entries()) {
    const runs = await reducedRuns(reduced, points[k], options);
    if (runs) checkSameRuns(X, runs.states);
    const missed = runs ? frobeniusNorm(subtract(X, multiply(V, runs.states))) : Infinity;
    errors.push(missed / (frobeniusNorm(X) || 1));
  }
  return errors;
}
