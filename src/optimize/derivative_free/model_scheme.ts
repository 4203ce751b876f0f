import { scaleVector } from "../../linalg/mod.ts";
import { type RandomStream, randomStream } from "../../random/mod.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import type { Outcome } from "../run.ts";
import type {
  Restart,
  TrustRegionScheme,
  TrustRegionState,
  TrustRegionStep,
} from "../trust_region/loop.ts";
import { AT_A_KINK, AT_AN_EDGE, hiddenByNoise, WITHIN_NOISE } from "./endings.ts";
import { ErrorTrend } from "./error_trend.ts";
import { FailureMemory } from "./failures.ts";
import type { FreeVariables } from "./free_variables.ts";
import { lastSteps } from "./last_steps.ts";
import { Models } from "./models.ts";
import { isDrowned, measureNoise, NOISE_FLOOR } from "./noise.ts";
import { geometrySteps, stencilAround } from "./sampling.ts";
import { type ModelProposal, StepFinder } from "./step_finder.ts";

/** The checked options of the method. */
export interface SchemeSettings {
  readonly radius: number;
  readonly tolerance: number;
  readonly noise: number;
}

type State = TrustRegionState<Point>;
type Step = TrustRegionStep<Point, ModelProposal>;
type Verdict = Outcome | Restart<Point>;

const POOR_RATIO = 0.1, GOOD_RATIO = 0.7;
const MOST_RETRIES = 6;
/** After so many short steps in a row, the resolution is refined without mending the geometry. */
const MOST_SHORT_STEPS = 3;
const FRUITLESS_RESTARTS = 2;

/**
 * The model-based method as a scheme of the trust-region loop. As in Powell's methods, the radius
 * stays above a resolution, which is refined only when models from nearby points find no descent.
 */
export class ModelScheme implements TrustRegionScheme<Point, ModelProposal> {
  readonly #problem: ProblemEvaluator;
  readonly #variables: FreeVariables;
  readonly #settings: SchemeSettings;
  readonly #random: RandomStream;
  readonly #models: Models;
  readonly #finder: StepFinder;
  readonly #failures: FailureMemory;
  readonly #errors = new ErrorTrend();
  /** The standard deviation of each output's noise, once there is known to be any. */
  #noise: Float64Array | undefined;
  #resolution: number;
  #proposal: ModelProposal | undefined;
  #poorStep: Step | undefined;
  /** Whether the models must be built anew. */
  #stale = true;
  /** The steps in a row that were too short to try. */
  #shortSteps = 0;
  /** How much the objective varies over the first points, up to 1. */
  #variation: number | undefined;
  /** Where the search last sank into noise. */
  #floor: Point | undefined;
  #fruitless = 0;

  constructor(problem: ProblemEvaluator, variables: FreeVariables, settings: SchemeSettings) {
    this.#problem = problem;
    this.#variables = variables;
    this.#settings = settings;
    this.#random = randomStream(problem.run.options.seed).split("stencil");
    this.#models = new Models(variables);
    this.#finder = new StepFinder(this.#models, variables);
    this.#failures = new FailureMemory(problem, variables);
    this.#resolution = settings.radius;
  }

