// The loop of parametric reduction: build a reference, compress it, validate, and repeat if need be.
import type { ExecutorOptions } from "../../core/mod.ts";
import { randomStream } from "../../random/mod.ts";
import type { ParameterSpace } from "../../systems/mod.ts";
import type { GreedyStop } from "../greedy.ts";
import { type Compressed, Compression } from "./compression.ts";
import { ReferenceSearch } from "./reference_search.ts";
import type { Setting } from "./setting.ts";
import { validate } from "./validation.ts";

export interface Goal {
  /** Without one, the best model of `maxOrder` is wanted. */
  readonly tolerance?: number;
  readonly maxOrder: number;
}

export interface Fit extends Compressed {
  readonly error: number;
  readonly referenceOrder: number;
  readonly referenceError: number;
  readonly referenceStop: GreedyStop;
  /** The number of parameter points at which full solves checked the result. */
  readonly validated: number;
  readonly factorizations: number;
}

// Shares of the tolerance. The rest is for what lies between the points tried.
const REFERENCE_SHARE = 0.05;
const COMPRESSION_SHARE = 0.75;
const UNSEEN_CORNERS = 2 / 3;
const CORNERS_SCREENED = 1024;
const FIRST_ACCURACY = 1e-3;
const FINEST_ACCURACY = 1e-13;
const MOST_ROUNDS = 8;
const WORST_POINTS_VALIDATED = 4;

/** How many points each stage takes. A steady point costs one small solve, and not an eigenproblem. */
function effortFor({ dimension }: ParameterSpace, steady: boolean) {
  return steady
    ? { corners: 256, inner: 200 + 60 * dimension, checked: 20 + 2 * dimension }
    : { corners: 24, inner: 12 + 4 * dimension, checked: 5 + dimension };
}

export async function fit(setting: Setting, goal: Goal, options: ExecutorOptions): Promise<Fit> {
  const { space, kind } = setting.full, { tolerance, maxOrder } = goal;
  const effort = effortFor(space, kind === "steady"), random = randomStream();
  let draws = 0;
  const inner = (count: number) => space.sample(count, { seed: random.split(draws++) });
  const corners = (most: number) => space.corners(most, { seed: random.split(draws++) });
  const design = () => [...corners(effort.corners), ...inner(effort.inner)];

  const manyCorners = 2 ** space.dimension > effort.corners;
  const wide = () => manyCorners ? corners(CORNERS_SCREENED) : [];
  const share = COMPRESSION_SHARE * (manyCorners ? UNSEEN_CORNERS : 1);

  using search = new ReferenceSearch(setting, design());
  let accuracy = tolerance === undefined ? FIRST_ACCURACY : REFERENCE_SHARE * tolerance;
  for (let round = 1;; round++) {
    const referenceStop = await search.refine(Math.max(accuracy, FINEST_ACCURACY), options);
    const reference = search.model,
      last = round === MOST_ROUNDS || accuracy <= FINEST_ACCURACY ||
        referenceStop !== "tolerance" || reference.order === setting.full.order;
    if (tolerance === undefined && reference.order <= maxOrder && !last) {
      accuracy /= 100;
      continue;
    }
    const compression = new Compression(setting, reference, search.largest, options);
    const aim = { error: share * (tolerance ?? 0), maxOrder };
    const compressed = await compression.run(aim, { fresh: design, wide });
    const { model, misses } = compressed;
    if (tolerance === undefined && accuracy > 2 * REFERENCE_SHARE * misses[0].error && !last) {
      accuracy = REFERENCE_SHARE * Math.max(misses[0].error, 1e-3 * accuracy);
      continue;
    }

    const fresh = [...corners(effort.checked + 3), ...inner(effort.checked)]
      .flatMap((point) => compression.probeAt(point)?.measure(model) ?? []);
    const tried = [...misses.slice(0, WORST_POINTS_VALIDATED), ...fresh];
    const checks = await validate(setting, search, model, tried, options);
    const all = [...misses, ...fresh].sort((a, b) => b.error - a.error || 0);
    const referenceError = Math.max(...checks.map((check) => check.referenceError));
    const error = Math.max(all[0].error + referenceError, ...checks.map((check) => check.error));
    const allowed = Math.max(tolerance ?? 0, all[0].error),
      trusted = referenceError <= 0.2 * allowed;
    const settled = tolerance === undefined || error <= tolerance || model.order >= maxOrder;
    if (last || trusted && settled) {
      const { factorizations } = search, validated = tried.length;
      const about = { referenceOrder: reference.order, referenceError, referenceStop };
      return { ...compressed, misses: all, error, ...about, validated, factorizations };
    }
    if (!trusted) accuracy /= 2;
    search.correct(checks.filter((check) => check.referenceError > accuracy), accuracy);
  }
}
