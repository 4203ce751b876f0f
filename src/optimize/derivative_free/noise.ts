import { scaleVector, vectorNorm } from "../../linalg/mod.ts";
import type { ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { FreeVariables } from "./free_variables.ts";
import { type Models, outputsOf } from "./models.ts";

const PROBES = 4;
/** Samples that differ by no more than so many standard deviations show nothing but noise. */
export const NOISE_FLOOR = 8;

/** The standard deviation of each output's noise, from second differences at a tiny spacing. */
export async function measureNoise(
  { center, interpolation: { offsets, distances } }: Models,
  spacing: number,
  problem: ProblemEvaluator,
  variables: FreeVariables,
): Promise<Float64Array> {
  // The way to another sample is within the bounds.
  const far = distances.indexOf(Math.max(...distances));
  const step = (k: number) => scaleVector(offsets[far], (k + 1) * spacing / distances[far]);
  const probes = Array.from({ length: PROBES }, (_, k) => variables.after(center.x, step(k)));
  const rows = [center, ...await problem.atAll(probes)].map((point) => point && outputsOf(point));
  return outputsOf(center).map((_, output) => {
    const values = Float64Array.from(rows, (row) => row?.[output] ?? NaN);
    const differences = values.slice(2).map((v, k) => v - 2 * values[k + 1] + values[k])
      .filter(Number.isFinite);
    return vectorNorm(differences) / Math.sqrt(6 * differences.length) || 0;
  });
}

/** Whether the objective, or a constraint that binds, varies over the points by noise alone. */
export function isDrowned(models: Models, noise: Float64Array): boolean {
  const outputs = outputsOf(models.center);
  return models.spreads().some((spread, k) => {
    const floor = NOISE_FLOOR * noise[k];
    return spread < floor && (k === 0 || Math.abs(outputs[k]) < floor);
  });
}
