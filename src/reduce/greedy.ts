import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  NumericalError,
  type TaskOptions,
} from "../core/mod.ts";

/** A place where the current approximation is poor. `Point` is whatever the search ranges over. */
export interface GreedyCandidate<Point> {
  /** Where. */
  readonly point: Point;
  /** The error there, or an estimate of it. */
  readonly error: number;
}

/** One pass of the loop: the point chosen, and its error before the enrichment. */
export interface GreedyStep<Point> extends GreedyCandidate<Point> {
  /** The size of the approximation after the enrichment. */
  readonly size: number;
}

/** The two halves of a greedy method, which share an approximation that grows. */
export interface GreedyProblem<Point> {
  /** The current size of the approximation, such as the number of basis vectors. */
  size(): number;
  /** The worst point of a set, or a local maximum; nothing if the search has run out of points. */
  findWorst(
    history: readonly GreedyStep<Point>[],
  ): GreedyCandidate<Point> | undefined | Promise<GreedyCandidate<Point> | undefined>;
  /** Improves the approximation at the point, by at most `room`, which may be infinite. */
  enrich(worst: GreedyCandidate<Point>, room: number): unknown;
}

/** When {@link greedy} stops. */
export interface GreedyOptions extends TaskOptions {
  /** The error that is small enough. Default: 0. */
  readonly tolerance?: number;
  /** The largest size. Default: none. */
  readonly maxSize?: number;
  /** The most enrichments. Default: 1000. */
  readonly maxSteps?: number;
  /** How many enrichments in a row may add nothing. Default: 1, which ends the loop. */
  readonly patience?: number;
  /** Whether to search once more on reaching a limit, to learn the final error. Default: true. */
  readonly finalSearch?: boolean;
}

/** Why a greedy loop ended. `"exhausted"` means that the search found no point. */
export type GreedyStop = "tolerance" | "size" | "steps" | "stagnation" | "exhausted";

/** What a greedy loop did. */
export interface GreedyResult<Point> {
  /** Why it ended. */
  readonly stop: GreedyStop;
  /** The error that the last successful search found; infinite if there was none. */
  readonly error: number;
  /** Each enrichment. */
  readonly history: readonly GreedyStep<Point>[];
}

/**
 * Finds the worst point and enriches there, until the error is within the tolerance or a limit is
 * reached (Veroy, Prud'homme, Rovas and Patera, 2003). The search may be discrete or continuous,
 * and the enrichment a snapshot, POD modes or anything else. Both may be async.
 */
export async function greedy<Point>(
  problem: GreedyProblem<Point>,
  options: GreedyOptions = {},
): Promise<GreedyResult<Point>> {
  const { maxSize = Infinity, maxSteps = 1000, finalSearch = true } = options;
  const tolerance = checkNonNegative("tolerance", options.tolerance ?? 0);
  const patience = checkInteger("patience", options.patience ?? 1, 1);
  if (maxSize !== Infinity) checkInteger("maxSize", maxSize);
  if (maxSteps !== Infinity) checkInteger("maxSteps", maxSteps);
  const history: GreedyStep<Point>[] = [];
  let error = Infinity, idle = 0;
  const end = (stop: GreedyStop) => ({ stop, error, history });
  for (;;) {
    const size = problem.size();
    await checkpoint(options, { stage: `greedy search at size ${size}` });
    const limit = size >= maxSize ? "size" : history.length >= maxSteps ? "steps" : undefined;
    if (limit && !finalSearch) return end(limit);
    const worst = await problem.findWorst(history);
    if (!worst) return end(limit ?? "exhausted");
    error = worst.error;
    if (Number.isNaN(error)) {
      throw new NumericalError("no_convergence", `The greedy error is NaN at size ${size}.`);
    }
    if (error <= tolerance) return end("tolerance");
    if (limit) return end(limit);
    await problem.enrich(worst, maxSize - size);
    history.push({ point: worst.point, error, size: problem.size() });
    idle = problem.size() > size ? 0 : idle + 1;
    if (idle >= patience) return end("stagnation");
  }
}

/** The point with the largest error, for a discrete search. NaN counts as infinite. */
export function worstOf<Point>(
  points: readonly Point[],
  errorAt: (point: Point, index: number) => number,
): GreedyCandidate<Point> | undefined {
  let worst: GreedyCandidate<Point> | undefined;
  points.forEach((point, index) => {
    const found = errorAt(point, index), error = Number.isNaN(found) ? Infinity : found;
    if (!worst || error > worst.error) worst = { point, error };
  });
  return worst;
}
