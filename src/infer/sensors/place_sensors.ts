import { checkedBounds, checkInteger, InputError } from "../../core/mod.ts";
import { latinHypercube, randomStream } from "../../random/mod.ts";
import { checkGiven } from "../linear/problem.ts";
import { type PlacementProblem, prepareDesign } from "./design.ts";
import {
  checkedPositions,
  type Placement,
  type PositionSearchOptions,
  searchPositions,
} from "./search_positions.ts";

/** Options of {@link placeSensors}. One of `start` and `count` is needed. */
export interface PlacementOptions extends PositionSearchOptions {
  /** Where the sensors are now. */
  readonly start?: readonly ArrayLike<number>[];
  /** The number of sensors, if they may start anywhere. */
  readonly count?: number;
}

/**
 * The positions S that leave the least uncertainty in the goal's predictions: it minimizes a
 * criterion of P·(G(S)ᵀN⁻¹G(S) + Γ⁻¹)⁻¹·Pᵀ by SQP with exact gradients (Wogrin, 2008). The minimum
 * is the best local one. An evaluation costs an adjoint and a forward simulation for each sensor.
 *
 * @example
 * ```ts
 * import { mollifiedSensor, placeSensors } from "@abridge/mor/infer";
 *
 * const { positions } = await placeSensors({
 *   sensor: mollifiedSensor([[0], [1], [2], [3]], { width: 0.5 }),
 *   noise: 0.01,
 *   bounds: { lower: [0], upper: [3] },
 *   prior: 1,
 *   goal: { outputs: [[0, 1, 1, 0]], steps: 0 },
 * }, { count: 1 }); // 1.5
 * ```
 */
export async function placeSensors(
  problem: PlacementProblem,
  options: PlacementOptions,
): Promise<Placement> {
  checkGiven(problem, "bounds");
  const homes = startingPositions(problem, options ?? {});
  return await searchPositions(await prepareDesign(problem, options), problem, homes, options);
}

function startingPositions(problem: PlacementProblem, options: PlacementOptions): Float64Array[] {
  const { start, count, maxMove } = options;
  if (start && (count ?? start.length) === start.length) {
    return checkedPositions("start", start, problem);
  }
  if (start || count === undefined || maxMove !== undefined) {
    throw new InputError("invalid_argument", "Give either start or count; maxMove needs start.");
  }
  const seed = randomStream(options.seed).split("start");
  const box = checkedBounds(problem.bounds, { finite: true });
  return latinHypercube(box, checkInteger("count", count, 1), { seed });
}
