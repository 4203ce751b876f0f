import {
  checkInteger,
  checkpoint,
  checkPositive,
  InputError,
  type TaskOptions,
} from "../../core/mod.ts";
import { maxNorm } from "../../linalg/mod.ts";
import { checkedValues } from "../simulation/signal.ts";
import type { Values } from "../simulation/types.ts";
import { ImplicitSystem } from "./integrator/implicit_system.ts";
import { dampedNewton } from "./integrator/newton.ts";
import { NonlinearModel, type OperatingConditions } from "./nonlinear_model.ts";

/** Options of {@link steadyState}. */
export interface SteadyStateOptions extends OperatingConditions, TaskOptions {
  /** Where the search starts. Default: the model's initial state. */
  readonly initialState?: Values;
  /** The last Newton correction, as a fraction of the largest state. Default: 1e-10. */
  readonly tolerance?: number;
  /** The most Newton iterations in all. Default: 1000. */
  readonly maxIterations?: number;
}

/** A state at which a model rests, or the last one tried. */
export interface SteadyState {
  /** The state. */
  readonly state: Float64Array;
  /** The outputs there. */
  readonly outputs: Float64Array;
  /** The largest entry of the right-hand side there. */
  readonly residual: number;
  /** Unless it is `"converged"`, the state is not steady. */
  readonly status: "converged" | "failed";
  /** The number of Newton iterations, each with one factorization. */
  readonly iterations: number;
  /** What the caller should know. */
  readonly warnings: readonly string[];
}

const ITERATIONS_PER_ATTEMPT = 50;
const STEP_GROWTH = 4;
const STEPS_BETWEEN_ATTEMPTS = 3;

/**
 * Solves A·x + g(x) + B·u + constant = 0 by a damped Newton method (Deuflhard, 2004). Where that
 * fails, ever longer backward Euler steps carry the state towards rest, and it is tried again
 * (Kelley and Keyes, 1998). The state that is found need not be stable, nor the only one.
 */
export async function steadyState(
  model: NonlinearModel,
  options: SteadyStateOptions = {},
): Promise<SteadyState> {
  if (!(model instanceof NonlinearModel)) {
    throw new InputError("invalid_argument", "steadyState needs a nonlinear model.");
  }
  const tolerance = checkPositive("tolerance", options.tolerance ?? 1e-10);
  const most = checkInteger("maxIterations", options.maxIterations ?? 1000, 1);
  const conditions = model.conditions(options), system = new ImplicitSystem(model);
  let state: Float64Array = checkedValues(
    "initialState",
    options.initialState ?? model.initialState,
    model.order,
  );
  let iterations = 0, steady = false;
  const advance = (rate: number) => {
    const maxIterations = Math.min(ITERATIONS_PER_ATTEMPT, most - iterations);
    const result = dampedNewton(system, state, conditions, { rate, tolerance, maxIterations });
    iterations += result.iterations;
    if (result.converged) state = result.state;
    return result.converged;
  };
  system.linearize(state, conditions);
  for (let rate = system.fastestRate() || 1; !steady && iterations < most;) {
    steady = advance(0);
    for (let k = 0; k < STEPS_BETWEEN_ATTEMPTS && !steady; k++) {
      rate *= advance(rate) ? 1 / STEP_GROWTH : 2 * STEP_GROWTH;
    }
    await checkpoint(options, { stage: "steady state" });
  }
  const residual = maxNorm(model.rightHandSide(state, conditions));
  const failure = `No steady state was found in ${iterations} iterations: the residual is ` +
    `${residual.toPrecision(2)}. There may be none, or another initialState may lead to it.`;
  return {
    state,
    outputs: model.output(state, conditions.input),
    residual,
    status: steady ? "converged" : "failed",
    iterations,
    warnings: steady ? [] : [failure],
  };
}
