import { throwIfCancelled } from "../core/mod.ts";
import { addVectors, maxNorm, scaleVector, vectorNorm } from "../linalg/mod.ts";
import {
  type Box,
  type Iterate,
  minimizeSqp,
  type OptimizationProblem,
  type OptimizationResult,
  type Proposal,
} from "../optimize/mod.ts";
import type { LocalModel } from "./calibration/local_model.ts";
import type { Region } from "./calibration/region.ts";
import type { ConstraintValues } from "./constraints.ts";

/** Minimize a model's first output in a region. Its other outputs are constraints. */
export interface Subproblem {
  readonly region: Region;
  readonly model: LocalModel;
  /** The constraints at the centre, plus any margin. Default: none; other outputs are ignored. */
  readonly constraints?: ConstraintValues;
  /** The constraints before this index are ignored. Default: 0. */
  readonly firstConstraint?: number;
  /** The steps allowed. Default: the region's. */
  readonly steps?: Box;
  /** The step from which to search. Default: none. */
  readonly start?: Float64Array;
  readonly signal?: AbortSignal;
}

/** The best step that was found. */
export interface ModelStep {
  readonly step: Float64Array;
  /** The model's change in that step. */
  readonly change: Float64Array;
  /** The model's gradients at the centre. */
  readonly jacobian: Float64Array[];
  /** The multiplier of each constraint; zero where the solver gives none. */
  readonly multipliers: Float64Array;
  /** Whether the model meets the constraints there. */
  readonly feasible: boolean;
}

const UNCONSTRAINED: ConstraintValues = { values: new Float64Array(0), isEquality: [] };
/** The violation that the solver may leave, as a step. Inequalities are tightened by twice this. */
const FEASIBILITY = 1e-9;

/** Solves a subproblem by SQP. Gives nothing if the model fails at the centre. */
export async function solveSubproblem(subproblem: Subproblem): Promise<ModelStep | undefined> {
  const { region, model, signal, steps = region.steps, start = region.origin } = subproblem;
  const jacobian = await model.jacobian(region.origin);
  if (!jacobian) return undefined;
  const scaled = new ScaledProblem(subproblem, jacobian);
  // Where a bound or a constraint holds the centre, the slope that is left may be a tiny share.
  const held = scaled.isConstrained || steps.lower.some((lower, k) => lower * steps.upper[k] === 0);
  const result = await minimizeSqp({ ...scaled.functions(), x0: start, bounds: steps }, {
    signal,
    tolerance: held ? 1e-7 : 1e-4,
    constraintTolerance: FEASIBILITY,
    maxIterations: 30 + 3 * region.size,
  });
  throwIfCancelled(signal);
  const { x: step, violation } = bestOf(result), feasible = violation <= 1e3 * FEASIBILITY;
  const change = await model.change(step);
  const multipliers = scaled.multipliers(feasible ? result : {});
  return change && { step, change, jacobian, multipliers, feasible };
}

/** An unfinished search along a curved constraint may have no feasible point but its start. */
function bestOf(result: OptimizationResult): Iterate {
  const latest = result.history.at(-1) ?? result;
  const better = latest.violation <= 1e3 * FEASIBILITY && latest.value < result.value;
  return better && result.status !== "converged" ? latest : result;
}

/** A subproblem with each function divided by its slope at the centre. */
class ScaledProblem {
  readonly #model: LocalModel;
  readonly #values: Float64Array;
  /** For each output. */
  readonly #units: Float64Array;
  /** Indices of outputs. */
  readonly #inequalities: number[];
  readonly #equalities: number[];
  /** SQP asks for the derivatives in three parts, one after the other. */
  #last: { readonly step: Float64Array; readonly rows: Float64Array[] | undefined };

  constructor(subproblem: Subproblem, jacobian: Float64Array[]) {
    const { constraints: { values, isEquality } = UNCONSTRAINED, firstConstraint = 0 } = subproblem;
    const outputs = Array.from(values, (_, k) => k + 1).slice(firstConstraint);
    this.#model = subproblem.model;
    this.#values = Float64Array.of(0, ...values);
    this.#units = Float64Array.of(maxNorm(jacobian[0]) || 1, ...constraintUnits(jacobian, values));
    this.#inequalities = outputs.filter((i) => !isEquality[i - 1]);
    this.#equalities = outputs.filter((i) => isEquality[i - 1]);
    this.#last = { step: subproblem.region.origin, rows: jacobian };
  }

  get isConstrained(): boolean {
    return this.#inequalities.length + this.#equalities.length > 0;
  }

  functions(): Omit<OptimizationProblem, "x0"> {
    const inequalities = this.#inequalities, equalities = this.#equalities;
    return {
      objective: async (step) => {
        const change = await this.#model.change(step);
        if (!change) return NaN;
        const scaled = (i: number) => (this.#values[i] + change[i]) / this.#units[i];
        return {
          value: scaled(0),
          ...inequalities.length > 0 &&
            { inequalities: inequalities.map((i) => scaled(i) + 2 * FEASIBILITY) },
          ...equalities.length > 0 && { equalities: equalities.map(scaled) },
        };
      },
      gradient: async (step) => (await this.#rows(step, [0]))[0],
      ...inequalities.length > 0 &&
        { inequalityJacobian: (step) => this.#rows(step, inequalities) },
      ...equalities.length > 0 && { equalityJacobian: (step) => this.#rows(step, equalities) },
    };
  }

  /** The multipliers of the unscaled constraints, in their own order. */
  multipliers({ multipliers }: Pick<OptimizationResult, "multipliers">): Float64Array {
    const units = this.#units, unscaled = new Float64Array(units.length - 1);
    const outputs = [...this.#inequalities, ...this.#equalities];
    [...multipliers?.inequalities ?? [], ...multipliers?.equalities ?? []].forEach((found, k) =>
      unscaled[outputs[k] - 1] = found * units[0] / units[outputs[k]]
    );
    return unscaled;
  }

  async #rows(step: Float64Array, outputs: readonly number[]): Promise<Float64Array[]> {
    if (step.some((entry, k) => entry !== this.#last.step[k])) {
      this.#last = { step, rows: await this.#model.jacobian(step) };
    }
    const { rows } = this.#last;
    return outputs.map((i) =>
      rows ? scaleVector(rows[i], 1 / this.#units[i]) : step.map(() => NaN)
    );
  }
}

/** A unit for each constraint: its change in a step of 1, unless it is flat there. */
export function constraintUnits(
  jacobian: readonly Float64Array[],
  values: Float64Array,
): Float64Array {
  return values.map((value, k) =>
    Math.max(vectorNorm(jacobian[k + 1]), 1e-9 * Math.abs(value)) || 1
  );
}

/** The gradient of the Lagrangian at the centre. */
export function lagrangianGradient({ jacobian, multipliers }: ModelStep): Float64Array {
  return multipliers.reduce(
    (sum, weight, k) => addVectors(sum, jacobian[k + 1], weight),
    jacobian[0],
  );
}

/** A step as the trust-region loop takes it. */
export function proposalOf(region: Region, step: Float64Array, predicted: number): Proposal {
  return { x: region.pointAt(step), length: maxNorm(step) * region.radius, predicted };
}
