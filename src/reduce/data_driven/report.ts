// What `fit` tells the user.
import { scientific } from "../automatic/report.ts";
import type { Candidate, Family } from "./candidate.ts";
import { FrequencyRegression } from "./frequency/regression.ts";
import { distanceToSamples } from "./frequency/resonances.ts";
import type { PoleFit } from "./poles/pole_fit.ts";
import type { Request } from "./options.ts";
import { MOST_POLES } from "./poles/grow_poles.ts";
import { orderOf } from "./poles/modal_form.ts";
import { TimeRegression } from "./time/regression.ts";

export function explain({ problem, reference, full }: Family, chosen: Candidate): string[] {
  const sentences = [
    `${orderOf(reference.fit.poles)} poles match the ${problem.emphasis.length} samples to ${
      scientific(full.error)
    }.`,
  ];
  if (chosen !== full) {
    sentences.push(`Their ${full.model.order} states were cut to ${chosen.model.order}.`);
  }
  if (!(problem instanceof TimeRegression)) return sentences;
  if (problem.inputs.columns === 0) {
    return [...sentences, "With no inputs, the outputs are taken for an impulse response."];
  }
  const { hold, initialState, offsets } = problem.assumptions;
  return [
    ...sentences,
    `The inputs are taken to ${
      hold === "linear" ? "run straight" : "stay constant"
    } between samples.`,
    `The experiment ${initialState ? "did not begin" : "began"} at rest` +
    `${offsets ? ", and the outputs have constant offsets" : ""}.`,
  ];
}

/** Why no model of any order does better. */
function obstacle({ problem, reference, full }: Family, { stable }: Request): string | undefined {
  const error = scientific(full.error);
  switch (reference.limit) {
    case "noise":
      return `The tolerance is below the noise in the data, about ${error}. More states would fit only the noise.`;
    case "structure": {
      const causes = problem instanceof TimeRegression
        ? "coloured noise, a nonlinearity or an input that was not recorded"
        : "correlated noise, a systematic error, or phases with the opposite sign";
      return `More poles do not lower the error of ${error}. The cause may be ${causes}` +
        `${stable ? "; or the system is unstable, and you should set stable to false" : ""}.`;
    }
    case "samples":
      return "There are too few samples to determine more poles, or to tell them from noise.";
    case "size":
      return `A fit has at most ${MOST_POLES} poles. Fit a narrower band or a shorter record.`;
  }
}

/** Resonances that are narrower than the gap in which they lie. */
function unresolvedResonances({ problem, reference: { fit } }: Family): string[] {
  if (!(problem instanceof FrequencyRegression)) return [];
  const narrow = fit.poles.filter((pole) =>
    distanceToSamples(problem, pole) > 2 * Math.abs(pole.re)
  );
  if (narrow.length === 0) return [];
  return [
    `No sample lies near the resonance at ${scientific(narrow[0].im)} rad/s` +
    `${narrow.length > 1 ? ` and ${narrow.length - 1} more` : ""}. ` +
    "Its height is inferred from its flanks, and the error there may be larger.",
  ];
}

export function warningsOf(
  family: Family,
  { model, error }: Candidate,
  request: Request,
  rival?: PoleFit,
): string[] {
  const { tolerance, order = 0 } = request.goal, warnings = unresolvedResonances(family);
  if (tolerance !== undefined && !(error <= tolerance)) {
    const reason = family.full.error > tolerance && !rival && obstacle(family, request);
    warnings.unshift(
      `The tolerance ${scientific(tolerance)} was not reached: the error is ${scientific(error)}.`,
      ...reason ? [reason] : [],
    );
  }
  if (rival) {
    warnings.push(
      `The system seems to be unstable: ${orderOf(rival.poles)} poles match the samples to ` +
        `${scientific(rival.error)} if some may be. To get that model, set stable to false.`,
    );
  }
  if (model.order < order) {
    warnings.push(
      `The result has order ${model.order}, not ${order}: no more states could be put to use.`,
    );
  }
  return warnings;
}
