import { vectorNorm } from "../../linalg/mod.ts";
import type { Point } from "../evaluation/problem_evaluator.ts";
import type { Proposal } from "../trust_region/loop.ts";
import type { Face } from "./ball_step.ts";
import { compositeSteps } from "./composite_step.ts";
import type { FreeVariables } from "./free_variables.ts";
import { type Models, outputsOf } from "./models.ts";

/** A trial point, with the step from the models' centre to it. */
export interface ModelProposal extends Proposal {
  readonly step: Float64Array;
}

/** Finds the steps that the models favour by the merit f + penalty·‖weighted violations‖₂. */
export class StepFinder {
  readonly #models: Models;
  readonly #variables: FreeVariables;
  #weights: Float64Array = new Float64Array(0);
  #multipliers: Float64Array = new Float64Array(0);
  #penalty = 0;

  constructor(models: Models, variables: FreeVariables) {
    this.#models = models;
    this.#variables = variables;
  }

  merit(point: Point): number {
    return this.#meritOf(outputsOf(point));
  }

  /** Weighs each constraint by its slope within the radius, and lets the penalty grow anew. */
  rescale(radius: number): void {
    const weights = Float64Array.from(
      this.#models.quadratics.slice(1),
      ({ gradient, hessian }) =>
        1 / (vectorNorm(gradient) + radius * vectorNorm(hessian.data) || 1),
    );
    this.#multipliers = weights.map((w, i) => this.#multipliers[i] * this.#weights[i] / w || 0);
    this.#weights = weights;
    this.#penalty = 0;
  }

  /** The best step within the radius. It may raise the penalty. */
  find(radius: number, walls: readonly Face[] = []): ModelProposal {
    const { center, quadratics: [objective, ...constraints] } = this.#models;
    const problem = {
      objective,
      constraints,
      inequalities: center.inequalities.length,
      weights: this.#weights,
      room: this.#variables.roomAt(center.x),
      walls,
    };
    const { steps, multipliers } = compositeSteps(problem, radius, this.#multipliers);
    this.#multipliers = multipliers;
    if (constraints.length > 0) this.#raisePenalty(steps.at(-1)!);
    return steps.map((step) => this.proposalOf(step))
      .reduce((best, next) => next.predicted > best.predicted ? next : best);
  }

  proposalOf(step: Float64Array): ModelProposal {
    const { center } = this.#models;
    const predicted = this.merit(center) - this.#meritOf(this.#models.predict(step));
    return { step, x: this.#variables.after(center.x, step), length: vectorNorm(step), predicted };
  }

  #meritOf(outputs: Float64Array): number {
    return outputs[0] + this.#penalty * this.#violation(outputs);
  }

  #violation(outputs: Float64Array): number {
    const inequalities = this.#models.center.inequalities.length;
    return vectorNorm(
      this.#weights.map((weight, i) =>
        weight * (i < inequalities ? Math.max(0, outputs[i + 1]) : outputs[i + 1])
      ),
    );
  }

  /** Puts the penalty above the multipliers, and so high that a step towards feasibility pays. */
  #raisePenalty(step: Float64Array): void {
    const before = outputsOf(this.#models.center), after = this.#models.predict(step);
    const violation = this.#violation(before), gain = violation - this.#violation(after);
    const price = gain > 1e-6 * violation ? (after[0] - before[0]) / gain : 0;
    const needed = Math.max(vectorNorm(this.#multipliers), price);
    if (this.#penalty < 1.5 * needed) this.#penalty = 2 * needed;
    // Where no constraint binds, the least of penalties still prefers the feasible of two points.
    this.#penalty ||= 1e-6 *
      (Math.abs(before[0]) + vectorNorm(this.#models.quadratics[0].gradient) || 1);
  }
}
