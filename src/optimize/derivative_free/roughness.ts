import { scaleVector, vectorNorm } from "../../linalg/mod.ts";
import type { ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { FreeVariables } from "./free_variables.ts";
import type { Models } from "./models.ts";

/**
 * The model's errors, stage by stage. They fall with the square of the resolution for a smooth
 * objective, in proportion to it at a kink, and not at all in noise.
 */
export class ErrorTrend {
  readonly #stages: { resolution: number; error: number }[] = [];
  #errors: number[] = [];

  /** Notes how far the model was off at a new point. */
  note(error: number): void {
    this.#errors.push(Math.abs(error));
  }

  /** Ends the work at one resolution, and gives its typical error if that has hardly fallen. */
  endStage(resolution: number): number | undefined {
    const errors = this.#errors, previous = this.#stages.at(-1);
    this.#errors = [];
    if (errors.length < 2) return undefined;
    const error = errors.sort((a, b) => a - b)[errors.length >> 1];
    this.#stages.push({ resolution, error });
    return previous && error > previous.error / 4 ? error : undefined;
  }

  /** Whether the last slopes were wrong by over `slope`, and no better than much coarser ones. */
  showsKink(slope: number): boolean {
    const last = this.#stages.at(-1);
    const coarse = last &&
      this.#stages.findLast((stage) => stage.resolution > 40 * last.resolution);
    if (!last || !coarse) return false;
    return last.error / last.resolution > Math.max(slope, coarse.error / coarse.resolution / 5);
  }
}

const PROBES = 4;

/** The standard deviation of the objective's noise, from second differences at a tiny spacing. */
export async function measureNoise(
  { center, interpolation: { offsets, distances } }: Models,
  spacing: number,
  problem: ProblemEvaluator,
  variables: FreeVariables,
): Promise<number> {
  // The way to another sample is within the bounds.
  const far = distances.indexOf(Math.max(...distances));
  const points = await problem.atAll(Array.from(
    { length: PROBES },
    (_, k) =>
      variables.after(center.x, scaleVector(offsets[far], (k + 1) * spacing / distances[far])),
  ));
  const values = [center, ...points].map((point) => point?.value ?? NaN);
  const differences = Float64Array.from(
    values.slice(2),
    (v, k) => v - 2 * values[k + 1] + values[k],
  )
    .filter(Number.isFinite);
  return vectorNorm(differences) / Math.sqrt(6 * differences.length) || 0;
}
