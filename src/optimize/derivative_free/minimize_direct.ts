import { checkedBounds, checkNonNegative, checkNumber, InputError } from "../../core/mod.ts";
import {
  type Point,
  type ProblemEvaluator,
  solveProblem,
} from "../evaluation/problem_evaluator.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { OptimizationResult } from "../result.ts";
import type { Outcome } from "../run.ts";
import { solveByNelderMead } from "./minimize_nelder_mead.ts";
import { type Cell, fewestCuts, Partition } from "./partition.ts";

/** A problem for a global search: it needs finite bounds, and no start. */
export interface GlobalProblem extends Omit<OptimizationProblem, "x0"> {
  /** One more point to try. It does not steer the search. */
  readonly x0?: ArrayLike<number>;
}

/** Options of {@link minimizeDirect}. */
export interface DirectOptions extends OptimizationOptions {
  /** A value that is good enough to stop at. Default: none. */
  readonly target?: number;
  /**
   * Whether to favour the best regions (Gablonsky and Kelley, 2001). Turn it off for a function
   * with many local minima. Default: true.
   */
  readonly locallyBiased?: boolean;
  /** A box is divided only if it may improve the best value by this share of it. Default: 1e-4. */
  readonly improvement?: number;
}

const EVALUATIONS_PER_VARIABLE = 1000;
/** Beyond so many cuts, the centres of a side's thirds would round to one number. */
const MOST_CUTS = 32;

/**
 * Searches a box for its global minimum by DIRECT (Jones, Perttunen and Stuckman, 1993). Each
 * iteration cuts in three every box that is the most promising for some Lipschitz constant, and
 * evaluates the new centres as one batch. The samples become dense in the box, but no finite run
 * proves a minimum global. It converges when it reaches `target` or, without one, when the best
 * point's box is within `tolerance` (default 1e-6) of the ranges. If neither a target nor
 * `maxEvaluations` is given, it stops exploring after about 1000 calls a variable, and Nelder–Mead
 * converges from the best point. It suits up to about ten variables.
 *
 * @example
 * ```ts
 * import { minimizeDirect } from "@abridge/mor/optimize";
 *
 * const { x } = await minimizeDirect({
 *   objective: ([x]) => Math.sin(x) + Math.sin(10 * x / 3),
 *   bounds: { lower: [2.7], upper: [7.5] },
 * }, { maxEvaluations: 100 }); // near 5.1457
 * ```
 */
export async function minimizeDirect(
  problem: GlobalProblem,
  options: DirectOptions = {},
): Promise<OptimizationResult> {
  if (!problem?.bounds) throw new InputError("invalid_argument", "DIRECT needs finite bounds.");
  const { lower, upper } = checkedBounds(problem.bounds, { finite: true });
  const { x0 = lower.map((low, i) => low + (upper[i] - low) / 2) } = problem;
  return await solveProblem("direct", { ...problem, x0 }, options, solveByDirect);
}

/** The solver of {@link minimizeDirect}. */
export async function solveByDirect(problem: ProblemEvaluator, start: Point): Promise<Outcome> {
  problem.refuseConstraints(start);
  const { run } = problem, { lower, upper } = checkedBounds(problem.box, { finite: true });
  const options: DirectOptions = run.options;
  const { maxEvaluations = EVALUATIONS_PER_VARIABLE * lower.length } = options;
  const { tolerance = 1e-6, maxIterations = Infinity, locallyBiased = true } = options;
  const improvement = checkNonNegative("improvement", options.improvement ?? 1e-4);
  const target = options.target === undefined ? -Infinity : checkNumber("target", options.target);
  const free = [...lower.keys()].filter((i) => lower[i] < upper[i]);
  const valuesAt = async (centers: readonly Float64Array[]) => {
    const points = await problem.atAll(centers.map((center) => {
      const x = lower.slice();
      free.forEach((i, k) => x[i] += center[k] * (upper[i] - lower[i]));
      return x;
    }));
    return points.map((point) => point?.value ?? Infinity);
  };

  const partition = new Partition(locallyBiased), center = new Float64Array(free.length).fill(0.5);
  const [value] = await valuesAt([center]), cuts = new Uint8Array(free.length);
  let best: Cell = { center, cuts, value, failed: value === Infinity };
  if (free.length > 0) partition.add(best);
  while (true) {
    if (run.best!.value <= target) {
      return { status: "converged", message: "The target is reached." };
    }
    if (target === -Infinity && 3 ** -fewestCuts(best) / 2 <= tolerance) {
      return { status: "converged", message: "The box of the best point is within the tolerance." };
    }
    if (run.iterations >= maxIterations) return { status: "max_iterations" };
    if (run.evaluations > maxEvaluations) {
      if (target > -Infinity) return { status: "max_evaluations" };
      return await solveByNelderMead(problem, (await problem.at(run.best!.x))!);
    }
    const parents = partition.takePromising(best.value - improvement * Math.abs(best.value));
    if (parents.length === 0) return { status: "stalled" };
    const centers = parents.map(newCenters), values = await valuesAt(centers.flat());
    parents.forEach((parent, k) => {
      for (const cell of divide(parent, centers[k], values.splice(0, centers[k].length))) {
        if (fewestCuts(cell) < MOST_CUTS) partition.add(cell);
        if (!cell.failed && (cell.value < best.value || cell.center === best.center)) best = cell;
      }
    });
    await run.record(run.best!);
  }
}

const longestSides = (cell: Cell) => {
  const fewest = fewestCuts(cell);
  return [...cell.cuts.keys()].filter((side) => cell.cuts[side] === fewest);
};

/** The centres of the outer thirds along each longest side. */
function newCenters(cell: Cell): Float64Array[] {
  const third = 3 ** -(fewestCuts(cell) + 1);
  return longestSides(cell).flatMap((side) =>
    [-third, third].map((move) => cell.center.with(side, cell.center[side] + move))
  );
}

/** The pieces of a cell. The best side is cut first, so that its centres get the largest boxes. */
function divide(parent: Cell, centers: readonly Float64Array[], values: number[]): Cell[] {
  const own = parent.failed ? Infinity : parent.value, cuts = parent.cuts.slice();
  const known = [own, ...values].filter(Number.isFinite);
  const guess = known.length > 0 ? Math.max(...known) : Infinity;
  const piece = (center: Float64Array, value: number): Cell => {
    const failed = value === Infinity;
    return { center, cuts: cuts.slice(), value: failed ? guess : value, failed };
  };
  const sides = longestSides(parent)
    .map((side, k) => ({ side, pair: [2 * k, 2 * k + 1] }))
    .map((each) => ({ ...each, least: Math.min(...each.pair.map((i) => values[i])) }))
    .sort((a, b) => a.least - b.least || 0);
  const outer = sides.flatMap(({ side, pair }) => {
    cuts[side]++;
    return pair.map((i) => piece(centers[i], values[i]));
  });
  return [...outer, piece(parent.center, own)];
}
