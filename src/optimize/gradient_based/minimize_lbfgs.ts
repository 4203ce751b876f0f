import { checkInteger } from "../../core/mod.ts";
import { addVectors, dot, subtractVectors } from "../../linalg/mod.ts";
import { projectOnto } from "../box.ts";
import type { ProblemDerivatives } from "../derivatives/problem_derivatives.ts";
import {
  type Point,
  type ProblemEvaluator,
  solveProblem,
} from "../evaluation/problem_evaluator.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { OptimizationResult } from "../result.ts";
import type { Outcome } from "../run.ts";
import { backtrackingFactor, SUFFICIENT_DECREASE } from "./backtrack.ts";
import { withDetours } from "./detours.ts";
import { LimitedMemory } from "./limited_memory.ts";
import { NO_DERIVATIVES, OptimalityTest, roundingOf } from "./optimality.ts";

/** Options of {@link minimizeLbfgs}. */
export interface LbfgsOptions extends OptimizationOptions {
  /** How many steps L-BFGS remembers. Default: 20. */
  readonly memory?: number;
}

/**
 * Minimizes a smooth function within bounds, by limited-memory BFGS (Nocedal, 1980) with a
 * projected Wolfe search. It finds a local minimum. An iteration costs O(n·memory) and usually one
 * evaluation with its gradient, so it suits many variables.
 */
export function minimizeLbfgs(
  problem: OptimizationProblem,
  options: LbfgsOptions = {},
): Promise<OptimizationResult> {
  return solveProblem("lbfgs", problem, options, solveByLbfgs);
}

interface Sloped {
  readonly point: Point;
  readonly gradient: Float64Array;
}

/** The solver of {@link minimizeLbfgs}. */
export function solveByLbfgs(problem: ProblemEvaluator, start: Point): Promise<Outcome> {
  problem.refuseConstraints(start);
  return withDetours(problem, start, (source, from) => iterate(problem, source, from));
}

async function iterate(
  problem: ProblemEvaluator,
  source: ProblemDerivatives,
  start: Point,
): Promise<Outcome> {
  const { run, box } = problem;
  const { memory: capacity = 20, maxIterations = 15_000 }: LbfgsOptions = run.options;
  const memory = new LimitedMemory(checkInteger("memory", capacity, 1), source.scale);
  let at = await withGradient(source, start), decrease = Infinity;
  if (!at) return NO_DERIVATIVES;
  const test = new OptimalityTest(problem, source, start.x, at.gradient);
  while (true) {
    const { point, gradient }: Sloped = at, residual = test.residual(point.x, gradient);
    const direction = memory.direction(point.x, gradient, box);
    const predicted = Math.max(-dot(gradient, direction), decrease);
    if (test.passes(point.value, residual, predicted)) {
      return test.outcome("converged", point, gradient);
    }
    if (run.isUnbounded(point)) return { status: "unbounded" };
    if (run.iterations >= maxIterations) return test.outcome("max_iterations", point, gradient);

    const next: Sloped | undefined = await search(problem, source, test, at, direction);
    if (next) {
      memory.add(subtractVectors(next.point.x, point.x), subtractVectors(next.gradient, gradient));
      decrease = point.value - next.point.value;
      at = next;
      await run.record(next.point);
      continue;
    }
    if (test.passes(point.value, residual, 0)) return test.outcome("converged", point, gradient);
    const refined: Sloped | false | undefined = test.refineDifferences(point.value, residual) &&
      await withGradient(source, point);
    if (refined) at = refined;
    else if (memory.isEmpty) return test.outcomeAtStall(point, gradient);
    else memory.clear();
  }
}

async function withGradient(source: ProblemDerivatives, point: Point): Promise<Sloped | undefined> {
  const derivatives = await source.at(point);
  return derivatives && { point, gradient: derivatives.gradient };
}

/**
 * A point on the projected path that is lower, and where the slope has flattened if that can be
 * had. It asks for a gradient only where the value is good enough.
 */
async function search(
  problem: ProblemEvaluator,
  source: ProblemDerivatives,
  test: OptimalityTest,
  { point, gradient }: Sloped,
  direction: Float64Array,
): Promise<Sloped | undefined> {
  const slope = dot(gradient, direction), length = test.relativeLength(point.x, direction);
  let share = Math.min(1, 100 / length), shortened = false, found: Sloped | undefined;
  for (let tries = 0; tries < 40 && -share * slope > roundingOf(point.value); tries++) {
    if (shortened && share * length < source.resolution) break;
    const x = projectOnto(problem.box, addVectors(point.x, direction, share));
    const step = subtractVectors(x, point.x), predicted = -dot(gradient, step);
    const trial = predicted > 0 ? await problem.at(x) : undefined;
    const change = trial && trial.value - point.value;
    const lower = trial && change! <= -SUFFICIENT_DECREASE * predicted &&
      trial.value < (found?.point.value ?? Infinity);
    const next = lower && await withGradient(source, trial);
    if (next) {
      if (shortened || dot(next.gradient, step) >= -0.9 * predicted) return next;
      found = next;
      share *= 4;
    } else if (found) break;
    else {
      share *= backtrackingFactor(predicted, lower ? undefined : change);
      shortened = true;
    }
  }
  return found;
}
