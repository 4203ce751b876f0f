import { InputError } from "../core/mod.ts";
import {
  type Evaluator,
  type EvaluatorSettings,
  fatal,
  JACOBIAN_OF,
  jacobianReader,
  type OptimizationRun,
  type SearchSpace,
  vectorReader,
} from "../optimize/mod.ts";
import type { CheapFunction } from "./calibration/local_model.ts";

/** The values of constraints. Each must be zero if it is an equality, and else at most zero. */
export interface ConstraintValues {
  readonly values: Float64Array;
  readonly isEquality: readonly boolean[];
}

/** By how much each constraint is violated. */
export function violations({ values, isEquality }: ConstraintValues): Float64Array {
  return values.map((value, k) => isEquality[k] ? Math.abs(value) : Math.max(value, 0));
}

export function largestViolation(constraints: ConstraintValues): number {
  return violations(constraints).reduce((a, b) => Math.max(a, b), 0);
}

/** The constraints after a change of a model's outputs, of which the first is the objective. */
export function constraintsAfter(before: ConstraintValues, change: Float64Array): ConstraintValues {
  return { ...before, values: before.values.map((value, k) => value + change[k + 1]) };
}

interface Part {
  readonly values: Evaluator<Float64Array>;
  readonly jacobian?: Evaluator<Float64Array[]>;
  readonly isEquality: boolean;
  count?: number;
}

/** A problem's own inequalities and equalities, as one vector function. */
export class CheapConstraints implements CheapFunction {
  readonly #parts: Part[] = [];

  constructor(
    problem: SearchSpace,
    run: OptimizationRun,
    settings: Omit<EvaluatorSettings<never>, "name" | "read">,
  ) {
    for (const name of ["inequalities", "equalities"] as const) {
      const job = problem[name], derivative = problem[JACOBIAN_OF[name]];
      if (job === undefined) continue;
      const read = jacobianReader(problem.x0.length);
      this.#parts.push({
        values: run.evaluator(job, { ...settings, name, read: vectorReader() }),
        jacobian: derivative &&
          run.evaluator(derivative, { ...settings, name: JACOBIAN_OF[name], read }),
        isEquality: name === "equalities",
      });
    }
  }

  get isEmpty(): boolean {
    return this.#parts.length === 0;
  }

  async evaluateAll(points: readonly Float64Array[]): Promise<(Float64Array | undefined)[]> {
    let joined: (Float64Array | undefined)[] = points.map(() => new Float64Array(0));
    for (const part of this.#parts) {
      joined = (await part.values.evaluateAll(points)).map((values, k) => {
        part.count ??= values?.length;
        return values && joined[k] &&
          (joined[k].length ? Float64Array.of(...joined[k], ...values) : values);
      });
    }
    return joined;
  }

  async valuesAt(points: readonly Float64Array[]): Promise<(ConstraintValues | undefined)[]> {
    const outputs = await this.evaluateAll(points);
    const isEquality = this.#parts.flatMap((part) =>
      new Array<boolean>(part.count ?? 0).fill(part.isEquality)
    );
    return outputs.map((values) => values && { values, isEquality });
  }

  async jacobian(x: Float64Array): Promise<Float64Array[] | undefined> {
    const rows: Float64Array[] = [];
    for (const { jacobian, values, count } of this.#parts) {
      const own = await jacobian?.evaluate(x);
      if (!own) return undefined;
      if (own.length !== count) {
        const message = `${jacobian!.name} gave ${own.length} rows for ${count} ${values.name}.`;
        throw fatal(new InputError("shape_mismatch", message));
      }
      rows.push(...own);
    }
    return rows;
  }

  forget(): void {
    for (const { values, jacobian } of this.#parts) {
      values.forget();
      jacobian?.forget();
    }
  }
}
