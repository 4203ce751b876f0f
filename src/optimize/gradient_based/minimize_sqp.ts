import { addVectors, dot, subtractVectors } from "../../linalg/mod.ts";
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
import {
  constraintValues,
  ElasticModel,
  type ElasticStep,
  lagrangianGradient,
  type Linearization,
  linearize,
} from "./elastic_model.ts";
import { NO_DERIVATIVES, OptimalityTest, roundingOf } from "./optimality.ts";

/**
 * Minimizes a smooth function under bounds and smooth constraints, by sequential quadratic
 * programming (Powell, 1978) with an elastic subproblem, damped BFGS, an ℓ₁ merit function and a
 * second-order correction. It finds a local KKT point, from a start that need not be feasible. An
 * iteration costs O(n³) and usually one evaluation with derivatives.
 */
export function minimizeSqp(
  problem: OptimizationProblem,
  options: OptimizationOptions = {},
): Promise<OptimizationResult> {
  return solveProblem("sqp", problem, options, solveBySqp);
}

/** The solver of {@link minimizeSqp}. */
export function solveBySqp(problem: ProblemEvaluator, start: Point): Promise<Outcome> {
  return withDetours(problem, start, async (source, point) => {
    const derivatives = await source.at(point);
    return derivatives
      ? await new Sqp(problem, source, linearize(point, derivatives)).solve()
      : NO_DERIVATIVES;
  });
}

/** The longest step, relative to the size of the variables. */
const LONGEST_STEP = 10;

class Sqp {
  readonly #problem: ProblemEvaluator;
  readonly #source: ProblemDerivatives;
  readonly #test: OptimalityTest;
  readonly #model: ElasticModel;
  /** The merit function's weight of each constraint. */
  readonly #weights: Float64Array;
  #at: Linearization;

  constructor(problem: ProblemEvaluator, source: ProblemDerivatives, start: Linearization) {
    const { box } = problem;
    const scale = source.scale.map((size, i) =>
      Math.min(size, box.upper[i] - box.lower[i] || size)
    );
    this.#problem = problem;
    this.#source = source;
    this.#test = new OptimalityTest(problem, source, start.point.x, start.gradient);
    this.#model = new ElasticModel(start, box, scale);
    this.#weights = new Float64Array(start.values.length);
    this.#at = start;
  }

