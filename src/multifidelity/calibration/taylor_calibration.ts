import { unlessSingular } from "../../core/mod.ts";
import {
  add,
  addVectors,
  type DenseMatrix,
  dot,
  identity,
  multiplyVector,
  scaleDiagonally,
  scaleVector,
  symmetricPart,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { Sample } from "../../optimize/mod.ts";
import { greedySpan, type SampledFunction, stepsToSamples } from "./affine_points.ts";
import { type CalibrationData, calibrationData } from "./calibration_data.ts";
import type { CheapModel } from "./cheap_model.ts";
import { type LocalModel, modelOfTerms, type ScalarTerm, weightedSum } from "./local_model.ts";
import type { Region } from "./region.ts";
import { type Exponents, fitTaylor, SMOOTH, type TaylorProblem } from "./taylor_fit.ts";
import { TaylorKernel } from "./taylor_kernel.ts";

/** What a {@link TaylorCalibrator} may be told of a region. */
export interface TaylorSettings {
  /** The distance, in the units of the radius, over which the function is simple. Default: 1. */
  readonly extent?: number;
  /** The shape that the Hessian is expected to have, by the step. Default: the identity. */
  readonly metric?: DenseMatrix;
  /** For each output, the most that the deviation of its noise can be. Default: unknown. */
  readonly noiseCeilings?: Float64Array;
}

/** A calibrated model. */
export interface TaylorCalibration {
  readonly model: LocalModel;
  /** For each cheap model that could be used, its factor in each output. */
  readonly weights: readonly Float64Array[];
  /** The estimated deviation of each output's noise. */
  readonly noise: Float64Array;
  /** Whether there were more points than a linear function needs. */
  readonly curved: boolean;
}

/** What is carried from region to region, for one output. */
interface Memory {
  exponents: Exponents;
  /** For each cheap model, the factor that is expected before any curvature is seen. */
  readonly units: Map<CheapModel, number>;
  /**
   * The last quadratic term. Where a fit has too few points to fix one, it makes the least change
   * to this (Powell, 2004), so that the points that it drops are not lost.
   */
  curvature?: { readonly Q: DenseMatrix; readonly widths: Float64Array };
}

interface OutputFit {
  readonly series: ScalarTerm;
  readonly weights: Float64Array;
  readonly noise: number;
}

const mostExtraPoints = (size: number) => Math.min(100, 6 * size + 10);

/**
 * Models a vector function as Σ factorⱼ·cheapⱼ plus a Taylor series, by Bayesian regression on the
 * nearest samples, which all outputs share. The factors are fitted, so a cheap model may have any
 * scale or sign, and a useless one drops out. The model is fully linear when the samples are poised,
 * and learns curvature and noise from any more. It remembers its priors from region to region.
 */
export class TaylorCalibrator {
  readonly #memories: Memory[] = [];

  constructor(private readonly costly: SampledFunction) {}

  /** The model in a region; nothing if the samples do not span it. */
  async calibrate(
    region: Region,
    center: Sample<Float64Array>,
    cheapModels: readonly CheapModel[],
    { extent = 1, metric = identity(region.size), noiseCeilings }: TaylorSettings = {},
  ): Promise<TaylorCalibration | undefined> {
    const samples = this.#nearestSamples(region, metric);
    if (!samples) return undefined;
    const data = await calibrationData(region, center, samples, cheapModels);
    const kernel = unlessSingular(() => new TaylorKernel(data.steps, metric));
    if (!kernel) return undefined;
    const fits: OutputFit[] = [];
    for (let i = 0; i < center.output.length; i++) {
      const problem = { kernel, zoom: region.radius / extent, noiseCeiling: noiseCeilings?.[i] };
      const fit = this.#fitOutput(region, data, i, problem);
      if (!fit) return undefined;
      fits.push(fit);
    }
    const terms = data.cheap.map(({ model }, j) => ({
      model,
      weights: Float64Array.from(fits, ({ weights }) => weights[j]),
    }));
    return {
      model: weightedSum(modelOfTerms(fits.map(({ series }) => series)), terms),
      weights: terms.map(({ weights }) => weights),
      noise: Float64Array.from(fits, ({ noise }) => noise),
      curved: kernel.freedom > 0,
    };
  }

  #fitOutput(
    { widths, size }: Region,
    data: CalibrationData,
    output: number,
    problem: Omit<TaylorProblem, "costly" | "cheap">,
  ): OutputFit | undefined {
    const memory = this.#memories[output] ??= { exponents: SMOOTH, units: new Map() };
    const entryOf = (vectors: Float64Array[]) => Float64Array.from(vectors, (each) => each[output]);
    const costly = entryOf(data.costly);
    const terms = data.cheap.map(({ source, changes }, j) => {
      const cheap = entryOf(changes),
        unit = memory.units.get(source) || expectedFactor(costly, cheap);
      memory.units.set(source, unit);
      return { j, unit, cheap: scaleVector(cheap, unit) };
    }).filter(({ unit }) => unit > 0);
    const ratios = memory.curvature?.widths.map((width, k) => widths[k] / width);
    const known = memory.curvature &&
      scaleDiagonally(memory.curvature.Q, { rows: ratios, columns: ratios });
    const fit = fitTaylor({
      ...problem,
      costly: known
        ? costly.map((change, k) => change - quadraticForm(known, data.steps[k]))
        : costly,
      cheap: terms.map(({ cheap }) => cheap),
    }, memory.exponents);
    if (!fit) return undefined;
    memory.exponents = fit.exponents;
    if (
      problem.kernel.freedom >= mostExtraPoints(size) &&
      size * (size + 3) / 2 > mostExtraPoints(size)
    ) {
      const Q = known ? add(known, fit.quadraticTerm()) : fit.quadraticTerm();
      memory.curvature = { Q: symmetricPart(Q), widths };
    }
    const weights = new Float64Array(data.cheap.length);
    terms.forEach(({ j, unit }, k) => weights[j] = unit * fit.factors[k]);
    return {
      weights,
      noise: fit.noise,
      series: known ? plusQuadratic(fit.series, known) : fit.series,
    };
  }

  /** First the n samples that say most of the gradient, and then the nearest others. */
  #nearestSamples(region: Region, metric: DenseMatrix): Sample<Float64Array>[] | undefined {
    const steps = stepsToSamples(region, this.costly);
    const squares = steps.map((step) => quadraticForm(metric, step));
    const weights = squares.map((square) => 1 / (square + 1e-6));
    const { chosen, missing } = greedySpan(steps, weights, region.size, 1e-9);
    if (missing.length > 0) return undefined;
    const others = [...steps.keys()].filter((k) => squares[k] > 0 && !chosen.includes(k))
      .sort((a, b) => squares[a] - squares[b]).slice(0, mostExtraPoints(region.size));
    return [...chosen, ...others].map((k) => this.costly.samples[k]);
  }
}

/** 1 if the two vary about as much, else the ratio of their variations; 0 if either is constant. */
function expectedFactor(costly: Float64Array, cheap: Float64Array): number {
  const ratio = vectorNorm(costly) / vectorNorm(cheap);
  return ratio > 0.2 && ratio < 5 ? 1 : Number.isFinite(ratio) ? ratio : 0;
}

const quadraticForm = (Q: DenseMatrix, step: Float64Array) => dot(step, multiplyVector(Q, step));

function plusQuadratic(series: ScalarTerm, Q: DenseMatrix): ScalarTerm {
  return {
    value: (step) => series.value(step) + quadraticForm(Q, step),
    gradient: (step) => addVectors(series.gradient(step), multiplyVector(Q, step), 2),
  };
}