  async prepare({ center, radius }: State): Promise<Verdict | undefined> {
    if (this.#stale) return await this.#rebuild(center, radius);
    const poor = this.#poorStep;
    this.#poorStep = undefined;
    if (poor && await this.#improveGeometry(radius)) return {};
    if (poor && !poor.accepted && poor.radius <= this.#resolution) return await this.#refine();

    const { length, predicted } = this.#proposal = this.#finder.find(radius);
    // A point sampled for the geometry, or any other under a new penalty, may be the best.
    const best = this.#models.points.reduce(
      (a, b) => this.merit(b) < this.merit(a) ? b : a,
      center,
    );
    if (best !== center) {
      this.#stale = !this.#models.moveTo(best);
      return { center: best };
    }
    if (length >= this.#resolution / 2 && predicted > 0) return undefined;

    const smaller = this.#snapped(radius / 10);
    const doubtful = ++this.#shortSteps < MOST_SHORT_STEPS || this.#resolution <= this.#finest;
    if (doubtful && await this.#improveGeometry(smaller)) return { radius: smaller };
    return await this.#refine();
  }

  propose(): ModelProposal | undefined {
    return this.#proposal;
  }

  evaluate({ x }: ModelProposal): Promise<Point | undefined> {
    return this.#failures.at(x);
  }

  /** Goes along the edge of the failures if they have one, and otherwise less far. */
  retry(
    first: ModelProposal,
    failures: number,
    { center, radius }: State,
  ): ModelProposal | undefined {
    if (failures > MOST_RETRIES) return undefined;
    const wall = this.#failures.wallAround(center.x, radius);
    const along = wall && this.#finder.find(radius, [wall]);
    if (along && along.predicted > 0 && !this.#problem.costly.has(along.x)) return along;
    return this.#finder.proposalOf(scaleVector(first.step, 0.8 ** failures));
  }

  merit(point: Point): number {
    return this.#finder.merit(point);
  }

  resize({ radius, length, ratio }: Step): number {
    if (ratio <= POOR_RATIO) return this.#snapped(Math.min(radius / 2, length));
    return this.#snapped(Math.max(radius / 2, ratio <= GOOD_RATIO ? length : 2 * length));
  }

  update(step: Step): void {
    const { trial, accepted, center, radius } = step;
    this.#shortSteps = 0;
    if (step.ratio <= POOR_RATIO) this.#poorStep = step;
    if (!trial) return;
    const near = Math.max(radius / 10, this.#resolution);
    const included = this.#include(trial, accepted ? trial : center, near);
    this.#stale = accepted && !included;
  }

  get #finest(): number {
    return Math.max(this.#settings.tolerance, this.#variables.shortestAt(this.#models.center.x));
  }

  #snapped(radius: number): number {
    return radius <= 1.5 * this.#resolution ? this.#resolution : radius;
  }

  #include(point: Point, center: Point, radius: number, index?: number): boolean {
    const step = this.#variables.between(this.#models.center.x, point.x);
    this.#errors.note(point.value - this.#models.predict(step)[0]);
    return this.#models.include(point, center, radius, index);
  }

  async #rebuild(center: Point, radius: number): Promise<Verdict> {
    const points = await stencilAround(
      center,
      radius,
      this.#problem,
      this.#variables,
      this.#random,
    );
    if (!this.#models.reset(points, center)) {
      if (radius <= this.#settings.tolerance) return { status: "stalled" };
      this.#resolution = Math.min(this.#resolution, radius / 10);
      return { radius: radius / 10 };
    }
    this.#stale = false;
    this.#poorStep = undefined;
    this.#finder.rescale(radius);
    this.#variation ??= Math.min(1, this.#models.spreads()[0]);
    return {};
  }

  /** Replaces the farthest point by a near one, and tells whether there was one too far. */
  async #improveGeometry(radius: number): Promise<boolean> {
    const models = this.#models, { distances } = models.interpolation;
    const farthest = Math.max(...distances), index = distances.indexOf(farthest);
    if (farthest <= Math.max(2 * radius, 10 * this.#resolution)) return false;
    if (models.dropSpare(index)) {
      await this.#improveGeometry(radius);
      return true;
    }
    const reach = Math.max(Math.min(farthest / 10, radius), this.#resolution);
    for (const step of geometrySteps(models, index, reach, this.#variables)) {
      const point = await this.#failures.at(this.#variables.after(models.center.x, step));
      if (!point) continue;
      this.#stale = !this.#include(point, models.center, radius, index);
      return true;
    }
    return false;
  }

  async #refine(): Promise<Verdict> {
    const before = this.#resolution, finest = this.#finest;
    this.#shortSteps = 0;
    const noise = this.#noise ??= await this.#noiseAt(before);
    if (noise && (before <= finest || isDrowned(this.#models, noise))) {
      return await this.#leaveNoise(noise[0]);
    }
    if (before <= finest) {
      const slope = 1e-2 * Math.max(this.#variation!, Math.abs(this.#models.center.value));
      return await this.#finish(
        this.#errors.showsKink(slope) ? AT_A_KINK : { status: "converged" },
      );
    }
    const finer = before * (noise ? 0.3 : 0.1);
    this.#resolution = finer <= 1.6 * finest ? finest : finer;
    this.#finder.rescale(this.#resolution);
    return { radius: Math.max(before / 2, this.#resolution) };
  }

  /** The noise, if the user announced it, or the errors hint at it and a measurement agrees. */
  async #noiseAt(resolution: number): Promise<Float64Array | undefined> {
    const models = this.#models, given = this.#settings.noise;
    const measure = () => measureNoise(models, resolution / 1000, this.#problem, this.#variables);
    if (given > 0) {
      return models.quadratics.length > 1
        ? (await measure()).with(0, given)
        : Float64Array.of(given);
    }
    const error = this.#errors.endStage(resolution) ?? 0;
    if (error <= 1e-9 * Math.abs(models.center.value) + 1e-6 * this.#variation!) return undefined;
    const noise = await measure();
    return noise[0] > error / 20 ? noise : undefined;
  }

  /** Noise can pass for a minimum, so the search starts again with wide steps while that pays. */
  async #leaveNoise(noise: number): Promise<Verdict> {
    const { center } = this.#models;
    const paid = !this.#floor || this.merit(this.#floor) - this.merit(center) > 2 * noise;
    this.#floor = center;
    this.#fruitless = paid ? 0 : this.#fruitless + 1;
    if (this.#fruitless < FRUITLESS_RESTARTS) {
      this.#stale = true;
      // Another radius each time leads to new points, even from the same centre.
      this.#resolution = this.#settings.radius * (0.25 + this.#random.uniform() / 2);
      return { radius: this.#resolution };
    }
    return await this.#finish(this.#settings.noise > 0 ? WITHIN_NOISE : hiddenByNoise(noise));
  }

  async #finish(outcome: Outcome): Promise<Outcome> {
    const point = await lastSteps(this.#models, this.#finder, this.#problem, this.#resolution);
    if (!point) return AT_AN_EDGE;
    const { run } = this.#problem;
    if (!this.#noise || run.isFeasible(point)) return { ...outcome, point };
    // Noise may leave the last point infeasible, and a feasible sample as good as any near it.
    const allowance = NOISE_FLOOR * this.#noise[0] + this.#models.spreads()[0];
    return { ...outcome, point: run.best!.value <= point.value + allowance ? run.best : point };
  }
}
