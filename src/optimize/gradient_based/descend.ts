import { addVectors, scaleVector } from "../../linalg/mod.ts";
import type { Derivatives, ProblemDerivatives } from "../derivatives/problem_derivatives.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { Outcome } from "../run.ts";
import { type Proposal, trustRegion } from "../trust_region/loop.ts";
import { radiusRule } from "../trust_region/radius_rule.ts";
import { NO_DERIVATIVES, OptimalityTest, roundingOf } from "./optimality.ts";

/** A step within the bounds. */
export interface ModelStep extends Omit<Proposal, "x"> {
  readonly step: Float64Array;
}

/** A quadratic model about one point. */
export interface LocalModel {
  /** The radius to begin with, if this is the first model. */
  readonly firstRadius: number;
  /** Whether the point is a minimum, given how much the step that led to it gained. */
  isOptimal(lastDecrease: number): boolean;
  step(radius: number): ModelStep | Promise<ModelStep>;
}

/** What the models of one run share. */
export interface DescentContext {
  readonly problem: ProblemEvaluator;
  readonly source: ProblemDerivatives;
  readonly test: OptimalityTest;
}

/**
 * The trust-region loop on models that are made from derivatives, under bounds alone. After
 * `patience` steps that the models misjudged, forward differences give way to central ones.
 */
export async function descend(
  problem: ProblemEvaluator,
  source: ProblemDerivatives,
  start: Point,
  modeller: (context: DescentContext) => (point: Point, derivatives: Derivatives) => LocalModel,
  { patience = Infinity }: { readonly patience?: number } = {},
): Promise<Outcome> {
  const first = await source.at(start);
  if (!first) return NO_DERIVATIVES;
  const test = new OptimalityTest(problem, source, start.x, first.gradient);
  const modelAt = modeller({ problem, source, test });
  let gradient = first.gradient, model = modelAt(start, first), next: ModelStep;
  let lastDecrease = Infinity, lastGoodRadius = model.firstRadius, poorSteps = 0;

  async function moveTo(point: Point): Promise<boolean> {
    const derivatives = await source.at(point);
    if (derivatives) [gradient, model] = [derivatives.gradient, modelAt(point, derivatives)];
    return derivatives !== undefined;
  }
  async function collapse({ center }: { center: Point }): Promise<Outcome | { radius: number }> {
    const refined = test.refineDifferences(center.value, test.residual(center.x, gradient));
    if (refined && await moveTo(center)) {
      return { radius: lastGoodRadius };
    }
    return test.outcomeAtStall(center, gradient);
  }

  return await trustRegion<Point, ModelStep & Proposal>(problem.run, start, {
    async prepare({ center, radius, rejections }) {
      if (model.isOptimal(lastDecrease)) return test.outcome("converged", center, gradient);
      next = await model.step(radius);
      const tooShort = rejections > 0 &&
        test.relativeLength(center.x, next.step) < source.resolution;
      if (tooShort || !(next.predicted > roundingOf(center.value))) {
        return await collapse({ center });
      }
    },
    propose: ({ center }) => ({ ...next, x: addVectors(center.x, next.step) }),
    async evaluate({ x }, { center }) {
      const trial = await problem.at(x);
      // A lower point is always accepted, so one without derivatives must count as failed.
      return trial && (trial.value >= center.value || await moveTo(trial)) ? trial : undefined;
    },
    // A failure says nothing against the model, so shorter steps come before a smaller region.
    retry({ step, length, predicted }, failures, { center }) {
      if (failures > 2) return undefined;
      const share = 0.7 ** failures, shorter = scaleVector(step, share);
      const x = addVectors(center.x, shorter);
      return { x, step: shorter, length: share * length, predicted: share * predicted };
    },
    resize: radiusRule({
      shrinkFrom: "step",
      growOn: "step",
    }),
    async update({ accepted, actual, ratio, radius, center, trial }) {
      if (accepted) lastDecrease = actual;
      if (ratio >= 0.25) lastGoodRadius = radius;
      else if (trial && ++poorSteps === patience && source.isForward && source.refine()) {
        await moveTo(accepted ? trial : center);
      }
    },
    collapse,
  }, { radius: model.firstRadius, maxIterations: 2000 + 10 * start.x.length });
}
