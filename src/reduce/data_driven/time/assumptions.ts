// Finds out from the samples whether an experiment began at rest, and how its inputs were held.
import { frobeniusNorm, sliceRows } from "../../../linalg/mod.ts";
import { orderOf } from "../poles/modal_form.ts";
import { isWorthIt } from "../poles/noise.ts";
import { fitResidues, type PoleFit } from "../poles/pole_fit.ts";
import type { PoleFinder } from "../poles/vector_fitting.ts";
import type { Hold, Series } from "./data.ts";
import { type Assumptions, TimeRegression } from "./regression.ts";

export interface Attempt {
  readonly problem: TimeRegression;
  readonly fit: PoleFit;
}

/** Inputs that mostly repeat their last value are steps. Others are taken to be smooth. */
export function apparentHold({ inputs: { data, rows } }: Series): Hold {
  const repeats = data.filter((value, k) => value === data[k - rows]).length;
  return repeats > 0.4 * data.length ? "constant" : "linear";
}

function under({ problem, fit }: Attempt, changes: Partial<Assumptions>): Attempt {
  const changed = new TimeRegression(problem.series, { ...problem.assumptions, ...changes });
  return { problem: changed, fit: fitResidues(changed, fit.poles, fit.weighting) };
}

/**
 * Drops the offsets and the initial state, unless the samples need them. A fit that is `exactEnough`
 * without them does not.
 */
export async function simplest(
  attempt: Attempt,
  finderFor: (problem: TimeRegression) => PoleFinder,
  exactEnough: number,
): Promise<Attempt> {
  for (const [initialState, offsets] of [[false, false], [false, true], [true, false]]) {
    const { problem, fit: start } = under(attempt, { initialState, offsets });
    const moved = await finderFor(problem)(orderOf(start.poles), start, start.weighting);
    const fit = moved.misfit < start.misfit ? moved : start;
    const suffices = fit.error <= exactEnough;
    if (suffices || !isWorthIt(attempt.problem, attempt.fit, fit)) return { problem, fit };
  }
  return attempt;
}

/**
 * On an even grid both holds fit equally well, but the wrong one needs a feedthrough to make up for
 * half a step. So a constant hold is taken if it fits better, or nearly removes the feedthrough.
 */
export function withLikelierHold(linear: Attempt): Attempt {
  const constant = under(linear, { hold: "constant" });
  if (linear.problem.series.step === 0) {
    return constant.fit.misfit < linear.fit.misfit ? constant : linear;
  }
  const [before, after] = [linear, constant].map(({ problem, fit }) => {
    const start = problem.groups * orderOf(fit.poles);
    return frobeniusNorm(sliceRows(fit.coefficients, start, start + problem.inputs.columns));
  });
  return after < before / 3 ? constant : linear;
}
