// The composite-step filter trust region (March, 2012), with a ratio test for the radius.
import {
  type Outcome,
  type Restart,
  roundingOf,
  trustRegion,
  type TrustRegionScheme,
  type TrustRegionState,
  type TrustRegionStep,
} from "../../optimize/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import { Region } from "../calibration/region.ts";
import { violations } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import { type ElasticProblem, infeasibility } from "../gradient_based/elastic_step.ts";
import { ExactPenalty } from "../gradient_based/exact_penalty.ts";
import type { KktReport } from "../gradient_based/kkt.ts";
import type { Plan } from "../gradient_based/strategy.ts";
import { compositeStep, withTangents } from "./composite_step.ts";
import { byVariables, Examiner, type Space } from "./examiner.ts";
import { FailureMap } from "./failure_map.ts";
import { Filter, type FilterPair } from "./filter.ts";
import type { ModelSource } from "./model_source.ts";
import type { FilterOptions } from "./options.ts";
import { weighedByMultipliers } from "./step_merit.ts";

/** A problem for the filter method. Its models give the objective, and then each constraint. */
export interface FilterTask<D extends Design> extends Space {
  readonly models: ModelSource<D>;
  readonly random: RandomStream;
  at(x: Float64Array): Promise<D | undefined>;
}

export interface FilterSettings extends FilterOptions {
  readonly radius?: number;
  /** The radius in which a model of values alone is believed to have found the optimum. */
  readonly resolution?: number;
  /** A KKT residual at which to stop, in place of the run's tolerance. */
  readonly threshold?: number;
}

export const FIRST_RADIUS = 0.1;
/** March's β: the margin by which a point must beat the filter, over the step's squared length. */
const MARGIN = 1e-4;
const POOR_RATIO = 0.1, GOOD_RATIO = 0.7, MOST_RETRIES = 4;
/** After so many rejections in a row, the cheap models are suspected, and left out. */
const PATIENCE = 6;

/** Runs the filter method from an evaluated start. */
export async function searchByFilter<D extends Design>(
  task: FilterTask<D>,
  start: D,
  settings: FilterSettings,
): Promise<Outcome> {
  const { radius = FIRST_RADIUS, resolution = 1e-5 } = settings;
  const { size } = new Region(task.box, start.x, radius, task.scale);
  if (size === 0) return { status: "converged", point: start };
  return await trustRegion<D, Plan>(
    task.run,
    start,
    new FilterSearch(task, { ...settings, resolution }),
    {
      radius,
      minRadius: task.models.firstOrder ? 1e-11 : resolution / 100,
      maxIterations: 500 + 100 * size,
    },
  );
}

class FilterSearch<D extends Design> implements TrustRegionScheme<D, Plan> {
  // These four are set by the first model.
  #examiner!: Examiner;
  #penalty!: ExactPenalty;
  #filter!: Filter;
  #problem!: ElasticProblem;
  readonly #failures = new FailureMap();
  #plan: Plan | undefined;
  /** The most that each function's tangent changes in a step of one scale. */
  #slopes: number[] = [];
  #multipliers: Float64Array = new Float64Array(0);
  /** The best report on the centre that came from a sound model. */
  #report: KktReport | undefined;
  /** How far the centre has moved since. */
  #drift = 0;
  /** Whether a poor model could not be mended. */
  #stuck = false;
  #withoutCheap = false;

  constructor(
    private readonly task: FilterTask<D>,
    private readonly settings: FilterSettings & { readonly resolution: number },
  ) {}

