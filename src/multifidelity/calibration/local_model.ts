import { addVectors, subtractVectors } from "../../linalg/mod.ts";
import { differenceJacobian } from "../../optimize/mod.ts";
import type { Region } from "./region.ts";

/** A vector function of the step in a {@link Region}. It gives nothing where it fails. */
export interface LocalModel {
  /** The outputs after the step, less the true ones at the centre. */
  change(step: Float64Array): Promise<Float64Array | undefined>;
  /** The gradient of each output by the step. */
  jacobian(step: Float64Array): Promise<Float64Array[] | undefined>;
}

/** A vector function that is cheap enough to be differenced. */
export interface CheapFunction {
  evaluateAll(points: readonly Float64Array[]): Promise<readonly (Float64Array | undefined)[]>;
  /** The exact gradient of each output, if they are known. */
  jacobian?(x: Float64Array): Promise<Float64Array[] | undefined>;
}

// Differences are a share of the region, so that they fit any scale and ride over slight noise.
const DIFFERENCES = { central: true, step: 1e-3 };

/** A cheap function as a model of itself. */
export function exactModel(
  region: Region,
  cheap: CheapFunction,
  atCenter: Float64Array,
): LocalModel {
  const atSteps = (steps: Float64Array[]) => cheap.evaluateAll(steps.map((s) => region.pointAt(s)));
  return {
    async change(step) {
      const [values] = await atSteps([step]);
      return values && subtractVectors(values, atCenter);
    },
    async jacobian(step) {
      const rows = await cheap.jacobian?.(region.pointAt(step));
      if (rows) return rows.map((row) => region.toStepGradient(row));
      const [values] = await atSteps([step]), settings = { ...DIFFERENCES, box: region.limits };
      return values && await differenceJacobian(atSteps, step, values, settings);
    },
  };
}

/** A model with a factor for each of its outputs. */
export interface WeightedModel {
  readonly model: LocalModel;
  readonly weights: Float64Array;
}

/** A correction plus weighted models. A model whose weights are all zero is never called. */
export function weightedSum(correction: LocalModel, terms: readonly WeightedModel[]): LocalModel {
  const used = terms.filter(({ weights }) => weights.some((weight) => weight !== 0));
  return {
    async change(step) {
      let sum = await correction.change(step);
      for (const { model, weights } of used) {
        const term = await model.change(step);
        sum = term && sum?.map((entry, i) => entry + weights[i] * term[i]);
      }
      return sum;
    },
    async jacobian(step) {
      let sum = await correction.jacobian(step);
      for (const { model, weights } of used) {
        const term = await model.jacobian(step);
        sum = term && sum?.map((row, i) => addVectors(row, term[i], weights[i]));
      }
      return sum;
    },
  };
}

/** The outputs of one model, and then those of another. */
export function stackModels(first: LocalModel, second: LocalModel): LocalModel {
  return {
    async change(step) {
      const a = await first.change(step), b = a && await second.change(step);
      return a && b && Float64Array.of(...a, ...b);
    },
    async jacobian(step) {
      const a = await first.jacobian(step), b = a && await second.jacobian(step);
      return a && b && [...a, ...b];
    },
  };
}

/** A scalar function of the step, with its gradient. */
export interface ScalarTerm {
  value(step: Float64Array): number;
  gradient(step: Float64Array): Float64Array;
}

/** The model that has these functions as its outputs. */
export function modelOfTerms(terms: readonly ScalarTerm[]): LocalModel {
  return {
    change: (step) => Promise.resolve(Float64Array.from(terms, (term) => term.value(step))),
    jacobian: (step) => Promise.resolve(terms.map((term) => term.gradient(step))),
  };
}
