import { checkChoice, InputError, short } from "../../../core/mod.ts";
import { addVectors, columnOf, fromColumns, scaleVector } from "../../../linalg/mod.ts";
import { correctedModel } from "./corrected_model.ts";
import { givenFeatures, plainFeatures } from "./features.ts";
import { checkedProblem, knownRate, type Problem } from "./problem.ts";
import { rollout, type StencilSimulateOptions, type StencilSimulation } from "./rollout.ts";
import { type CheckedRun, fixedParameters } from "./runs.ts";
import type { Lessons } from "./training.ts";
import type { StencilModel, StencilOptions, StencilRun } from "./types.ts";

/** Options of {@link stencilInterpolation}. By default A is zero: nothing is known. */
export interface StencilInterpolationOptions extends StencilOptions {
  /**
   * Whether the correction reads the start of a step, as in the thesis, or its end, which takes
   * Newton's method. Choose that which the black box does. Default: `"explicit"`.
   */
  readonly correction?: "explicit" | "implicit";
}

/** The result of {@link stencilInterpolation}. */
export interface StencilEvolution extends StencilModel {
  /** The time step of the runs, which the model is tied to. */
  readonly step: number;
  /** Steps the model. If the state runs away, that is a `NumericalError`. */
  simulate(options: StencilSimulateOptions): Promise<StencilSimulation>;
}

/**
 * Learns a reduced model from the runs of a solver that cannot be opened (Chen, 2012). With the
 * known part L(y) = A·y + B·u + c, one regressor for all nodes and steps is fitted to
 *
 *     R = (yₖ₊₁ − yₖ)/Δt − L(yₖ₊₁)
 *
 * as a function of the values around a node. The state is then projected on its POD basis, and R is
 * interpolated from a few nodes by DEIM, so that a step's cost does not depend on the grid's size.
 * Neither accuracy nor stability is guaranteed: check with a run that was not trained on.
 */
export async function stencilInterpolation(
  runs: StencilRun | readonly StencilRun[],
  options: StencilInterpolationOptions,
): Promise<StencilEvolution> {
  const problem = checkedProblem(runs, options), step = commonStep(problem.runs);
  const { correction = "explicit", features } = options, { layout } = problem;
  const implicit = checkChoice("correction", correction, ["explicit", "implicit"]) === "implicit";
  const model = await correctedModel(
    problem,
    lessonsOf(problem, step, implicit),
    features ? givenFeatures(features) : plainFeatures(layout),
    "galerkin",
    options,
  );
  const scheme = { model, layout, step, implicit, fixed: fixedParameters(problem.runs) };
  return { ...model.summary, step, simulate: (settings) => rollout(scheme, settings) };
}

/** Times that were printed with a few digits still count as equally spaced. */
const STEP_TOLERANCE = 1e-3;

function commonStep(runs: readonly CheckedRun[]): number {
  const first = runs[0].frames, step = (first.at(-1)!.time - first[0].time) / (first.length - 1);
  runs.forEach(({ frames }, r) => {
    const gaps = frames.slice(1).map(({ time }, k) => time - frames[k].time);
    if (gaps.length === 0 || gaps.some((gap) => gap <= 0)) {
      const message = `Run ${r + 1} needs two or more snapshots, with times that increase.`;
      throw new InputError("invalid_argument", message);
    }
    const k = gaps.findIndex((gap) => Math.abs(gap - step) > STEP_TOLERANCE * step);
    if (k < 0) return;
    throw new InputError(
      "invalid_argument",
      `The correction holds for one time step, but run ${r + 1} steps by ${short(gaps[k], 5)} ` +
        `at t = ${short(frames[k].time)}, and the mean step of run 1 is ${short(step, 5)}.`,
    );
  });
  return step;
}

function lessonsOf({ runs, known }: Problem, step: number, implicit: boolean): Lessons {
  const steps = runs.flatMap(({ states, frames }) =>
    frames.slice(1).map((end, k) => {
      const before = columnOf(states, k), after = columnOf(states, k + 1);
      const rate = scaleVector(addVectors(after, before, -1), 1 / step);
      const correction = addVectors(rate, knownRate(known, after, end.input), -1);
      return { correction, state: implicit ? after : before, frame: implicit ? end : frames[k] };
    })
  );
  return {
    corrections: fromColumns(steps.map(({ correction }) => correction)),
    snapshots: steps.map(({ state, frame }) => ({ state, frame })),
  };
}
