import type { TaskOptions } from "../../core/mod.ts";
import { addVectors, dot, fromColumns, maxNorm, vectorNorm } from "../../linalg/mod.ts";
import {
  exactModel,
  type LocalModel,
  modelOfTerms,
  type ScalarTerm,
  weightedSum,
} from "../calibration/local_model.ts";
import type { Region } from "../calibration/region.ts";
import { regressFactors } from "../calibration/regress_factors.ts";
import type { GradientCorrection } from "../problem.ts";
import type { Anchor, GradientSample } from "./costly_derivatives.ts";
import { krigingTerms } from "./kriging_terms.ts";
import { type Remainder, remainderOf, withoutShare } from "./remainder.ts";
import { secantTerms } from "./secant_terms.ts";
import { sampleOf, type SmoothFunction } from "./smooth_function.ts";

/** What a first-order consistent model is made from. All have the same outputs. */
export interface ConsistentModelData extends Pick<TaskOptions, "signal"> {
  /** The costly function at the region's centre. */
  readonly anchor: Anchor;
  /** The costly function elsewhere, in any order. */
  readonly samples: readonly GradientSample[];
  readonly cheap: readonly SmoothFunction[];
  readonly correction: GradientCorrection;
  /** The kriging's length, in units of the region's scale. Default: the likeliest. */
  readonly length?: number | "likelihood";
}

/** The remainders of the costly function and of each cheap one, at one sample. */
interface Comparison {
  readonly costly: Remainder;
  readonly cheap: readonly Remainder[];
}

interface AnchoredFunction {
  readonly cheap: SmoothFunction;
  readonly anchor: Anchor;
}

/** So many of the nearest samples settle the weights of the cheap functions. */
const WEIGHING_SAMPLES = 3;

/**
 * A model of a costly vector function that has its values and gradients at the centre, whatever the
 * cheap functions are: Σ βⱼ·cheapⱼ + a linear term + a term for the curvature that is left, for each
 * output. A cheap function that fails at the centre is left out.
 */
export async function consistentModel(
  region: Region,
  data: ConsistentModelData,
): Promise<LocalModel> {
  const working: AnchoredFunction[] = [], { anchor } = data, outputs = anchor.output.length;
  for (const cheap of data.cheap) {
    const there = await sampleOf(cheap, anchor.x, true);
    if (there) working.push({ cheap, anchor: there as Anchor });
  }
  const comparisons = await compare(region, data, working);
  const weights = weigh(comparisons, working.length, outputs);
  const left = comparisons.map(({ costly, cheap }) =>
    cheap.reduce((rest, part, j) => withoutShare(rest, part, weights[j]), costly)
  );
  const curvatures = await curvatureTerms(region, left, data);
  const terms = anchor.jacobian.map((row, k) => {
    const gap = working.reduce(
      (rest, each, j) => addVectors(rest, each.anchor.jacobian[k], -weights[j][k]),
      row,
    );
    return withSlope(region.toStepGradient(gap), curvatures[k]);
  });
  return weightedSum(
    modelOfTerms(terms),
    working.map(({ cheap, anchor }, j) => ({
      model: exactModel(region, cheap, anchor.output),
      weights: weights[j],
    })),
  );
}

/** The samples that the correction can use, nearest first. */
async function compare(
  region: Region,
  { anchor, samples, correction }: ConsistentModelData,
  working: readonly AnchoredFunction[],
): Promise<Comparison[]> {
  if (correction === "first-order") return [];
  const nearest = samples
    .filter(({ jacobian }) => jacobian || correction !== "quasi-newton")
    .map((sample) => ({ sample, distance: vectorNorm(region.stepTo(sample.x)) }))
    .filter(({ distance }) => distance > 0)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, Math.min(2 * region.size + 10, 60));
  const comparisons: Comparison[] = [];
  for (const { sample } of nearest) {
    const cheap: Remainder[] = [];
    for (const each of working) {
      const there = await sampleOf(each.cheap, sample.x, sample.jacobian !== undefined);
      if (there) cheap.push(remainderOf(region, each.anchor, there));
    }
    if (cheap.length < working.length) continue;
    comparisons.push({ costly: remainderOf(region, anchor, sample), cheap });
  }
  return comparisons;
}

/** For each cheap function and output, the weight that best explains how the gradient changes. */
function weigh(comparisons: readonly Comparison[], count: number, outputs: number): Float64Array[] {
  const weights = Array.from({ length: count }, () => new Float64Array(outputs).fill(1 / count));
  const used = comparisons.filter(({ costly }) => costly.gradients).slice(0, WEIGHING_SAMPLES);
  if (count === 0 || used.length === 0) return weights;
  for (let k = 0; k < outputs; k++) {
    const column = (pick: (comparison: Comparison) => Remainder) =>
      used.map(pick).flatMap(({ step, gradients }) => {
        const length = vectorNorm(step);
        return Array.from(gradients![k], (change) => change / length);
      });
    const columns = weights.map((_, j) => column(({ cheap }) => cheap[j]));
    if (!columns.some((entries) => maxNorm(entries) > 0)) continue;
    const { factors } = regressFactors(fromColumns([column(({ costly }) => costly), ...columns]));
    factors.forEach((factor, j) => weights[j][k] = Number.isFinite(factor) ? factor : 0);
  }
  return weights;
}

async function curvatureTerms(
  { widths, variables, scale }: Region,
  remainders: readonly Remainder[],
  { anchor, correction, length, signal }: ConsistentModelData,
): Promise<(ScalarTerm | undefined)[]> {
  const outputs = anchor.output.length;
  if (remainders.length === 0) return [];
  if (correction === "quasi-newton") return secantTerms(remainders, outputs);
  const lengths = typeof length === "number"
    ? widths.map((width, k) => length * scale[variables[k]] / width)
    : undefined;
  const allGradients = correction === "cokriging";
  return await krigingTerms(remainders, outputs, { allGradients, lengths, signal });
}

function withSlope(slope: Float64Array, curvature: ScalarTerm | undefined): ScalarTerm {
  return {
    value: (step) => dot(slope, step) + (curvature?.value(step) ?? 0),
    gradient: (step) => curvature ? addVectors(slope, curvature.gradient(step)) : slope,
  };
}
