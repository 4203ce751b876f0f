import { checkChoice, checkPositive, InputError } from "../../../core/mod.ts";
import { subtract, toSparse } from "../../../linalg/mod.ts";
import { largestRatio, rowPeaks } from "../../simulation/problem.ts";
import { verdict } from "../../simulation/simulator.ts";
import type { NonlinearModel } from "../nonlinear_model.ts";
import type { NonlinearSimulateOptions, NonlinearSimulation } from "../types.ts";
import { collocation } from "./collocation.ts";
import { AdaptivePacing, FixedPacing } from "./pacing.ts";
import { forcedScale, type PosedProblem, poseProblem } from "./problem.ts";
import { type Run, run } from "./run.ts";
import { NEGLIGIBLE_SHARE, Sweep } from "./sweep.ts";

const MOST_PASSES = 5;
const [LOOSEST_STEP_TOLERANCE, FINEST_STEP_TOLERANCE] = [1e-3, 1e-13];
/** Halves the steps, whose error goes with the fourth power of their width. */
const TIGHTENING = 1 / 16;
/** An output that is nearly zero is measured against this share of the states that it reads. */
const SILENT_OUTPUT = 1e-6;

type Outcome = Run & { readonly error: number };

export async function simulateNonlinear(
  model: NonlinearModel,
  options: NonlinearSimulateOptions,
): Promise<NonlinearSimulation> {
  const tolerance = checkPositive("tolerance", options.tolerance ?? 1e-6), { step } = options;
  const euler = "backward-euler" ===
    checkChoice("method", options.method ?? "auto", ["auto", "radau", "backward-euler"]);
  if (euler && step === undefined) {
    throw new InputError("invalid_argument", 'The method "backward-euler" needs a step.');
  }
  const check = options.check ?? step === undefined;
  const problem = poseProblem(model, options, tolerance), { times, parameters } = problem;
  const { outputs, inputs, states, steps, error, warnings } = step === undefined
    ? await adaptiveSolution(problem, tolerance, check)
    : await fixedSolution(problem, checkPositive("step", step), euler, tolerance, check);
  const judged = verdict(times, outputs, check ? error : 0, tolerance);
  return {
    times,
    outputs,
    ...states && { states },
    inputs,
    parameters,
    error,
    status: check ? judged.status : "unchecked",
    method: euler ? "backward-euler" : "radau",
    steps,
    factorizations: problem.system.factorizations,
    warnings: [...judged.warnings, ...problem.warnings, ...warnings],
  };
}

/** Repeats the pass with tighter steps until two in a row agree. */
async function adaptiveSolution(
  problem: PosedProblem,
  tolerance: number,
  check: boolean,
): Promise<Outcome> {
  let floor = NEGLIGIBLE_SHARE * forcedScale(problem);
  const pass = (local: number, states: boolean) =>
    run(
      { ...problem, states },
      new Sweep(problem.system, collocation(3), problem.start, { tolerance: local, floor }),
      new AdaptivePacing(problem.duration),
    );
  const loosest = Math.max((check ? 4 : 1) * tolerance, FINEST_STEP_TOLERANCE / TIGHTENING);
  let local = Math.min(loosest, LOOSEST_STEP_TOLERANCE);
  let coarse = await pass(local, problem.states && !check), { steps } = coarse;
  if (!check) return { ...coarse, error: NaN };
  for (let count = 2, tightening = TIGHTENING;; count++) {
    local = Math.max(local * tightening, FINEST_STEP_TOLERANCE);
    floor = Math.min(floor, NEGLIGIBLE_SHARE * coarse.peak);
    const fine = await pass(local, problem.states), error = gap(problem, fine, coarse);
    steps += fine.steps;
    if (error <= tolerance || count === MOST_PASSES || local === FINEST_STEP_TOLERANCE) {
      return { ...fine, steps, error };
    }
    tightening = error > 1000 * tolerance ? TIGHTENING ** 2 : TIGHTENING;
    coarse = fine;
  }
}

async function fixedSolution(
  problem: PosedProblem,
  step: number,
  euler: boolean,
  tolerance: number,
  check: boolean,
): Promise<Outcome> {
  const accuracy = {
    tolerance: Math.min(Math.max(tolerance / 100, FINEST_STEP_TOLERANCE), LOOSEST_STEP_TOLERANCE),
    floor: NEGLIGIBLE_SHARE * forcedScale(problem),
  };
  const pass = (width: number, states: boolean) =>
    run(
      { ...problem, states },
      new Sweep(problem.system, collocation(euler ? 1 : 3), problem.start, accuracy),
      new FixedPacing(width, euler),
    );
  const asked = await pass(step, problem.states);
  if (!check) return { ...asked, error: NaN };
  const halved = await pass(step / 2, false);
  // With order 1 or more, halving the step removes at least half of the error.
  return { ...asked, steps: asked.steps + halved.steps, error: 2 * gap(problem, halved, asked) };
}

/** The largest difference of two passes, as a fraction of each output's peak. */
function gap({ system }: PosedProblem, fine: Run, coarse: Run): number {
  const scales = rowPeaks(fine.outputs);
  toSparse(system.model.C).forEach((i, _, weight) => {
    scales[i] = Math.max(scales[i], SILENT_OUTPUT * Math.abs(weight) * fine.peak);
  });
  return largestRatio(rowPeaks(subtract(fine.outputs, coarse.outputs)), scales);
}
