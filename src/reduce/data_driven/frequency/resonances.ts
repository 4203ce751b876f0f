// Resonances so narrow that they fall between two samples.
import { type Complex, complex } from "../../../linalg/mod.ts";
import { isWorthIt } from "../poles/noise.ts";
import { fitResidues, type PoleFit } from "../poles/pole_fit.ts";
import type { FrequencyRegression } from "./regression.ts";

/** How far the nearest sample is from a resonance within the band; otherwise 0. */
export function distanceToSamples({ spectrum }: FrequencyRegression, { im }: Complex): number {
  const { frequencies } = spectrum, above = frequencies.findIndex((omega) => omega > im);
  return above > 0 ? Math.min(frequencies[above] - im, im - frequencies[above - 1]) : 0;
}

/**
 * Noisy flanks say little about a resonance's damping, and too little of it makes a spike. So each
 * such pole is damped as much as the samples permit.
 */
export function withoutSpikes(problem: FrequencyRegression, from: PoleFit): PoleFit {
  return from.poles.reduce((fit, pole, k) => {
    for (
      let decay = distanceToSamples(problem, pole);
      decay > 1.5 * Math.abs(pole.re);
      decay /= 3
    ) {
      const poles = fit.poles.with(k, complex(-decay, pole.im));
      const damped = fitResidues(problem, poles, fit.weighting);
      if (!isWorthIt(problem, fit, { ...damped, unknowns: fit.unknowns - 1 })) return damped;
    }
    return fit;
  }, from);
}
