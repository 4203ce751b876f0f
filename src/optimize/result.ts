/**
 * Why an optimizer stopped. Only "converged" is success, and it is never given to an infeasible or
 * non-finite result.
 *
 * - "stalled": no step makes progress, yet the point does not pass the test of optimality.
 * - "infeasible": the method can go no further, and has found no feasible point.
 * - "failed": no evaluation succeeded.
 */
export type OptimizationStatus =
  | "converged"
  | "stalled"
  | "infeasible"
  | "unbounded"
  | "max_evaluations"
  | "max_iterations"
  | "cancelled"
  | "failed";

/** A point, and how good it is. */
export interface Iterate {
  /** The variables. */
  readonly x: Float64Array;
  /** The objective there. */
  readonly value: number;
  /** The largest violation of a constraint there; zero if there is none. */
  readonly violation: number;
}

/** The state after an iteration. */
export interface IterationRecord extends Iterate {
  /** The iteration, where 0 is the start. */
  readonly iteration: number;
  /** The calls of the costly function so far. */
  readonly evaluations: number;
  /** The radius of the trust region in which the step was taken. */
  readonly radius?: number;
  /** The actual decrease over the predicted one, if the trial point could be evaluated. */
  readonly ratio?: number;
  /** Whether a trust-region step was kept. */
  readonly accepted?: boolean;
}

/** Lagrange multipliers: ∇f + Jᵢᵀ·inequalities + Jₑᵀ·equalities + bounds = 0 at a solution. */
export interface Multipliers {
  /** One for each inequality, never negative. */
  readonly inequalities: Float64Array;
  /** One for each equality. */
  readonly equalities: Float64Array;
  /** One for each variable: negative at a lower bound, and positive at an upper one. */
  readonly bounds?: Float64Array;
}

/** What every optimizer gives. Unless it converged, `x` is the best point that it evaluated. */
export interface OptimizationResult extends Iterate {
  /** Why it stopped. */
  readonly status: OptimizationStatus;
  /** The same, in a sentence. */
  readonly message: string;
  /** The name of the method. */
  readonly method: string;
  /** The iterations made. */
  readonly iterations: number;
  /** The calls of the costly function, failed ones and those read from a journal included. */
  readonly evaluations: number;
  /** The same count for each function, by name. */
  readonly calls: Readonly<Record<string, number>>;
  /** The failed calls, of all functions. */
  readonly failures: number;
  /** The calls, of all functions, that a journal answered. */
  readonly replayed: number;
  /** The start, and the state after each iteration. */
  readonly history: readonly IterationRecord[];
  /** The multipliers at `x`, where the method knows them. */
  readonly multipliers?: Multipliers;
  /** The residual of the first-order (KKT) conditions at `x`, where the method knows it. */
  readonly optimality?: number;
  /** What the user should know, whatever the status. */
  readonly warnings: readonly string[];
}
