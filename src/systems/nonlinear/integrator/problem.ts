// From a model and the options of `simulate` to what a pass needs.
import {
  checkInteger,
  checkNumber,
  checkPositive,
  InputError,
  unlessSingular,
} from "../../../core/mod.ts";
import { complex, factorSparse, maxNorm, subtractVectors } from "../../../linalg/mod.ts";
import { functionSignal } from "../../simulation/function_signal.ts";
import {
  checkedValues,
  fixedSignal,
  type Signal,
  timesOfSamples,
} from "../../simulation/signal.ts";
import { partition, requestedTimes } from "../../simulation/time_grid.ts";
import type { NonlinearModel } from "../nonlinear_model.ts";
import type { NonlinearSimulateOptions } from "../types.ts";
import { ImplicitSystem, solveVector } from "./implicit_system.ts";
import type { NonlinearProblem, Piece } from "./run.ts";

export interface PosedProblem extends NonlinearProblem {
  readonly start: Float64Array;
  readonly stateScales: Float64Array | undefined;
  readonly warnings: readonly string[];
}

export function poseProblem(
  model: NonlinearModel,
  options: NonlinearSimulateOptions,
  tolerance: number,
): PosedProblem {
  for (const name of ["initialVelocity", "history"]) {
    if (Reflect.get(options, name) === undefined) continue;
    throw new InputError("invalid_argument", `A nonlinear model takes no ${name}.`);
  }
  const { input = 0, initialState = model.initialState, breakpoints = [] } = options;
  const times = requestedTimes({ times: options.times, duration: options.duration }, 0) ??
    timesOfSamples(input, 0);
  const duration = times[times.length - 1] || Number.EPSILON;
  const at = typeof input === "function" &&
    ((time: number) => checkedValues("The input", input(time), model.inputs, time));
  const signal = !at
    ? fixedSignal(input, model.inputs)
    : options.step === undefined
    ? functionSignal(at, times, duration, tolerance, {
      breakpoints,
      resolution: options.resolution,
    })
    : unprobedSignal(at);
  const known = Array.from(breakpoints, (time) => checkNumber("A breakpoint", time));
  using massFactors = unlessSingular(() => factorSparse(model.E));
  const problem = {
    system: new ImplicitSystem(model),
    times,
    duration,
    pieces: piecesOf(signal, partition([...signal.breaks, ...known], duration)),
    parameters: model.conditions({ parameters: options.parameters }).parameters,
    algebraic: !massFactors,
    states: options.states ?? false,
    maxSteps: checkInteger("maxSteps", options.maxSteps ?? 200_000, 1),
    task: options,
    start: checkedValues("initialState", initialState, model.order),
    stateScales: options.stateScales === undefined
      ? undefined
      : checkedValues("stateScales", options.stateScales, model.order).map((size) =>
        checkPositive("Each of stateScales", size)
      ),
    warnings: signal.warnings,
  };
  checkStart(problem);
  return problem;
}

/** Fixed steps sample the input where they fall. */
function unprobedSignal(value: (time: number) => Float64Array): Signal {
  return { breaks: [], linear: false, warnings: [], segment: () => ({ value, knots: [1] }) };
}

function piecesOf(signal: Signal, cuts: readonly number[]): Piece[] {
  return cuts.slice(1).map((end, k) => {
    const start = cuts[k], { value, knots } = signal.segment(start, end);
    const stops = knots.map((knot) => knot === 1 ? end : start + knot * (end - start));
    return { start, input: value, stops };
  });
}

function checkStart({ system, start, pieces, parameters }: PosedProblem): void {
  const f = system.model.rightHandSide(start, { time: 0, input: pieces[0].input(0), parameters });
  const bad = f.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return;
  throw new InputError(
    "not_finite",
    `At the initial state, the right-hand side of equation ${bad + 1} is ${f[bad]}.`,
  );
}

/**
 * About how far the input's largest swing moves the state within a thousandth of the duration. A
 * state far below that is negligible, although it may be the largest so far.
 */
export function forcedScale({ system, start, pieces, parameters, duration }: PosedProblem): number {
  const first = { time: 0, input: pieces[0].input(0), parameters };
  const swing = (input: Float64Array) => maxNorm(subtractVectors(input, first.input));
  const input = pieces.flatMap(({ input, stops }) => stops.map((time) => input(time)))
    .reduce((widest, input) => swing(input) > swing(widest) ? input : widest);
  if (swing(input) === 0 || !system.linearize(start, first)) return 0;
  using factors = system.factor(complex(1000 / duration));
  const [before, after] = [first, { ...first, input }]
    .map((conditions) => system.model.rightHandSide(start, conditions));
  return maxNorm((factors && solveVector(factors, subtractVectors(after, before))) ?? []);
}
