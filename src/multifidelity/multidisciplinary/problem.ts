import type { Bounds } from "../../core/mod.ts";
import type { JacobianLike, OptimizationOptions, OptimizationResult } from "../../optimize/mod.ts";
import type { FilterOptions } from "../filter/options.ts";
import type { GradientCorrection } from "../problem.ts";

/**
 * A function of design variables x and coupling variables y. It gets its own copies, and may answer
 * at once or later. NaN, an infinity or a thrown error is a failed evaluation.
 */
export type CoupledFunction<R> = (x: Float64Array, y: Float64Array) => R | PromiseLike<R>;

/** What one run of a discipline gives. A gradient has the entries for its x, then those for its y. */
export interface DisciplineOutputs {
  /** The coupling variables that it computes. */
  readonly outputs: ArrayLike<number> | number;
  /** Their gradients, as rows. */
  readonly outputJacobian?: JacobianLike;
  /** Values that must be at most zero. */
  readonly inequalities?: ArrayLike<number>;
  /** Their gradients, as rows. */
  readonly inequalityJacobian?: JacobianLike;
  /** Values that must be zero, such as the residuals of states that are kept among the x. */
  readonly equalities?: ArrayLike<number>;
  /** Their gradients, as rows. */
  readonly equalityJacobian?: JacobianLike;
}

/** A discipline at one level of fidelity. It gives its outputs, alone or with more. */
export type DisciplineModel = CoupledFunction<number | ArrayLike<number> | DisciplineOutputs>;

/** One analysis of a coupled system. Its models get only the entries that it lists, in that order. */
export interface Discipline {
  /** The indices in x that it reads. Default: all. */
  readonly variables?: readonly number[];
  /** The indices in y that it reads. Default: none. */
  readonly inputs?: readonly number[];
  /** The indices in y that it computes. Each entry of y belongs to exactly one discipline. */
  readonly outputs: readonly number[];
  /** The costly model. */
  readonly high: DisciplineModel;
  /** Cheap models of it, the best first. They may leave out the constraints. */
  readonly low?: DisciplineModel | readonly DisciplineModel[];
}

/** Minimize `objective`, where y is what the disciplines compute from x and from each other. */
export interface MultidisciplinaryProblem {
  /** The disciplines by name. A coupled solve runs them in this order. */
  readonly disciplines: Readonly<Record<string, Discipline>>;
  /** The first design. It is moved into the bounds if it lies outside. */
  readonly x0: ArrayLike<number>;
  /** No function is ever called outside these. */
  readonly bounds?: Bounds;
  /** A guess at the coupling variables. Default: zeros, moved into their bounds. */
  readonly y0?: ArrayLike<number>;
  /** The same as `bounds`, for y. A design whose y lies outside is infeasible. */
  readonly couplingBounds?: Bounds;
  /** The value to minimize. Like the constraints below, it is cheap and gets all of x and y. */
  readonly objective: CoupledFunction<number>;
  /** Its gradient, by x and then y. Default: differences, here and below. */
  readonly gradient?: CoupledFunction<ArrayLike<number>>;
  /** Values that must be at most zero. */
  readonly inequalities?: CoupledFunction<ArrayLike<number> | number>;
  /** Their gradients, as rows. */
  readonly inequalityJacobian?: CoupledFunction<JacobianLike>;
  /** Values that must be zero. */
  readonly equalities?: CoupledFunction<ArrayLike<number> | number>;
  /** Their gradients, as rows. */
  readonly equalityJacobian?: CoupledFunction<JacobianLike>;
}

/** The methods of `minimizeMultidisciplinary`. */
export type MultidisciplinaryMethod = "all-at-once" | "mdf" | "idf";

/** Options of `minimizeMultidisciplinary`. `maxEvaluations` limits each discipline's `high`. */
export interface MultidisciplinaryOptions extends OptimizationOptions, FilterOptions {
  /** Default: `"all-at-once"`. */
  readonly method?: MultidisciplinaryMethod;
  /**
   * True uses values alone, and false takes differences for the Jacobians that are not given. By
   * default a discipline's Jacobians are used if it gives them, and else its values alone. Only
   * `"mdf"` without cheap models takes differences by default.
   */
  readonly derivativeFree?: boolean;
  /** The typical size of each coupling variable. Default: from the disciplines' first answers. */
  readonly couplingScale?: ArrayLike<number>;
  /** The first radius of the trust region, in units of the scales. Default: 0.1. */
  readonly radius?: number;
  /** How models learn curvature where there are gradients. Default: `"quasi-newton"`. */
  readonly correction?: GradientCorrection;
  /** The kriging's length in such a `correction`, in units of the scales. Default: the likeliest. */
  readonly length?: number | "likelihood";
  /** How a coupled solve sweeps. Default: `"gauss-seidel"`; `"jacobi"` runs all at once. */
  readonly sweep?: "gauss-seidel" | "jacobi";
  /**
   * For `"idf"`. The default, `"corrected"`, lets the targets see how the disciplines respond to
   * them. `"published"` does not, and so in general ends at a design that is not optimal.
   */
  readonly targetUpdate?: "corrected" | "published";
  /** For `"idf"`: fixes the penalty on disagreement, in scaled units. Default: it adapts. */
  readonly penalty?: number;
}

/**
 * What `minimizeMultidisciplinary` gives. `violation` includes the relative gap between each
 * coupling variable and its discipline's answer, and `evaluations` sums over the disciplines.
 */
export interface MultidisciplinaryResult extends OptimizationResult {
  /** The coupling variables at `x`. */
  readonly y: Float64Array;
}