  async prepare(state: TrustRegionState<D>): Promise<Outcome | Restart<D> | undefined> {
    const { center, radius, rejections } = state, { models } = this.task;
    if (this.#stuck) return this.collapse(state);
    const region = this.#region(center, radius);
    const found =
      rejections < PATIENCE && !this.#withoutCheap && await this.#examine(region, center, false) ||
      await this.#examine(region, center, true);
    if (!found) return { radius: radius / 4 };
    const { plan, report } = found, optimal = report && this.#passes(center, report, plan);
    if (!optimal && this.#isWorthTrying(plan, center)) return undefined;
    const { resolution } = this.settings, near = this.#region(center, Math.min(radius, resolution));
    if (await models.improve(near, center)) return { radius: Math.min(radius, 100 * resolution) };
    if (optimal && models.isSound(near, center)) return { status: "converged", ...report };
    // The subproblem is solved to a share of the region, which may be too coarse for this step.
    return { radius: radius / 10 };
  }

  propose(): Plan | undefined {
    return this.#plan;
  }

  async evaluate({ x }: Plan): Promise<D | undefined> {
    const design = await this.task.at(x);
    this.#failures.add(x, design !== undefined);
    return design;
  }

  /**
   * After l failures, the step is cut to a random share from ½ to 1, to the power l. From the second
   * failure on, it slides instead along a failing area, if there seems to be one.
   */
  async retry(
    first: Plan,
    failures: number,
    { center }: TrustRegionState<D>,
  ): Promise<Plan | undefined> {
    if (failures > MOST_RETRIES) return undefined;
    const step = failures > 1 && await this.#failures.stepBeside(this.#problem);
    const beside = step && this.#penalty.plan(this.#problem, step);
    if (beside && beside.predicted > first.predicted / 100) return beside;
    const share = (0.5 + 0.5 * this.task.random.uniform()) ** failures;
    const x = center.x.map((entry, i) => entry + share * (first.x[i] - entry));
    return { ...first, x, length: share * first.length, predicted: share * first.predicted };
  }

  merit(design: D, plan: Plan): number {
    return plan.merit(design);
  }

  accept(step: Omit<TrustRegionStep<D, Plan>, "accepted">): boolean {
    const { center, length, ratio, proposal } = step, pair = this.#pairOf(step.trial!);
    if (this.#strays(center, step.trial!, length)) return false;
    // An old pair can bar the only way to feasibility. So a step that is good for the merit
    // function passes too, which takes the place of a restoration phase.
    if (ratio >= POOR_RATIO && pair.infeasibility < this.#filter.cap) return true;
    // Otherwise any rise of the objective could be bought with the last digits of the violation.
    if (pair.value > center.value && this.task.run.isFeasible(center)) return false;
    const share = MARGIN * Math.min(length, 1) ** 2;
    const margin = Math.min(share * this.#examiner.objectiveUnit, proposal!.predicted / 10);
    return this.#filter.accepts(pair, margin, share);
  }

  resize(step: TrustRegionStep<D, Plan>): number {
    const { radius, length, ratio, accepted } = step;
    if (accepted && ratio > GOOD_RATIO) {
      return Math.max(2 * length, Math.min(radius, Math.max(4 * length, radius / 4)));
    }
    if (accepted && ratio >= POOR_RATIO) return Math.max(length, radius / 2);
    const { region, suspect } = this.#afterPoorStep(step);
    return suspect ? Math.max(region.radius, Math.min(radius, 2 * length)) : region.radius;
  }

  async update(step: TrustRegionStep<D, Plan>): Promise<void> {
    if (step.accepted) {
      this.#filter.add(this.#pairOf(step.trial!));
      // Noise nudges the centre about, which does not outdate what is known of it.
      this.#drift += step.length;
      if (this.#drift > 10 * this.settings.resolution) this.#report = undefined;
      if (step.ratio >= POOR_RATIO) return;
    }
    const { region, center, suspect } = this.#afterPoorStep(step);
    this.#stuck = suspect && !await this.task.models.improve(region, center, 1) && !step.accepted;
  }

  /** Before it gives up, it tries better differences, and then going without the cheap models. */
  collapse({ center }: TrustRegionState<D>): Outcome | Restart<D> {
    const report = this.#report, again = { radius: FIRST_RADIUS / 10 };
    this.#stuck = false;
    if (report && this.#examiner.test.passesAtStall(center.value, report.optimality)) {
      return { status: "converged", ...report };
    }
    if (this.task.models.refine()) return again;
    if (this.#withoutCheap) return { status: "stalled", ...report };
    this.#withoutCheap = true;
    return again;
  }

  /** Builds the model, and plans the step. Nothing if a model fails. */
  async #examine(
    region: Region,
    center: D,
    withoutCheap: boolean,
  ): Promise<{ plan: Plan; report?: KktReport } | undefined> {
    const { models, run } = this.task, { gaussNewton, restoration, resolution } = this.settings;
    const full = await models.build(region, center, withoutCheap);
    const slopes = await full?.jacobian(region.origin);
    if (!full || !slopes) return undefined;
    const rows = byVariables(region, slopes);
    this.#slopes = slopes.map((row) =>
      row.reduce((sum, each) => sum + Math.abs(each), 0) / region.radius
    );
    if (!this.#examiner) this.#begin(center, rows);
    const report = this.#examiner.report(center, rows);
    const sound = report && models.isSound(this.#region(center, 100 * resolution), center);
    if (sound && report.optimality < (this.#report?.optimality ?? Infinity)) {
      [this.#report, this.#drift] = [report, 0];
    }

    const model = gaussNewton ? withTangents(full, slopes, this.#multipliers) : full;
    const { constraints } = center, { units } = this.#examiner;
    const problem = { region, model, constraints, units, signal: run.options.signal };
    this.#problem = problem;
    const step = await compositeStep(problem, restoration);
    if (!step) return undefined;
    this.#multipliers = step.feasible ? step.multipliers : new Float64Array(0);
    this.#plan = weighedByMultipliers(this.#penalty.plan(problem, step), problem, step);
    return { plan: this.#plan, report };
  }

  #begin(start: D, rows: readonly Float64Array[]): void {
    this.#examiner = new Examiner(this.task, start, rows);
    this.#penalty = new ExactPenalty(this.#examiner);
    const first = this.#pairOf(start);
    // A feasible start must leave room for steps along a curved constraint.
    this.#filter = new Filter(Math.max(1.1 * first.infeasibility, 0.1), this.settings.filterSize);
    this.#filter.add(first);
  }

  #passes({ value }: D, { optimality }: KktReport, { predicted }: Plan): boolean {
    const { test } = this.#examiner, { threshold } = this.settings;
    if (threshold !== undefined) return optimality <= threshold;
    // Values alone resolve the objective far better than its gradient.
    const weight = this.task.models.firstOrder ? 1 : 100 * test.tolerance;
    return test.passes(value, optimality, weight * Math.abs(predicted));
  }

  /** Whether a violation grew by more than the constraint's slope could undo in a like step. */
  #strays(center: D, trial: D, length: number): boolean {
    const before = violations(center.constraints), { units } = this.#examiner;
    return !this.task.run.isFeasible(trial) &&
      violations(trial.constraints).some((after, k) =>
        after - before[k] > length * Math.max(this.#slopes[k + 1], 0.01 * units[k])
      );
  }

  #isWorthTrying({ predicted, length, merit }: Plan, center: D): boolean {
    const rounding = this.task.run.isFeasible(center) ? roundingOf(merit(center)) : 0;
    return predicted > rounding && length > 1e-14;
  }

  /** The smaller region, and whether its points may be at fault in place of the radius. */
  #afterPoorStep(
    step: TrustRegionStep<D, Plan>,
  ): { region: Region; center: D; suspect: boolean } {
    const { trial, radius, length } = step, center = step.accepted ? trial! : step.center;
    const region = this.#region(center, Math.max(Math.min(length, radius / 2), radius / 4));
    return { region, center, suspect: !!trial && !this.task.models.isSound(region, center) };
  }

  #pairOf({ value, violation, constraints }: D): FilterPair {
    const negligible = violation <= this.task.run.constraintTolerance / 100;
    return {
      value,
      infeasibility: negligible ? 0 : infeasibility(constraints, this.#examiner.units),
    };
  }

  #region({ x }: D, radius: number): Region {
    return new Region(this.task.box, x, radius, this.task.scale);
  }
}
