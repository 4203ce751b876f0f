// How the model-based method ends. The run itself turns an infeasible ending into "infeasible".
import type { Outcome } from "../run.ts";

export const AT_AN_EDGE: Outcome = {
  status: "stalled",
  message: "The search ended at the edge of a region where the model fails.",
};

export const AT_A_KINK: Outcome = {
  status: "stalled",
  message: "The objective is not smooth where the search ended, so that need not be a minimum. " +
    "Try Nelder–Mead from there.",
};

export const WITHIN_NOISE: Outcome = {
  status: "converged",
  message: "No step improves on the result by more than the noise.",
};

export function hiddenByNoise(noise: number): Outcome {
  const message = `The objective has noise of about ${noise.toPrecision(1)}, which hides any ` +
    "further descent. If that is expected, give it as the option noise.";
  return { status: "stalled", message };
}
