import { diagonal, scaleVector, vectorNorm } from "../../linalg/mod.ts";
import { boxOf } from "../box.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import { solveConvexProgram } from "../quadratic/dual_active_set.ts";
import type { Face } from "./ball_step.ts";
import type { FreeVariables } from "./free_variables.ts";

/** Points count for a wall up to this many radii from the centre. */
const REACH = 4;

/** Evaluates, and remembers where that lately failed and succeeded, to find the edge between. */
export class FailureMemory {
  readonly #problem: ProblemEvaluator;
  readonly #variables: FreeVariables;
  readonly #recent: { x: Float64Array; failed: boolean }[] = [];

  constructor(problem: ProblemEvaluator, variables: FreeVariables) {
    this.#problem = problem;
    this.#variables = variables;
  }

  async at(x: Float64Array): Promise<Point | undefined> {
    const point = await this.#problem.at(x);
    if (this.#recent.push({ x, failed: !point }) > 10 * (this.#variables.size + 2)) {
      this.#recent.shift();
    }
    return point;
  }

  /**
   * The plane that parts the failures near the centre from the successes by the widest margin.
   * There is none for a lone failure, nor for failures that are scattered among successes.
   */
  wallAround(center: Float64Array, radius: number): Face | undefined {
    const near = [{ x: center, failed: false }, ...this.#recent]
      .map(({ x, failed }) => ({
        y: scaleVector(this.#variables.between(center, x), 1 / radius),
        failed,
      }))
      .filter(({ y }) => vectorNorm(y) <= REACH);
    if (near.filter(({ failed }) => failed).length < 2) return undefined;
    // The unknowns are (w, b), with wᵀy − b at least 1 at failures and at most −1 at successes.
    const n = this.#variables.size;
    const { status, x } = solveConvexProgram({
      factor: diagonal(new Float64Array(n + 1).fill(1).fill(100, n)),
      gradient: new Float64Array(n + 1),
      box: boxOf(undefined, n + 1),
      constraints: near.map(({ y, failed }) => ({
        row: scaleVector(Float64Array.of(...y, -1), failed ? -1 : 1),
        constant: 1,
        equality: false,
        penalty: Infinity,
      })),
    });
    if (status !== "converged") return undefined;
    const w = x.subarray(0, n), length = vectorNorm(w);
    return { normal: scaleVector(w, 1 / length), limit: radius * (x[n] - 0.5) / length };
  }
}
