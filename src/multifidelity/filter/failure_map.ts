import { leaning, wallBetween } from "../adaptive/wall.ts";
import { modelOfTerms, stackModels } from "../calibration/local_model.ts";
import { type ElasticProblem, elasticStep } from "../gradient_based/elastic_step.ts";
import type { ModelStep } from "../subproblem.ts";

/** A step along an uncertain wall would fail half the time, so it retreats by this share of the region. */
const LEAN = 0.05;

/** Where trial points have failed and succeeded, to steer steps along the edge of a failing area. */
export class FailureMap {
  readonly #succeeded: Float64Array[] = [];
  readonly #failed: Float64Array[] = [];

  add(x: Float64Array, succeeded: boolean): void {
    (succeeded ? this.#succeeded : this.#failed).push(x);
  }

  /** The best step on the near side of the failures, if a plane parts them from the successes. */
  async stepBeside(problem: ElasticProblem): Promise<ModelStep | undefined> {
    const { region, model, constraints: { values, isEquality }, units } = problem;
    const found = wallBetween(region, [region.center, ...this.#succeeded], this.#failed);
    if (!found) return undefined;
    const wall = leaning(found, LEAN);
    const step = await elasticStep({
      ...problem,
      model: stackModels(model, modelOfTerms([wall])),
      constraints: {
        values: Float64Array.of(...values, wall.atCenter),
        isEquality: [...isEquality, false],
      },
      // So small a unit keeps the wall from giving way to the other constraints.
      units: Float64Array.of(...units, 1e-3 * Math.abs(wall.atCenter) || 1e-3),
    });
    return step && { ...step, multipliers: step.multipliers.slice(0, values.length) };
  }
}
