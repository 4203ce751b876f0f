import { maxNorm, subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import type { Sample } from "../../optimize/mod.ts";
import { fitRbf, type KernelSurrogate, selectKernelPoints } from "../../surrogate/mod.ts";
import {
  type Poisedness,
  poisedSpan,
  type SampledFunction,
  stepsToSamples,
} from "./affine_points.ts";
import { type CalibrationData, calibrationData } from "./calibration_data.ts";
import type { CheapModel } from "./cheap_model.ts";
import { type LocalModel, modelOfTerms, weightedSum } from "./local_model.ts";
import type { Region } from "./region.ts";

/** The published constants θ₃ and θ₁. */
export const RBF_POISEDNESS: Poisedness = { reach: 10, threshold: 1e-3 };

const LEAST_PIVOT = 1e-4, MOST_POINTS = 50;
const TRIAL_LENGTHS = Array.from({ length: 10 }, (_, k) => 5.1 - 5 * k / 9);

/** A calibrated model. */
export interface RbfCalibration {
  readonly model: LocalModel;
  /** What the model adds to the weighted cheap models. */
  readonly correction: LocalModel;
  /** For each cheap model that could be used, its share in each output. */
  readonly weights: readonly Float64Array[];
  /** The kernel's length, in units of the region's scale. */
  readonly length: number;
}

/**
 * The fully linear model cheap + e of a vector function, where e interpolates the error by Gaussians
 * and a linear tail, on points that all outputs share (March, 2012). It gives nothing unless the
 * samples are poised: call `completeSpan` first.
 *
 * Several cheap models are each calibrated, and then averaged with the inverses of their variances
 * as weights. They share points and length, so these weights do not depend on the step.
 */
export async function calibrateRbf(
  region: Region,
  center: Sample<Float64Array>,
  costly: SampledFunction,
  cheapModels: readonly CheapModel[],
  length: number | "likelihood" = 2,
): Promise<RbfCalibration | undefined> {
  const steps = stepsToSamples(region, costly);
  const { chosen, missing } = poisedSpan(steps, region.size, RBF_POISEDNESS);
  if (missing.length > 0) return undefined;
  const others = [...steps.keys()]
    .filter((k) => !chosen.includes(k) && maxNorm(steps[k]) <= RBF_POISEDNESS.reach)
    .filter((k) => maxNorm(steps[k]) > 0)
    .sort((a, b) => vectorNorm(steps[a]) - vectorNorm(steps[b]));
  const samples = [...chosen, ...others].map((k) => costly.samples[k]);
  const data = await calibrationData(region, center, samples, cheapModels);
  const best = (length === "likelihood" ? TRIAL_LENGTHS : [length])
    .map((trial) => fitErrors(region, data, trial))
    .reduce((likeliest, fit) => fit.score > likeliest.score ? fit : likeliest);

  const outputs = center.output.length, { errors } = best;
  const weights = fusionWeights(errors.processVariances, outputs);
  const correction = modelOfTerms(Array.from({ length: outputs }, (_, i) => {
    const fused = (step: Float64Array) =>
      weights.reduce((sum, shares, j) => sum + shares[i] * errors.value(step, j * outputs + i), 0);
    const offset = fused(region.origin);
    return {
      value: (step) => fused(step) - offset,
      gradient(step) {
        const parts = weights.map((_, j) => errors.gradient(step, j * outputs + i));
        return step.map((_, k) => parts.reduce((sum, part, j) => sum + weights[j][i] * part[k], 0));
      },
    };
  }));
  const terms = data.cheap.map(({ model }, j) => ({ model, weights: weights[j] }));
  const model = weightedSum(correction, terms);
  return { model, correction, weights: weights.slice(0, terms.length), length: best.length };
}

/** One fit, whose outputs are the errors of the first cheap model, then of the second, and so on. */
function fitErrors(
  region: Region,
  { steps, costly, cheap }: CalibrationData,
  length: number,
): { errors: KernelSurrogate; length: number; score: number } {
  const { size, widths, variables, scale } = region, required = size + 1;
  const errors = costly.map((change, k) =>
    cheap.length === 0
      ? [...change]
      : cheap.flatMap(({ changes }) => [...subtractVectors(change, changes[k])])
  );
  const points = [region.origin, ...steps], values = [errors[0].map(() => 0), ...errors];
  const lengths = widths.map((width, k) => length * scale[variables[k]] / width);
  const kernel = { kernel: "gaussian", degree: 1, lengths } as const;
  const limit = Math.max(MOST_POINTS, 2 * size + 1);
  const kept = selectKernelPoints(points, { ...kernel, required, limit, threshold: LEAST_PIVOT });
  const fit = fitRbf(kept.map((k) => points[k]), kept.map((k) => values[k]), kernel);
  // Lengths keep different numbers of points, so their likelihoods compare only per point.
  return { errors: fit, length, score: fit.logLikelihood / Math.max(1, kept.length - required) };
}

/** For each model, its share in each output. Models without error split the whole among them. */
function fusionWeights(variances: Float64Array, outputs: number): Float64Array[] {
  const weights = Array.from(
    { length: variances.length / outputs },
    () => new Float64Array(outputs),
  );
  for (let i = 0; i < outputs; i++) {
    const own = weights.map((_, j) => Math.max(0, variances[j * outputs + i]));
    const least = Math.min(...own);
    const precisions = own.map((variance) => variance === least ? 1 : least / variance);
    const total = precisions.reduce((sum, precision) => sum + precision);
    precisions.forEach((precision, j) => weights[j][i] = precision / total);
  }
  return weights;
}