  async solve(): Promise<Outcome> {
    const { run } = this.#problem, model = this.#model, test = this.#test;
    const { maxIterations = 500 + 10 * this.#at.gradient.length } = run.options;
    while (true) {
      model.accuracy = this.#source.differenced ? 1e-6 : undefined;
      const at = this.#at, { point } = at, solution = model.step(at);
      const predicted = this.#weigh(solution), feasible = run.isFeasible(point);
      const report = this.#report(solution);
      if (
        feasible && test.passes(point.value, report.optimality, model.fresh ? Infinity : predicted)
      ) {
        return { status: "converged", ...report };
      }
      if (run.isUnbounded(point)) return { status: "unbounded", ...report };
      if (run.iterations >= maxIterations) return { status: "max_iterations", ...report };

      const next = await this.#search(solution, predicted);
      if (next) {
        model.update(at, next, solution.multipliers);
        this.#at = next;
        await run.record(next.point);
      } else if (
        !await this.#recover(solution, feasible ? report.optimality : Infinity)
      ) {
        const passes = feasible && test.passesAtStall(point.value, report.optimality);
        return { status: passes ? "converged" : "stalled", ...report };
      }
    }
  }

  /** Changes what may have kept the last step from making progress. False if nothing is left. */
  async #recover({ relaxed }: ElasticStep, residual: number): Promise<boolean> {
    const { point } = this.#at;
    if (this.#test.passes(point.value, residual, 0)) return false;
    if (relaxed && this.#model.raisePrice()) return true;
    const refined = this.#test.refineDifferences(point.value, residual) &&
      await this.#linearize(point);
    if (refined) this.#at = refined;
    else if (this.#model.fresh) return false;
    else this.#model.reset(this.#at);
    return true;
  }

  /** The multipliers, and the KKT residual with them. */
  #report(
    { multipliers }: ElasticStep,
  ): Required<Pick<Outcome, "point" | "multipliers" | "optimality">> {
    const { point, values } = this.#at, count = point.inequalities.length;
    const gradient = lagrangianGradient(this.#at, multipliers);
    const optimality = values.reduce(
      (largest, value, k) => Math.max(largest, Math.abs(value * multipliers[k])),
      this.#test.residual(point.x, gradient),
    );
    return {
      point,
      optimality,
      multipliers: {
        inequalities: multipliers.slice(0, count),
        equalities: multipliers.slice(count),
        bounds: this.#test.boundMultipliers(point.x, gradient),
      },
    };
  }

  /** Sets the merit's weights so that the step descends, and gives the decrease that it predicts. */
  #weigh({ step, multipliers, remaining }: ElasticStep): number {
    const weights = this.#weights, model = this.#model, { gradient, values } = this.#at;
    multipliers.forEach((multiplier, k) => {
      const needed = 1.5 * Math.abs(multiplier);
      weights[k] = Math.min(Math.max(needed, (weights[k] + needed) / 2), model.penalty(k));
    });
    return dot(weights, subtractVectors(model.violations(values), remaining)) - dot(gradient, step);
  }

  #merit(point: Point): number {
    return point.value + dot(this.#weights, this.#model.violations(constraintValues(point)));
  }

  async #linearize(point: Point): Promise<Linearization | undefined> {
    const derivatives = await this.#source.at(point);
    return derivatives && linearize(point, derivatives);
  }

  /** Backtracks along the step, or along an arc that follows the constraints. */
  async #search(solution: ElasticStep, predicted: number): Promise<Linearization | undefined> {
    const { step } = solution, { x } = this.#at.point, merit = this.#merit(this.#at.point);
    const length = this.#test.relativeLength(x, step),
      feasible = this.#problem.run.isFeasible(this.#at.point);
    const shortest = feasible ? this.#source.resolution : Number.EPSILON;
    let share = Math.min(1, LONGEST_STEP / length), bend: Float64Array | undefined;
    for (let tries = 0; tries < 30; tries++) {
      const hidden = !(share * predicted > roundingOf(merit));
      // The last step to feasibility may be worth less than the objective's rounding error.
      const restoring = hidden && !feasible && share === 1 && !solution.relaxed;
      if (hidden && !restoring || (tries > 0 && share * length < shortest)) return undefined;
      const straight = addVectors(x, step, share);
      const trial = await this.#problem.at(
        bend ? addVectors(straight, bend, share ** 2) : straight,
      );
      const change = trial && this.#merit(trial) - merit;
      const accepted = trial &&
        (restoring
          ? trial.violation < 0.5 * this.#at.point.violation
          : change! <= -SUFFICIENT_DECREASE * share * predicted);
      const next = accepted && await this.#linearize(trial);
      if (next) return next;
      if (trial && !accepted && share === 1 && !bend) {
        bend = this.#correction(solution, trial, merit);
        if (bend) continue;
      }
      share *= restoring
        ? 0.5
        : backtrackingFactor(share * predicted, accepted ? undefined : change);
    }
  }

  /** The second-order correction, if only the constraints' curvature seems to spoil the step. */
  #correction(
    { step, multipliers }: ElasticStep,
    trial: Point,
    merit: number,
  ): Float64Array | undefined {
    const expected = trial.value + dot(multipliers, constraintValues(trial));
    if (trial.violation === 0 || !(expected < merit)) return undefined;
    const bend = subtractVectors(this.#model.correctedStep(this.#at, trial), step);
    const [bent, straight] = [bend, step].map((v) =>
      this.#test.relativeLength(this.#at.point.x, v)
    );
    return bent > 0 && bent < 0.5 * straight ? bend : undefined;
  }
}
