import { checkChoice, InputError } from "../../../core/mod.ts";
import { type DenseMatrix, joinColumns, sliceColumns, transpose } from "../../../linalg/mod.ts";
import type { ParametricModel } from "../../../systems/mod.ts";
import { ParametricProjection } from "../parametric_projection.ts";
import { loadEquations, residualEquations, steadyEquations } from "./adjoint/equations.ts";
import type { Comparison } from "./adjoint/mismatch.ts";
import { checkedBasis } from "./checks.ts";
import { NormalProjection } from "./normal_projection.ts";
import { ResidualFactor } from "./residual_factor.ts";
import type { ProjectedParametric, SteadyGreedyOptions } from "./types.ts";

/** The growing reduced model of a steady problem, and the objective that judges it. */
export class SteadyBasis implements Disposable {
  readonly objective: "error" | "residual";
  /** Whether the objective can only fall at each point as the basis grows. */
  readonly monotone: boolean;
  factorizations = 0;
  readonly #full: ParametricModel;
  readonly #duals: boolean;
  readonly #projection: ParametricProjection | NormalProjection;
  #factor: ResidualFactor | undefined;

  constructor(full: ParametricModel, options: SteadyGreedyOptions) {
    const { projection = "galerkin", objective = "error", duals = false, V } = options;
    const galerkin = checkChoice("projection", projection, ["galerkin", "minimum-residual"]) ===
      "galerkin";
    this.objective = checkChoice("objective", objective, ["error", "residual"]);
    this.monotone = !galerkin && objective === "residual";
    this.#full = full;
    this.#duals = duals;
    const given = V && checkedBasis(full, V);
    this.#projection = new (galerkin ? ParametricProjection : NormalProjection)(full);
    if (given) this.extend(given);
  }

  get size(): number {
    return this.#projection.size;
  }

  get result(): ProjectedParametric<"steady"> {
    if (this.size === 0) throw new InputError("invalid_argument", "Every basis vector is zero.");
    return {
      model: this.#projection.model as ParametricModel<"steady">,
      V: this.#projection.vectors(),
    };
  }

  /** Adds what is new in the columns, up to `room` vectors. */
  extend(X: DenseMatrix, room = Infinity): void {
    const most = this.size + room;
    for (let next = 0; next < X.columns && this.size < most;) {
      const end = Math.min(X.columns, next + most - this.size);
      this.#projection.extend([sliceColumns(X, next, end)]);
      next = end;
    }
  }

  /** Solves the full model at the point, and adds its states. */
  sample(point: Float64Array, room: number): void {
    const full = this.#full;
    using factors = full.factor(point);
    const blocks = [factors.solve(full.matrices.B.denseAt(point))];
    if (this.#duals) {
      blocks.push(factors.solve(transpose(full.outputMatrix(point)), { operation: "transpose" }));
    }
    this.factorizations++;
    this.extend(joinColumns(blocks) as DenseMatrix, room);
  }

  /** The objective without a basis. */
  get baseline(): Comparison {
    const full = this.#full;
    if (this.objective === "error") return { full: steadyEquations(full) };
    return { reduced: loadEquations(full) };
  }

  /** The objective with the present basis. */
  comparison(): Comparison {
    const full = this.#full, { model } = this.#projection, { K, B } = full.matrices;
    if (this.objective === "error") {
      return { full: steadyEquations(full), reduced: steadyEquations(model) };
    }
    // The factor has (terms · size)² entries, and V has order · size.
    if (K!.terms.length ** 2 * this.size > full.order) {
      return { reduced: residualEquations(model, { K: K!, B }, this.#projection.vectors()) };
    }
    const factor = this.#factor ??= new ResidualFactor(full);
    if (factor.size < this.size) factor.extend(this.#projection.vectors(factor.size));
    return { reduced: residualEquations(model, factor.matrices()) };
  }

  [Symbol.dispose](): void {
    this.#projection[Symbol.dispose]();
    this.#factor?.[Symbol.dispose]();
  }
}
