// The default method: a trust region on the Taylor calibration, which spends a costly call on the
// geometry of its points only after a poor step, and to confirm the optimum.
import {
  type Outcome,
  type Restart,
  trustRegion,
  type TrustRegionScheme,
  type TrustRegionState,
  type TrustRegionStep,
} from "../../optimize/mod.ts";
import { completeSpan, isPoised, type Poisedness } from "../calibration/affine_points.ts";
import type { Region } from "../calibration/region.ts";
import { probeSettings } from "../feasible_points.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { firstDesign } from "../first_design.ts";
import { Geometry, guessScale } from "./geometry.ts";
import { meritOf, type Plan } from "./plan_step.ts";
import { Planner } from "./planner.ts";
import { Resolution } from "./resolution.ts";

const POISEDNESS: Poisedness = { reach: 5, threshold: 0.03 };
const POOR_RATIO = 0.1, GOOD_RATIO = 0.7;

/** Runs the default method. */
export async function solveAdaptively(fidelities: Fidelities): Promise<Outcome> {
  const { box, x0, run, options: { radius = 0.2 } } = fidelities;
  const scale = fidelities.scale ?? guessScale(box, x0);
  const start = await firstDesign(fidelities);
  if (!start) return fidelities.withoutStart();
  const geometry = new Geometry(box, start.x, scale), { size } = geometry.region(start.x, radius);
  if (size === 0) return { status: "converged", point: start };
  const search = new AdaptiveSearch(fidelities, geometry);
  return await trustRegion(run, start, search, { radius, maxIterations: 500 + 100 * size });
}

type State = TrustRegionState<Design>;
type Step = TrustRegionStep<Design, Plan>;
type Verdict = Outcome | Restart<Design> | undefined;

class AdaptiveSearch implements TrustRegionScheme<Design, Plan> {
  readonly #planner: Planner;
  readonly #resolution: Resolution;
  #plan!: Plan;
  /** The samples that have been compared with the centre. */
  #surveyed = 0;
  /** What the next radius may be at most, if the points could not be improved. */
  #radiusLimit = Infinity;

  constructor(private readonly fidelities: Fidelities, private readonly geometry: Geometry) {
    this.#planner = new Planner(fidelities, geometry);
    this.#resolution = new Resolution(fidelities, geometry);
  }

