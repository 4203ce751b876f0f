import { checkChoice, checkPositive, hasCode, InputError } from "../../../core/mod.ts";
import { subtract, toSparse } from "../../../linalg/mod.ts";
import { largestRatio, rowPeaks } from "../../simulation/problem.ts";
import { verdict } from "../../simulation/simulator.ts";
import type { NonlinearModel } from "../nonlinear_model.ts";
import type { NonlinearSimulateOptions, NonlinearSimulation } from "../types.ts";
import { collocation } from "./collocation.ts";
import { AdaptivePacing, FixedPacing } from "./pacing.ts";
import { forcedScale, type PosedProblem, poseProblem } from "./problem.ts";
import { type Piece, type Run, run } from "./run.ts";
import { NEGLIGIBLE_SHARE, Sweep } from "./sweep.ts";

const MOST_PASSES = 5;
const [LOOSEST_STEP_TOLERANCE, FINEST_STEP_TOLERANCE] = [1e-3, 1e-13];
/** Halves the steps, whose error goes with the fourth power of their width. */
const TIGHTENING = 1 / 16;
/** The outputs are usually this much more accurate than each step is asked to be. */
const FIRST_LOOSENING = 4;
/** An output that is nearly zero is measured against this share of the negligible state. */
const SILENT_OUTPUT = 1e-3;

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
  const outcome = step === undefined
    ? await adaptiveSolution(problem, tolerance, check)
    : await fixedSolution(problem, checkPositive("step", step), euler, tolerance, check);
  const { outputs, inputs, states, steps, error, warnings } = outcome;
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
    warnings: [
      ...judged.warnings,
      ...problem.warnings,
      ...warnings,
      ...faintOutputs(problem, outcome),
    ],
  };
}

/** Repeats the pass with tighter steps until two in a row agree. */
async function adaptiveSolution(
  problem: PosedProblem,
  tolerance: number,
  check: boolean,
): Promise<Outcome> {
  const { system, start, stateScales: scales, duration } = problem;
  let floor = NEGLIGIBLE_SHARE * forcedScale(problem), { pieces } = problem;
  const pass = (local: number, count: number) =>
    run(
      { ...problem, pieces, states: problem.states && (count > 1 || !check) },
      new Sweep(system, collocation(3), start, { tolerance: local, scales, floor }),
      new AdaptivePacing(duration, 2 ** (count - 1)),
    );
  const loosest = Math.max(
    (check ? FIRST_LOOSENING : 1) * tolerance,
    FINEST_STEP_TOLERANCE / TIGHTENING,
  );
  let local = Math.min(loosest, LOOSEST_STEP_TOLERANCE);
  let best: Outcome = { ...await pass(local, 1), error: NaN };
  for (let count = 2; check && count <= MOST_PASSES && !(best.error <= tolerance); count++) {
    if (local === FINEST_STEP_TOLERANCE) break;
    const tightening = best.error > 1000 * tolerance ? TIGHTENING ** 2 : TIGHTENING;
    local = Math.max(local * tightening, FINEST_STEP_TOLERANCE);
    floor = Math.min(floor, NEGLIGIBLE_SHARE * best.peak);
    pieces = pieces.map(bisected);
    try {
      const fine = await pass(local, count);
      best = { ...fine, steps: best.steps + fine.steps, error: gap(problem, fine, best) };
    } catch (error) {
      // Where tighter steps only run into a limit, a result with a measured error is still of use.
      const limited = hasCode(error, "limit_exceeded") || hasCode(error, "no_convergence");
      if (count === 2 || !limited) throw error;
      break;
    }
  }
  return best;
}

/** Where the input and not the tolerance sets the steps, two passes would otherwise be the same. */
function bisected(piece: Piece): Piece {
  const { start, stops } = piece;
  return {
    ...piece,
    stops: stops.flatMap((stop, k) => [((stops[k - 1] ?? start) + stop) / 2, stop]),
  };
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
    scales: problem.stateScales,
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

/** The least size that each output is measured against. */
function outputFloors(
  { system: { model }, stateScales }: PosedProblem,
  { peak }: Run,
): Float64Array {
  const floors = new Float64Array(model.outputs);
  toSparse(model.C).forEach((i, j, weight) => {
    const negligible = stateScales?.[j] ?? NEGLIGIBLE_SHARE * peak;
    floors[i] = Math.max(floors[i], SILENT_OUTPUT * Math.abs(weight) * negligible);
  });
  return floors;
}

/** The largest difference of two passes, as a fraction of each output's peak. */
function gap(problem: PosedProblem, fine: Run, coarse: Run): number {
  const floors = outputFloors(problem, fine);
  const scales = rowPeaks(fine.outputs).map((peak, i) => Math.max(peak, floors[i]));
  return largestRatio(rowPeaks(subtract(fine.outputs, coarse.outputs)), scales);
}

function faintOutputs(problem: PosedProblem, run: Run): string[] {
  const floors = outputFloors(problem, run);
  const faint = rowPeaks(run.outputs).findIndex((peak, i) => peak > 0 && peak < floors[i]);
  if (faint < 0 || problem.stateScales) return [];
  return [
    `Output ${
      faint + 1
    } stays below a millionth of the largest state, and is accurate only beside ` +
    "that. If it is small because of its units, give stateScales.",
  ];
}
