import type {
  ObjectiveOutputs,
  OptimizationOptions,
  PointFunction,
  SearchSpace,
} from "../optimize/mod.ts";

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
  /** Whether `high` must never be called where the cheap `inequalities` fail. Default: false. */
  readonly hardConstraints?: boolean;
}

/** The methods of `minimizeMultifidelity`. */
export type MultifidelityMethod =
  | "adaptive"
  | "rbf"
  | "nested"
  | "additive"
  | "multiplicative"
  | "ego";

/** Options of `minimizeMultifidelity`. `maxEvaluations` and `journal` apply to `high` alone. */
export interface MultifidelityOptions extends OptimizationOptions {
  /** Default: the best for what the problem supplies. */
  readonly method?: MultifidelityMethod;
  /**
   * For `"adaptive"`, the accuracy of x relative to its size (default: 1e-5). For `"ego"`, the
   * expected improvement at which to stop, relative to the spread of the first values (1e-6). For
   * the others, the norm of the gradient and the radius at which to stop (5e-4).
   */
  readonly tolerance?: number;
  /** The first radius of the trust region, in units of `scale`. */
  readonly radius?: number;
  /** For `"rbf"` and `"nested"`: the kernel's length in units of `scale`. Default: 2. */
  readonly length?: number | "likelihood";
  /** For `"ego"`: the size of the first design. Default: 2 for each variable, and at least 4. */
  readonly initialPoints?: number;
}
