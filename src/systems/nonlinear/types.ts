import type { DenseMatrix } from "../../linalg/mod.ts";
import type { SimulateOptions, Simulation, Values } from "../simulation/types.ts";

/** Options of `simulate` for a nonlinear model. */
export interface NonlinearSimulateOptions
  extends Omit<SimulateOptions, "method" | "initialState" | "initialVelocity" | "history"> {
  /** Default: that of the model. */
  readonly initialState?: Values;
  /** Values that replace those of the model. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** `"backward-euler"` needs a `step`. Default: `"auto"`, which is `"radau"`, of order 5. */
  readonly method?: "auto" | "radau" | "backward-euler";
  /** Takes steps that end on the multiples of this width. Default: steps follow the tolerance. */
  readonly step?: number;
  /**
   * The size below which each state no longer matters, for states in very different units. Default:
   * a thousandth of the largest state.
   */
  readonly stateScales?: Values;
  /** Whether to measure the error by a second solution. Default: true, unless `step` is given. */
  readonly check?: boolean;
}

/** A nonlinear model's response in time. With `states`, it serves as snapshots. */
export interface NonlinearSimulation extends Omit<Simulation, "status" | "method"> {
  /** A row for each input, and a column for each time. */
  readonly inputs: DenseMatrix;
  /** The value of every parameter. */
  readonly parameters: Readonly<Record<string, number>>;
  /** `"converged"` only if `error` is within the tolerance. If `"unchecked"`, `error` is NaN. */
  readonly status: "converged" | "inaccurate" | "unchecked";
  /** How it was computed. */
  readonly method: "radau" | "backward-euler";
}
