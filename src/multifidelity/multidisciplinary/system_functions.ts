import {
  type Box,
  type Evaluator,
  type OptimizationRun,
  type PointFunction,
  readNumber,
  vectorReader,
} from "../../optimize/mod.ts";
import type { CheapFunction } from "../calibration/local_model.ts";
import { CheapConstraints, type ConstraintValues } from "../constraints.ts";
import { type SmoothFunction, withDifferences } from "../gradient_based/smooth_function.ts";
import { CHEAP } from "./analysis.ts";
import type { CoupledFunction, MultidisciplinaryProblem } from "./problem.ts";

/** The objective and then the system's constraints, as one cheap function of x and y. */
export class SystemFunctions implements SmoothFunction {
  readonly #objective: Evaluator<number>;
  readonly #gradient: Evaluator<Float64Array> | undefined;
  readonly #constraints: CheapConstraints;
  readonly #parts: readonly SmoothFunction[];

  /** `scale` may change later. */
  constructor(
    problem: MultidisciplinaryProblem,
    run: OptimizationRun,
    box: Box,
    scale: Float64Array,
  ) {
    const split = problem.x0.length;
    // These run here and at once: an executor's queue is for the disciplines.
    const settings = { ...CHEAP, box, keepSamples: false, executor: undefined };
    const joined = <R>(job: CoupledFunction<R> | undefined): PointFunction<R> | undefined =>
      typeof job === "function" ? (point) => job(point.slice(0, split), point.slice(split)) : job;
    const gradient = joined(problem.gradient), read = vectorReader(scale.length);
    this.#objective = run.evaluator(joined(problem.objective)!, {
      ...settings,
      name: "objective",
      read: readNumber,
    });
    this.#gradient = gradient && run.evaluator(gradient, { ...settings, name: "gradient", read });
    const space = {
      x0: scale,
      inequalities: joined(problem.inequalities),
      inequalityJacobian: joined(problem.inequalityJacobian),
      equalities: joined(problem.equalities),
      equalityJacobian: joined(problem.equalityJacobian),
    };
    this.#constraints = new CheapConstraints(space, run, settings);
    const objective: CheapFunction = {
      evaluateAll: async (points) =>
        (await this.#objective.evaluateAll(points)).map((value) =>
          value === undefined ? undefined : Float64Array.of(value)
        ),
      jacobian: async (point) => {
        const row = await this.#gradient?.evaluate(point);
        return row && [row];
      },
    };
    this.#parts = [objective, this.#constraints].map((part) => withDifferences(part, box, scale));
  }

  async at(point: Float64Array): Promise<ConstraintValues & { value: number } | undefined> {
    const value = await this.#objective.evaluate(point);
    const [constraints] = await this.#constraints.valuesAt([point]);
    return value === undefined ? undefined : constraints && { value, ...constraints };
  }

  async evaluateAll(points: readonly Float64Array[]): Promise<(Float64Array | undefined)[]> {
    const first = await this.#parts[0].evaluateAll(points);
    return (await this.#parts[1].evaluateAll(points)).map((values, k) =>
      values && first[k] && Float64Array.of(first[k][0], ...values)
    );
  }

  async jacobian(point: Float64Array): Promise<Float64Array[] | undefined> {
    const first = await this.#parts[0].jacobian(point);
    const rest = await this.#parts[1].jacobian(point);
    return first && rest && [...first, ...rest];
  }

  /** Empties the caches, which each subproblem fills by the thousand. */
  forget(): void {
    this.#objective.forget();
    this.#gradient?.forget();
    this.#constraints.forget();
  }
}
