import type { ExecutorOptions } from "../core/mod.ts";
import type { SeedOptions } from "../random/mod.ts";
import type { Journal } from "./evaluation/journal.ts";
import type { IterationRecord } from "./result.ts";

/** How a costly function is called. */
export interface EvaluationOptions extends ExecutorOptions {
  /** The most calls of each function, those for differences included. Default: no limit. */
  readonly maxEvaluations?: number;
  /** Keeps every evaluation, so that the same call resumes a killed run without repeating any. */
  readonly journal?: Journal;
}

/** The options of every optimizer. An aborted `signal` ends the run with its best point so far. */
export interface OptimizationOptions extends EvaluationOptions, SeedOptions {
  /** The most iterations. The default depends on the method. */
  readonly maxIterations?: number;
  /** How nearly optimal the result must be. Default: 1e-6, for the methods that use gradients. */
  readonly tolerance?: number;
  /** The largest violation of a constraint that counts as feasible. Default: 1e-6. */
  readonly constraintTolerance?: number;
  /** The typical size of each variable. Default: guessed from the start and the bounds. */
  readonly scale?: ArrayLike<number>;
  /** The kind of finite differences. Default: forward, then central if progress stops. */
  readonly differences?: "forward" | "central";
  /** The step of finite differences, relative to each variable's size. Set it for a noisy model. */
  readonly differenceStep?: number;
  /** Called with each entry of the history as it is made. */
  readonly onIteration?: (record: IterationRecord) => void;
}
