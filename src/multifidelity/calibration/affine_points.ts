// The points that make a model fully linear: n steps from the centre that are short and far from
// dependent (Wild, Regis and Shoemaker, 2008).
import {
  columnOf,
  dot,
  fromColumns,
  identity,
  maxNorm,
  qr,
  scaleVector,
} from "../../linalg/mod.ts";
import { projectOnto, type Sample } from "../../optimize/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import type { Region } from "./region.ts";

/** A costly vector function and what is known of it. An `Evaluator<Float64Array>` is one. */
export interface SampledFunction {
  readonly samples: readonly Sample<Float64Array>[];
  /** Whether x has been tried, successfully or not. */
  has(x: Float64Array): boolean;
  /** Adds the points that succeed to `samples`. */
  evaluateAll(points: readonly Float64Array[]): Promise<unknown>;
}

/** Which steps may make a model fully linear. */
export interface Poisedness {
  /** The longest such step, in radii. */
  readonly reach: number;
  /** The least part of it, in radii, that must be orthogonal to the others. */
  readonly threshold: number;
}

/** Independent steps, by index, and an orthonormal basis of the directions that they miss. */
export interface Span {
  readonly chosen: number[];
  readonly missing: Float64Array[];
}

/** Takes, while it exceeds `least`, the step whose new part is longest once it is weighted. */
export function greedySpan(
  steps: readonly Float64Array[],
  weights: readonly number[],
  size: number,
  least: number,
): Span {
  const weighted = fromColumns(steps.map((step, k) => scaleVector(step, weights[k])), size);
  const factors = steps.length > 0 ? qr(weighted, { pivoting: true, full: true }) : undefined;
  const chosen: number[] = [], Q = factors?.Q ?? identity(size);
  for (let k = 0; factors && k < Math.min(size, steps.length); k++) {
    if (!(Math.abs(factors.R.get(k, k)) > least)) break;
    chosen.push(factors.permutation[k]);
  }
  const missing = Array.from({ length: size }, (_, k) => columnOf(Q, k)).slice(chosen.length);
  return { chosen, missing };
}

/** The best of these steps for a fully linear model. One beyond the region counts for less. */
export function poisedSpan(steps: readonly Float64Array[], size: number, rule: Poisedness): Span {
  const near = [...steps.keys()].filter((k) => maxNorm(steps[k]) <= rule.reach);
  const candidates = near.map((k) => steps[k]);
  const weights = candidates.map((step) => 1 / Math.max(1, dot(step, step) / size));
  const { chosen, missing } = greedySpan(candidates, weights, size, rule.threshold);
  return { chosen: chosen.map((k) => near[k]), missing };
}

/** The steps from the centre to the samples. */
export function stepsToSamples(region: Region, { samples }: SampledFunction): Float64Array[] {
  return samples.map(({ x }) => region.stepTo(x));
}

/** Whether the samples suffice for a fully linear model. */
export function isPoised(region: Region, costly: SampledFunction, rule: Poisedness): boolean {
  return poisedSpan(stepsToSamples(region, costly), region.size, rule).missing.length === 0;
}

/** How {@link completeSpan} places new points. */
export interface ProbeSettings extends Poisedness {
  readonly random: RandomStream;
  /** The most points to add. Default: all that are missing. */
  readonly limit?: number;
  /** Of two opposite points, the one that is lower by this gradient is tried first. */
  readonly gradient?: Float64Array;
  /** The step nearest to this one at which the function may be called, if there is one. */
  readonly admit?: (step: Float64Array) => Promise<Float64Array | undefined>;
}

const MOST_LENGTHS = 6;

/**
 * Evaluates the function along the directions that its samples miss, in batches, and says whether
 * it found all that were asked for. A point that fails gives way to the opposite one, and then to
 * both at t, t², … times the distance, for a random t from ¼ to ¾ (March, 2012).
 */
export async function completeSpan(
  region: Region,
  costly: SampledFunction,
  settings: ProbeSettings,
): Promise<boolean> {
  const { size } = region, before = costly.samples.length;
  const { limit = Infinity } = settings, shortening = 0.25 + 0.5 * settings.random.uniform();
  for (let round = 0; round <= 2 * MOST_LENGTHS * size; round++) {
    const steps = stepsToSamples(region, costly), points: Float64Array[] = [];
    const span = poisedSpan(steps, size, settings), planned = span.chosen.map((k) => steps[k]);
    const wanted = Math.min(span.missing.length, limit - (steps.length - before));
    if (wanted <= 0) return true;
    // Bounds bend a step, so each direction is chosen after the one before has been placed.
    for (let { missing } = span; points.length < wanted && missing.length > 0;) {
      const step = await untriedStep(region, costly, missing[0], shortening, settings);
      if (!step) break;
      points.push(region.pointAt(step));
      planned.push(step);
      ({ missing } = poisedSpan(planned, size, settings));
    }
    if (points.length === 0) break;
    await costly.evaluateAll(points);
  }
  return false;
}

async function untriedStep(
  region: Region,
  costly: SampledFunction,
  direction: Float64Array,
  shortening: number,
  { threshold, gradient, admit }: ProbeSettings,
): Promise<Float64Array | undefined> {
  const slope = gradient ? -dot(gradient, direction) : direction.reduce((sum, x) => sum + x);
  const progress = (step: Float64Array) => Math.abs(dot(step, direction));
  for (let level = 0; level < MOST_LENGTHS; level++) {
    const length = (slope < 0 ? -1 : 1) * shortening ** level;
    const pair: Float64Array[] = [];
    for (const signed of [length, -length]) {
      const inside = projectOnto(region.steps, scaleVector(direction, signed));
      const step = admit ? await admit(inside) : inside;
      if (step && progress(step) > 2 * threshold && !costly.has(region.pointAt(step))) {
        pair.push(step);
      }
    }
    if (pair.length === 2 && progress(pair[0]) < 0.7 * progress(pair[1])) return pair[1];
    if (pair.length > 0) return pair[0];
  }
  return undefined;
}
