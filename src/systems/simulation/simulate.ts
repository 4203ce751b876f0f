import { InputError } from "../../core/mod.ts";
import { type LinearModel, toFirstOrder } from "../models/mod.ts";
import { NonlinearModel } from "../nonlinear/nonlinear_model.ts";
import type { NonlinearSimulateOptions, NonlinearSimulation } from "../nonlinear/types.ts";
import { discreteSolution } from "./discrete.ts";
import { functionSignal } from "./function_signal.ts";
import type { Problem } from "./problem.ts";
import { checkedValues, fixedSignal, type Signal, timesOfSamples } from "./signal.ts";
import { checkModel, Simulator } from "./simulator.ts";
import { requestedTimes } from "./time_grid.ts";
import type { SimulateOptions, Simulation } from "./types.ts";

/**
 * The response of any linear model to an input and an initial state, from time 0. Stiff models,
 * descriptor models up to index 3, delays and discrete time are all taken.
 *
 * A small model is stepped exactly by the matrix exponential. Any other takes Radau IIA steps of
 * order 11 (Hairer and Wanner, 1996), with three factorizations of the pencil for each step size.
 * Either way a second solution measures the error. Steps end on the input's jumps and kinks, which
 * are searched for if it is a function. An inconsistent initial state jumps to a consistent one.
 *
 * @throws {NumericalError} `"unstable"` if the state overflows.
 * @example
 * ```ts
 * import { FirstOrderModel, simulate } from "@abridge/mor";
 *
 * const lag = new FirstOrderModel({ A: [[-1]], B: [[1]], C: [[1]] });
 * const { times, outputs, error } = await simulate(lag, { input: Math.sin, duration: 10 });
 * outputs.getRow(0); // (sin t − cos t + exp(−t)) / 2
 * ```
 */
export function simulate(model: LinearModel, options: SimulateOptions): Promise<Simulation>;
/**
 * The response of a nonlinear model, stiff or with a singular E up to index 2, from time 0.
 *
 * It takes Radau IIA steps of order 5 (Hairer and Wanner, 1996), with sparse Jacobians that share
 * one symbolic analysis, and a second solution measures the error.
 *
 * @throws {NumericalError} `"unstable"` if the state blows up, and `"no_convergence"` if the
 * solution cannot be continued for another reason.
 */
export function simulate(
  model: NonlinearModel,
  options: NonlinearSimulateOptions,
): Promise<NonlinearSimulation>;
export async function simulate(
  model: LinearModel | NonlinearModel,
  options: SimulateOptions | NonlinearSimulateOptions,
): Promise<Simulation | NonlinearSimulation> {
  if (!(model instanceof NonlinearModel)) return simulateLinear(model, options as SimulateOptions);
  // Loaded on first use, to keep the package's import quick.
  const { simulateNonlinear } = await import("../nonlinear/integrator/simulate_nonlinear.ts");
  return simulateNonlinear(model, options as NonlinearSimulateOptions ?? {});
}

async function simulateLinear(model: LinearModel, options: SimulateOptions): Promise<Simulation> {
  checkModel(model);
  const { input = 0 } = options ?? {}, { inputs, sampleTime } = model;
  const times = requestedTimes(options ?? {}, sampleTime) ?? timesOfSamples(input, sampleTime);
  using simulator = new Simulator(model, times, options);
  const { settings } = simulator, start = checkedStart(model, options);
  const at = typeof input === "function"
    ? (time: number) => checkedValues("The input", input(time), inputs, time)
    : undefined;
  if (sampleTime > 0) {
    const sample = at ?? sampler(fixedSignal(input, inputs), sampleTime);
    const problem = { ...settings, ...start };
    return simulator.conclude(
      await discreteSolution(toFirstOrder(model), (k) => sample(k * sampleTime), problem),
    );
  }
  const signal = at
    ? functionSignal(at, times, settings.duration, settings.tolerance, options)
    : fixedSignal(input, inputs);
  return simulator.conclude(await simulator.solve({ signal, ...start }), signal.warnings);
}

/** The value just after each instant, so that rounding does not pick the sample before. */
function sampler(signal: Signal, sampleTime: number): (time: number) => Float64Array {
  return (time) => signal.segment(time, time + 2e-6 * sampleTime).value(time);
}

function checkedStart(
  { order, pencil: { terms } }: LinearModel,
  { initialState, initialVelocity, history: given }: SimulateOptions,
): Pick<Problem, "initial" | "history"> {
  if (initialVelocity !== undefined && terms.every(({ power }) => power < 2)) {
    throw new InputError("invalid_argument", "Only a second-order model takes an initialVelocity.");
  }
  if (given !== undefined && terms.every(({ delay }) => delay === 0)) {
    throw new InputError("invalid_argument", "Only a model with delays takes a history.");
  }
  const history = given === undefined
    ? undefined
    : (time: number) =>
      checkedValues("history", typeof given === "function" ? given(time) : given, order, time);
  const [state, velocity] = Object.entries({ initialState, initialVelocity })
    .map(([name, values]) => values === undefined ? undefined : checkedValues(name, values, order));
  return { initial: [state ?? history?.(0), velocity], history };
}
