import type { ConstraintValues } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import type { Setting } from "./strategy.ts";
import type { Combination } from "./smooth_function.ts";

/**
 * L = f + Σ (λₖψₖ + rₖψₖ²), where ψₖ is cₖ, but for an inequality at least −λₖ/(2rₖ). Up to a
 * constant, it is a quadratic penalty on constraints that are shifted by λₖ/(2rₖ).
 */
export class AugmentedLagrangian {
  /** rₖ. */
  readonly penalties: Float64Array;

  /** `penalty` is r, for an objective and constraints that are divided by their units. */
  constructor(
    private readonly setting: Setting,
    readonly multipliers: Float64Array = setting.units.map(() => 0),
    readonly penalty = 10,
  ) {
    this.penalties = setting.units.map((unit) => penalty * setting.objectiveUnit / unit / unit);
  }

  with({ multipliers = this.multipliers, penalty = this.penalty }): AugmentedLagrangian {
    return new AugmentedLagrangian(this.setting, multipliers, penalty);
  }

  shifted({ values, isEquality }: ConstraintValues): ConstraintValues {
    return { values: values.map((value, k) => value + this.#shift(k)), isEquality };
  }

  /** ψ. */
  residuals({ values, isEquality }: ConstraintValues): Float64Array {
    return values.map((value, k) => isEquality[k] ? value : Math.max(value, -this.#shift(k)));
  }

  /** L − f. It takes the leading constraints alone, if it is given no more. */
  excess(constraints: ConstraintValues): number {
    const { multipliers, penalties } = this;
    return this.residuals(constraints)
      .reduce((sum, psi, k) => sum + psi * (multipliers[k] + penalties[k] * psi), 0);
  }

  /** The derivative of L by each constraint, which is also the next estimate of its multiplier. */
  slopes(constraints: ConstraintValues): Float64Array {
    const { values, isEquality } = this.shifted(constraints);
    return values.map((value, k) =>
      2 * this.penalties[k] * (isEquality[k] ? value : Math.max(value, 0))
    );
  }

  readonly merit = ({ value, constraints }: Design): number => value + this.excess(constraints);

  /** L as a function of the outputs of `high`, without the terms of the cheap constraints. */
  combination(isEquality: readonly boolean[]): Combination {
    return (output) => {
      const constraints = { values: output.subarray(1), isEquality };
      const slopes = Float64Array.of(1, ...this.slopes(constraints));
      return { value: output[0] + this.excess(constraints), slopes };
    };
  }

  #shift(k: number): number {
    return this.multipliers[k] / (2 * this.penalties[k]);
  }
}
