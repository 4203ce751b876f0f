// The three schemes of Robinson, Willcox, Eldred and Haimes that judge by an augmented Lagrangian.
import { InputError } from "../../core/mod.ts";
import { maxNorm, scaleVector } from "../../linalg/mod.ts";
import { radiusRule } from "../../optimize/mod.ts";
import { constraintsAfter } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import { penaltyModel } from "../penalty_model.ts";
import { solveSubproblem } from "../subproblem.ts";
import { AugmentedLagrangian } from "./augmented_lagrangian.ts";
import { elasticStep } from "./elastic_step.ts";
import { type Plan, planOf, type Setting, type Strategy, type View } from "./strategy.ts";
import { combineRows } from "./smooth_function.ts";

/** The paper's thresholds. The region follows the step, so that no step is tried twice. */
export const resizeByRobinson = radiusRule({
  shrinkBelow: 0.2,
  growFrom: 0.9,
  shrinkFrom: "step",
  growOn: "step",
});

const FIRST_PENALTY = 10, PENALTY_FACTOR = 5, HIGHEST_PENALTY = 1e12;
/** The most changes of the Lagrangian at one centre. */
const MOST_UPDATES = 12;

/** Minimizes a model of the augmented Lagrangian, which changes whenever it is nearly minimal. */
export class LagrangianStrategy implements Strategy {
  readonly resize = resizeByRobinson;
  #lagrangian: AugmentedLagrangian;
  /** How flat L must be for a change, and how small ψ for one of the multipliers, in their units. */
  #flatness = 0.1;
  #closeness = 1;
  #updated: { readonly center?: Design; readonly times: number } = { times: 0 };

  /** `whole` corrects L as one function, and not the objective and each constraint. */
  constructor(private readonly setting: Setting, private readonly whole: boolean) {
    const { problem, run } = setting.fidelities;
    if (problem.hardConstraints) {
      throw new InputError("unsupported", `The method ${run.method} takes no hardConstraints.`);
    }
    this.#lagrangian = new AugmentedLagrangian(setting);
  }

  async plan(view: View): Promise<Plan | undefined> {
    const { center } = view;
    if (this.#updated.center !== center && this.#isDue(view)) this.recover(center);
    const lagrangian = this.#lagrangian,
      { values, isEquality } = lagrangian.shifted(center.constraints);
    const { region, model, signal } = await view.subproblem(
      this.whole ? lagrangian.combination(isEquality) : undefined,
    );
    const first = this.whole ? center.output.length - 1 : 0;
    const rest = { values: values.slice(first), isEquality: isEquality.slice(first) };
    const weights = {
      objective: 1,
      constraints: scaleVector(lagrangian.penalties.slice(first), 2),
    };
    const found = await solveSubproblem({
      region,
      model: penaltyModel(model, rest, weights),
      signal,
    });
    return found &&
      planOf(region, found.step, { predicted: -found.change[0], merit: lagrangian.merit });
  }

  /** Updates the multipliers if the constraints are nearly met, and else raises the penalty. */
  recover(center: Design): boolean {
    const { units, test } = this.setting, lagrangian = this.#lagrangian;
    const times = this.#updated.center === center ? this.#updated.times + 1 : 1;
    const gap = maxNorm(lagrangian.residuals(center.constraints).map((psi, k) => psi / units[k]));
    this.#updated = { center, times };
    if (gap === 0 || times > MOST_UPDATES) return false;
    if (gap <= this.#closeness) {
      this.#lagrangian = lagrangian.with({ multipliers: lagrangian.slopes(center.constraints) });
      this.#flatness = Math.max(0.1 * this.#flatness, 0.1 * test.tolerance);
      this.#closeness = Math.max(0.1 * this.#closeness, 1e-10);
      return true;
    }
    this.#lagrangian = lagrangian.with({ penalty: PENALTY_FACTOR * lagrangian.penalty });
    return lagrangian.penalty < HIGHEST_PENALTY;
  }

  #isDue({ center, rows, rejections }: View): boolean {
    const { test, objectiveUnit } = this.setting;
    const gradient = combineRows(rows, [1, ...this.#lagrangian.slopes(center.constraints)]);
    return rejections >= 3 || test.residual(center.x, gradient) < this.#flatness * objectiveUnit;
  }
}

/** Solves the constrained subproblem, and judges by the Lagrangian with its multipliers. */
export function sqpLikeStrategy(setting: Setting): Strategy {
  let lagrangian = new AugmentedLagrangian(setting);
  return {
    resize: resizeByRobinson,
    async plan(view) {
      const problem = await view.subproblem(), found = await elasticStep(problem);
      if (!found) return undefined;
      const { region, constraints } = problem, after = constraintsAfter(constraints, found.change);
      const predict = (L: AugmentedLagrangian) =>
        L.excess(constraints) - L.excess(after) - found.change[0];
      lagrangian = lagrangian.with({
        multipliers: found.relaxed ? undefined : found.multipliers,
        penalty: Math.max(FIRST_PENALTY, lagrangian.penalty / 2),
      });
      // The penalty rises until the step gains half of what the squares of the violations do.
      const squares = (L: AugmentedLagrangian) => {
        const plain = L.with({ multipliers: scaleVector(L.multipliers, 0) });
        return Math.max(plain.excess(constraints) - plain.excess(after), 0);
      };
      for (let L = lagrangian; L.penalty < HIGHEST_PENALTY;) {
        if (predict(L) > squares(L) / 2) {
          lagrangian = L;
          break;
        }
        L = L.with({ penalty: PENALTY_FACTOR * L.penalty });
      }
      const { merit } = lagrangian;
      return planOf(region, found.step, { predicted: predict(lagrangian), merit, final: true });
    },
  };
}