  async prepare({ center, radius }: State): Promise<Verdict> {
    const { fidelities } = this, resolution = this.#resolution;
    const better = this.#betterSample(center), limit = this.#radiusLimit;
    this.#radiusLimit = Infinity;
    if (better || radius > limit) return { center: better, radius: Math.min(radius, limit) };
    const region = this.geometry.region(center.x, radius);
    const plan = await this.#planner.plan(region, center, resolution.noiseCeilings);
    if (!plan) {
      if (!isPoised(region, fidelities, POISEDNESS) && await this.#probe(region)) return {};
      return radius > resolution.tolerance(center) ? { radius: radius / 4 } : { status: "stalled" };
    }
    this.#plan = plan;
    if (await resolution.checkNoise(center, plan)) return {};
    const restores = !fidelities.run.isFeasible(center) && plan.solution.feasible &&
      !fidelities.has(plan.x);
    return resolution.isNegligible(center, plan) && !restores
      ? await this.#confirm(center, plan)
      : undefined;
  }

  propose(): Plan {
    return this.#plan;
  }

  async evaluate({ x }: Plan): Promise<Design | undefined> {
    const known = this.fidelities.has(x), design = await this.fidelities.at(x);
    if (!design && !known && this.fidelities.has(x)) this.#planner.failed.push(x);
    return design;
  }

  retry(first: Plan, failures: number, { center }: State): Promise<Plan | undefined> {
    return this.#planner.replan(first, center, failures);
  }

  merit(design: Design, plan: Plan): number {
    return meritOf(design, plan);
  }

  resize(step: Step): number {
    const { radius, length, ratio } = step, least = this.#leastRadius(step.center);
    if (ratio > GOOD_RATIO) {
      const grown = (Math.abs(ratio - 1) < 0.05 ? 4 : 2) * length;
      return Math.max(least, grown, Math.min(radius, Math.max(4 * length, radius / 4)));
    }
    if (ratio >= POOR_RATIO) return Math.max(least, length, radius / 2);
    const { region, suspect } = this.#afterPoorStep(step);
    return suspect ? Math.max(region.radius, Math.min(radius, 2 * length)) : region.radius;
  }

  async update(step: Step): Promise<Outcome | undefined> {
    if (step.ratio >= POOR_RATIO) return undefined;
    const { center } = step, { region, suspect } = this.#afterPoorStep(step);
    if (suspect && await this.#probe(region, 1)) return undefined;
    this.#radiusLimit = region.radius;
    if (step.accepted || step.radius > 1.5 * this.#leastRadius(center)) return undefined;
    const flat = this.#plan.predicted <= 10 * this.#resolution.finalChange(center, this.#plan);
    return flat && !suspect ? this.#converged(center) : { status: "stalled" };
  }

  /** The smaller region, and whether its points may be at fault in place of the radius. */
  #afterPoorStep(
    { center, trial, accepted, radius, length }: Step,
  ): { region: Region; suspect: boolean } {
    const shrunk = Math.max(this.#leastRadius(center), Math.min(length, radius / 2), radius / 4);
    const region = this.geometry.region((accepted ? trial! : center).x, shrunk);
    return {
      region,
      suspect: trial !== undefined && !isPoised(region, this.fidelities, POISEDNESS),
    };
  }

  #leastRadius(center: Design): number {
    return Math.max(
      2 * this.#resolution.tolerance(center),
      this.#resolution.noiseRadius(center, this.#plan),
    );
  }

  /** A new calibration point that is lower than the centre, and no less feasible. */
  #betterSample(center: Design): Design | undefined {
    const fresh = this.fidelities.samples.slice(this.#surveyed);
    this.#surveyed += fresh.length;
    const best = fresh.reduce(
      (best, each) => each.value < best.value && each.violation <= best.violation ? each : best,
      center,
    );
    return best === center ? undefined : best;
  }

  /** The model sees nothing to gain. That is believed only of a fully linear one in a small region. */
  async #confirm(center: Design, plan: Plan): Promise<Verdict> {
    const { fidelities } = this, radius = this.#resolution.finalRadius(center, plan);
    const region = this.geometry.region(center.x, radius), count = fidelities.samples.length;
    const again = { radius: Math.max(radius, Math.min(plan.region.radius, 10 * radius)) };
    if (!isPoised(region, fidelities, POISEDNESS)) {
      await this.#probe(region);
      return fidelities.samples.length > count ? again : { status: "stalled" };
    }
    if (await this.#planner.dropRoughModels(region)) return again;
    // Against a bound or a constraint, even so short a step changes the value to first order.
    const worthwhile =
      plan.predicted > this.#resolution.finalChange(center, plan) / 100 + plan.noise;
    const last = worthwhile && plan.solution.feasible ? await fidelities.at(plan.x) : undefined;
    if (!last || !fidelities.run.isFeasible(last) || meritOf(last, plan) >= meritOf(center, plan)) {
      return this.#converged(center);
    }
    await fidelities.run.record(last);
    return this.#converged(last);
  }

  #converged(point: Design): Outcome {
    const plan = this.#plan, resolution = this.#resolution;
    if (plan.noise > 0 && resolution.noiseRadius(point, plan) > 10 * resolution.tolerance(point)) {
      this.fidelities.run.warn(
        `Noise of about ${plan.noise.toPrecision(1)} in high limits the accuracy.`,
      );
    }
    return { status: "converged", point };
  }

  #probe(region: Region, limit?: number): Promise<boolean> {
    const gradient = this.#plan?.solution.jacobian[0];
    const settings = { ...POISEDNESS, ...probeSettings(this.fidelities, region), gradient, limit };
    return completeSpan(region, this.fidelities, settings);
  }
}
