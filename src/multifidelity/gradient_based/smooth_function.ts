// Cheap vector functions that can always give their gradients.
import { addVectors } from "../../linalg/mod.ts";
import { type Box, CENTRAL, differenceJacobian } from "../../optimize/mod.ts";
import type { CheapFunction } from "../calibration/local_model.ts";
import type { GradientSample } from "./costly_derivatives.ts";

export type SmoothFunction = Required<CheapFunction>;

/** Supplies central differences where a function gives no gradients of its own. */
export function withDifferences(
  cheap: CheapFunction,
  box: Box,
  scale: Float64Array,
): SmoothFunction {
  const evaluateAll = (points: readonly Float64Array[]) => cheap.evaluateAll(points);
  // The samples' points come back at every iteration.
  const known = new WeakMap<Float64Array, Float64Array[] | undefined>();
  return {
    evaluateAll,
    async jacobian(x) {
      if (known.has(x)) return known.get(x);
      const [values] = await evaluateAll([x]);
      const rows = values && (await cheap.jacobian?.(x) ??
        await differenceJacobian(evaluateAll, x, values, { ...CENTRAL, box, scale }));
      known.set(x, rows);
      return rows;
    },
  };
}

/** The function at x, with gradients if they are wanted; nothing if any of that fails. */
export async function sampleOf(
  cheap: SmoothFunction,
  x: Float64Array,
  withGradients: boolean,
): Promise<GradientSample | undefined> {
  const [output] = await cheap.evaluateAll([x]);
  if (!output || !withGradients) return output && { x, output };
  const jacobian = await cheap.jacobian(x);
  return jacobian && { x, output, jacobian };
}

/** One number made from all of a function's outputs, with its derivative by each. */
export type Combination = (output: Float64Array) => { value: number; slopes: Float64Array };

/** Σ weightsₖ·rowsₖ. */
export function combineRows(
  rows: readonly Float64Array[],
  weights: ArrayLike<number>,
): Float64Array {
  return rows.reduce(
    (sum, row, k) => addVectors(sum, row, weights[k]),
    new Float64Array(rows[0].length),
  );
}

export function combineSample<S extends GradientSample>(sample: S, combination: Combination): S {
  const { value, slopes } = combination(sample.output);
  const jacobian = sample.jacobian && [combineRows(sample.jacobian, slopes)];
  return { ...sample, output: Float64Array.of(value), jacobian };
}

export function combineFunction(cheap: SmoothFunction, combination: Combination): SmoothFunction {
  return {
    evaluateAll: async (points) =>
      (await cheap.evaluateAll(points)).map((output) =>
        output && Float64Array.of(combination(output).value)
      ),
    async jacobian(x) {
      const sample = await sampleOf(cheap, x, true);
      return sample && [...combineSample(sample, combination).jacobian!];
    },
  };
}
