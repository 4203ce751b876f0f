import type { Bounds } from "../core/mod.ts";
import type {
  ObjectiveOutputs,
  OptimizationOptions,
  PointFunction,
  SearchSpace,
} from "../optimize/mod.ts";
import type { FilterOptions } from "./filter/options.ts";

/** A model at one level of fidelity. It gives the objective, alone or with constraints. */
export type FidelityModel = PointFunction<number | ObjectiveOutputs>;

/**
 * Minimize `high` with the help of `low`. The problem's own `inequalities` and `equalities` are
 * cheap and exact. Costly constraints are those that `high` returns beside its value.
 */
export interface MultifidelityProblem extends SearchSpace {
  /** The costly model. */
  readonly high: FidelityModel;
  /** Cheap models of it, in any order. They may leave out the costly constraints. */
  readonly low?: FidelityModel | readonly FidelityModel[];
  /** The gradient of `high`, if `high` does not give it. It is called at accepted points only. */
  readonly gradient?: PointFunction<ArrayLike<number>>;
  /** The variables of the cheap models, if they are not those of `high`. */
  readonly lowVariables?: LowVariables;
  /** Whether `high` must never be called where the cheap `inequalities` fail. Default: false. */
  readonly hardConstraints?: boolean;
}

/** How to get from the costly model's variables to the cheap models'. Give `map` or `y0`. */
export interface LowVariables {
  /** The cheap design for a costly one: a smooth function of your own, or a `podMapping`. */
  readonly map?: (x: Float64Array) => ArrayLike<number>;
  /** If no map is known: the cheap design that stands for `x0`. */
  readonly y0?: ArrayLike<number>;
  /** No cheap model is ever called outside these. */
  readonly bounds?: Bounds;
  /** Whether space mapping adjusts the map to the costly values. Default: if `y0` is given. */
  readonly fit?: boolean;
}

/** What a gradient-based method adds to the cheap models, beyond matching value and gradient. */
export type GradientCorrection = "quasi-newton" | "cokriging" | "one-gradient" | "first-order";

/** The methods of `minimizeMultifidelity`. */
export type MultifidelityMethod =
  | "gradient"
  | "sqp-like"
  | "lagrangian"
  | "separate-lagrangian"
  | "maestro"
  | "filter"
  | "adaptive"
  | "rbf"
  | "nested"
  | "additive"
  | "multiplicative"
  | "ego";

/** Options of `minimizeMultifidelity`. `maxEvaluations` and `journal` apply to no cheap function. */
export interface MultifidelityOptions extends OptimizationOptions, FilterOptions {
  /** Default: the best for what the problem supplies. */
  readonly method?: MultifidelityMethod;
  /**
   * For `"adaptive"`, the accuracy of x relative to its size (default: 1e-5). For `"ego"`, the
   * expected improvement at which to stop, relative to the spread of the first values (1e-6). For
   * `"filter"` and the gradient-based methods, the relative residual of the KKT conditions (1e-6). For
   * the others, the norm of the gradient and the radius at which to stop (5e-4).
   */
  readonly tolerance?: number;
  /** The first radius of the trust region, in units of `scale`. */
  readonly radius?: number;
  /** For the gradient-based methods. Default: `"quasi-newton"`. */
  readonly correction?: GradientCorrection;
  /**
   * The kernel's length in units of `scale`. Default: 2 for `"rbf"` and `"nested"`, and the
   * likeliest for a `correction` by kriging.
   */
  readonly length?: number | "likelihood";
  /** For `"ego"`: the size of the first design. Default: 2 for each variable, and at least 4. */
  readonly initialPoints?: number;
}
