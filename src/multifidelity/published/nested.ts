import { throwIfCancelled } from "../../core/mod.ts";
import type { CheapModel } from "../calibration/cheap_model.ts";
import type { RbfCalibration } from "../calibration/rbf_calibration.ts";
import type { Fidelities } from "../fidelities.ts";
import type { MultifidelityOptions, MultifidelityProblem } from "../problem.ts";
import type { OptimizationResult } from "../../optimize/mod.ts";
import type { ModelStep } from "../subproblem.ts";
import { fullyLinearRbf } from "./model_builders.ts";
import { UnconstrainedScheme } from "./unconstrained.ts";

/** Runs the unconstrained scheme on another problem. */
export type InnerRun = (
  problem: MultifidelityProblem,
  options: MultifidelityOptions,
) => Promise<OptimizationResult>;

/**
 * Three levels in a hierarchy. The medium model is calibrated to the costly one, and each
 * subproblem on it is solved by an inner run with the lowest model, which takes the same correction.
 */
export class NestedScheme extends UnconstrainedScheme {
  readonly #lowest: CheapModel;
  readonly #latest: { calibration?: RbfCalibration };

  constructor(fidelities: Fidelities, scale: Float64Array, private readonly innerRun: InnerRun) {
    const [medium, lowest] = fidelities.cheapModels(scale),
      latest: { calibration?: RbfCalibration } = {};
    super(fidelities, {
      firstOrder: false,
      async build(region, center) {
        latest.calibration = await fullyLinearRbf(fidelities, region, center, [medium]);
        return latest.calibration?.model;
      },
    }, scale);
    this.#lowest = lowest;
    this.#latest = latest;
  }

  protected override async descend(): Promise<Pick<ModelStep, "step" | "change"> | undefined> {
    const { region, model, fidelities: { options: { signal, length, seed } } } = this;
    const { correction } = this.#latest.calibration!;
    const { x } = await this.innerRun({
      high: async (x) => (await model.change(region.stepTo(x)))?.[0] ?? NaN,
      low: async (x) => {
        const [low] = await this.#lowest.evaluateAll([x]),
          error = await correction.change(region.stepTo(x));
        return low && error ? low[0] + error[0] : NaN;
      },
      x0: region.center,
      bounds: {
        lower: region.pointAt(region.steps.lower),
        upper: region.pointAt(region.steps.upper),
      },
    }, {
      signal,
      length,
      seed,
      scale: region.scale,
      radius: region.radius,
      tolerance: Math.min(this.tolerance, region.radius) / 10,
      maxIterations: 50,
    });
    throwIfCancelled(signal);
    const step = region.stepTo(x), change = await model.change(step);
    return change && { step, change };
  }
}
