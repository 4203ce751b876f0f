// Every method supplies poles. Residues, noise and the choice of an order are handled alike.
import type { Family } from "./candidate.ts";
import { aaaPoles } from "./frequency/aaa.ts";
import type { Spectrum } from "./frequency/data.ts";
import { frequencyFamily } from "./frequency/family.ts";
import { loewnerPoles } from "./frequency/loewner_interpolation.ts";
import { FrequencyRegression } from "./frequency/regression.ts";
import { withoutSpikes } from "./frequency/resonances.ts";
import type { FitMethod, Request } from "./options.ts";
import { growPoles, type GrowthGoal, pruned } from "./poles/grow_poles.ts";
import { orderOf, type Poles } from "./poles/modal_form.ts";
import { isWorthIt } from "./poles/noise.ts";
import { fitResidues } from "./poles/pole_fit.ts";
import type { Regression } from "./poles/regression.ts";
import { admitted, type PoleFinder, vectorFitting } from "./poles/vector_fitting.ts";
import { apparentHold, simplest, withLikelierHold } from "./time/assumptions.ts";
import { checkEvenTimes, type Series } from "./time/data.ts";
import { delayedModePoles } from "./time/dynamic_mode_decomposition.ts";
import { realizationPoles } from "./time/eigensystem_realization.ts";
import { timeFamily } from "./time/family.ts";
import { TimeRegression } from "./time/regression.ts";

export type NamedMethod = Exclude<FitMethod, "auto">;
type PoleSource = (order: number) => Poles | Promise<Poles>;

// How far the reference goes below the tolerance. A resonance between two frequencies is known less
// well than the samples are matched.
const FREQUENCY_MARGIN = 30, TIME_MARGIN = 5;
const MOST_RIVAL_POLES = 10;

function finderOf(problem: Regression, source: PoleSource): PoleFinder {
  return async (order, _, weighting) =>
    fitResidues(problem, order > 0 ? admitted(problem, await source(order)) : [], weighting);
}

function growthGoal({ goal, signal, onProgress }: Request, margin: number): GrowthGoal {
  const order = 2 * (goal.order ?? goal.maxOrder) + 10;
  return { error: Math.min(goal.tolerance ?? 0, 0.1) / margin, order, signal, onProgress };
}

export async function fitSpectrum(
  spectrum: Spectrum,
  method: NamedMethod,
  request: Request,
): Promise<Family> {
  const problem = new FrequencyRegression(spectrum, request.measure, request.stable);
  const find = method === "vector-fitting"
    ? vectorFitting(problem, request)
    : finderOf(problem, method === "aaa" ? aaaPoles(problem, request) : loewnerPoles(spectrum));
  const { fit, limit } = await growPoles(problem, find, growthGoal(request, FREQUENCY_MARGIN));
  return await frequencyFamily(problem, { fit: withoutSpikes(problem, fit), limit }, find, request);
}

export async function fitSeries(
  series: Series,
  method: NamedMethod,
  request: Request,
): Promise<Family> {
  const driven = series.inputs.rows > 0, goal = growthGoal(request, TIME_MARGIN);
  const hold = request.hold ?? apparentHold(series), { stable } = request;
  const general = new TimeRegression(series, { hold, initialState: true, offsets: driven, stable });
  if (method !== "vector-fitting") checkEvenTimes(series, `The method ${method}`);
  const source = method === "era"
    ? realizationPoles(general)
    : method === "dmd"
    ? delayedModePoles(general)
    : undefined;
  const finderFor = (problem: TimeRegression) =>
    source ? finderOf(problem, source) : vectorFitting(problem, request);
  const first = await growPoles(general, finderFor(general), goal);
  if (!driven) return timeFamily(general, first, finderFor(general), request);

  const found = { problem: general, fit: first.fit };
  const held = !request.hold && hold === "linear" ? withLikelierHold(found) : found;
  const { problem, fit } = await simplest(held, finderFor, 2 * goal.error);
  const find = finderFor(problem);
  // With fewer unknowns for each pole, the samples may support more poles, or show some to be spare.
  const reference = problem === general || first.limit === "goal"
    ? { ...first, fit: await pruned(problem, fit, find) }
    : await growPoles(problem, find, goal, fit);
  return timeFamily(problem, reference, find, request);
}

/**
 * A small unstable fit that clearly beats the stable one, if there is one. A stable model can follow
 * a growing response for the length of a record, and still be wrong about everything else.
 */
export async function unstableRival({ problem, reference }: Family, { signal }: Request) {
  const { error, poles } = reference.fit, free = problem.allowingUnstablePoles();
  const goal = { error: error / 100, order: MOST_RIVAL_POLES, signal };
  const { fit } = await growPoles(free, vectorFitting(free, goal), goal);
  const simpler = fit.error < 1.1 * error && orderOf(fit.poles) < orderOf(poles) - 1;
  const wins = (simpler || fit.error < error / 3) && isWorthIt(free, fit, reference.fit);
  return wins && fit.poles.some(({ re }) => re > 0) ? fit : undefined;
}
