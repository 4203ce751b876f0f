import type { Bounds } from "../core/mod.ts";
import type { MatrixLike } from "../linalg/mod.ts";

/**
 * A user's function of a point. It gets its own copy of the point, and may answer at once or later.
 * NaN, an infinity or a thrown error is a failed evaluation, which the methods step around.
 */
export type PointFunction<R> = (x: Float64Array) => R | PromiseLike<R>;

/** A matrix with the gradient of each function as a row. */
export type JacobianLike = MatrixLike | readonly ArrayLike<number>[];

/** What one costly run gives, when it gives more than the objective. */
export interface ObjectiveOutputs {
  /** The objective. It may be left out if there are residuals. */
  readonly value?: number;
  /** The gradient of the objective. */
  readonly gradient?: ArrayLike<number>;
  /** Values that must be at most zero. */
  readonly inequalities?: ArrayLike<number>;
  /** Their gradients, as rows. */
  readonly inequalityJacobian?: JacobianLike;
  /** Values that must be zero. */
  readonly equalities?: ArrayLike<number>;
  /** Their gradients, as rows. */
  readonly equalityJacobian?: JacobianLike;
  /** Values whose sum of squares is the objective. */
  readonly residuals?: ArrayLike<number>;
  /** Their gradients, as rows. */
  readonly residualJacobian?: JacobianLike;
}

/** Where the search starts, and what it must satisfy. */
export interface SearchSpace {
  /** The start. It is moved into the bounds if it lies outside. */
  readonly x0: ArrayLike<number>;
  /** No function is ever called outside these. Entries may be infinite, or equal to fix a variable. */
  readonly bounds?: Bounds;
  /** Values that must be at most zero. */
  readonly inequalities?: PointFunction<ArrayLike<number> | number>;
  /** Their gradients, as rows. */
  readonly inequalityJacobian?: PointFunction<JacobianLike>;
  /** Values that must be zero. */
  readonly equalities?: PointFunction<ArrayLike<number> | number>;
  /** Their gradients, as rows. */
  readonly equalityJacobian?: PointFunction<JacobianLike>;
}

/**
 * Minimize `objective`, or the sum of the squares of `residuals`. Derivatives that a method needs
 * and is not given are taken by finite differences.
 */
export interface OptimizationProblem extends SearchSpace {
  /** The value to minimize, alone or with the constraints and derivatives of the same run. */
  readonly objective?: PointFunction<number | ObjectiveOutputs>;
  /** The gradient of the objective. */
  readonly gradient?: PointFunction<ArrayLike<number>>;
  /** The Hessian of the objective at `x`, times `v`. */
  readonly hessianProduct?: (
    x: Float64Array,
    v: Float64Array,
  ) => ArrayLike<number> | PromiseLike<ArrayLike<number>>;
  /** In place of `objective`: values whose sum of squares is minimized. */
  readonly residuals?: PointFunction<ArrayLike<number>>;
  /** Their gradients, as rows. */
  readonly residualJacobian?: PointFunction<JacobianLike>;
}
