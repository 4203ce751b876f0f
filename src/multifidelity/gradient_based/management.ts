// What the gradient-based schemes share: derivatives, models, failures and the test of optimality.
import { subtractVectors, vectorNorm } from "../../linalg/mod.ts";
import {
  detouring,
  NO_DERIVATIVES,
  type Outcome,
  radiusRule,
  type Restart,
  roundingOf,
  trustRegion,
  type TrustRegionScheme,
  type TrustRegionState,
  type TrustRegionStep,
} from "../../optimize/mod.ts";
import { Region } from "../calibration/region.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { firstDesign } from "../first_design.ts";
import { ConsistentModels, type ModelRequest } from "./consistent_models.ts";
import { type Anchor, CostlyDerivatives } from "./costly_derivatives.ts";
import { type KktReport, kktReport } from "./kkt.ts";
import { type Combination, withDifferences } from "./smooth_function.ts";
import type { Plan, Setting, Strategy, View } from "./strategy.ts";

type State = TrustRegionState<Design>;
type Step = TrustRegionStep<Design, Plan>;
type Verdict = Outcome | Restart<Design> | undefined;

/** The shares of a step that are tried after its evaluation has failed. */
const RETRIES = [0.9, 0.6, 0.3];
const LEAST_RADIUS = 1e-13;
/** After so many rejections in a row, the cheap models are suspected, and left out. */
const PATIENCE = 4;
const LINEAR: ModelRequest = { withoutCheap: true, correction: "first-order" };

const halveOrDouble = radiusRule({ shrinkFrom: "step", growOn: "step" });

/** March's rule, but a step that did much harm shrinks the region by more. */
function resize(step: Step): number {
  return halveOrDouble(step) * (step.trial && step.ratio < -1 ? 0.5 : 1);
}

/** Runs the trust-region loop on first-order consistent models, with a scheme's strategy. */
export async function manageModels(
  fidelities: Fidelities,
  strategyFor: (setting: Setting) => Strategy,
): Promise<Outcome> {
  const start = await firstDesign(fidelities), { run, box } = fidelities;
  if (!start) return fidelities.withoutStart();
  if (box.lower.every((bound, i) => bound === box.upper[i])) {
    return { status: "converged", point: start };
  }
  const derivatives = new CostlyDerivatives(fidelities);
  const atAll = (points: readonly Float64Array[]) => fidelities.evaluateAll(points);
  const descent = (from: Design) => descend(fidelities, derivatives, from, strategyFor);
  return await detouring({ run, box, atAll }, derivatives.source, start, descent);
}

async function descend(
  fidelities: Fidelities,
  derivatives: CostlyDerivatives,
  start: Design,
  strategyFor: (setting: Setting) => Strategy,
): Promise<Outcome> {
  const { run, options } = fidelities;
  const first = await linearize(fidelities, derivatives, start);
  if (!first) return NO_DERIVATIVES;
  const { scale } = derivatives, { radius = 0.5 } = options;
  const slopes = first.rows.map((row) => vectorNorm(row.map((slope, i) => slope * scale[i])));
  const setting = {
    fidelities,
    start,
    test: derivatives.optimalityTest(first.anchor),
    objectiveUnit: slopes[0] || 1,
    units: start.constraints.values.map((value, k) =>
      Math.max(slopes[k + 1], Math.abs(value)) || 1
    ),
    firstRadius: radius,
  };
  const scheme = new Management(setting, derivatives, first, strategyFor(setting));
  const maxIterations = 500 + 10 * scale.length;
  return await trustRegion(run, start, scheme, { radius, minRadius: LEAST_RADIUS, maxIterations });
}

interface Linearization {
  readonly anchor: Anchor;
  /** The anchor's gradients, and then those of the cheap constraints. */
  readonly rows: readonly Float64Array[];
}

async function linearize(
  { cheapConstraints, box }: Fidelities,
  derivatives: CostlyDerivatives,
  design: Design,
): Promise<Linearization | undefined> {
  const anchor = await derivatives.at(design);
  const exact = withDifferences(cheapConstraints, box, derivatives.scale);
  const rows = anchor && await exact.jacobian(design.x);
  return rows && { anchor, rows: [...anchor.jacobian, ...rows] };
}

class Management implements TrustRegionScheme<Design, Plan> {
  readonly #models: ConsistentModels;
  #at: Linearization;
  #plan!: Plan;
  #lastGoodRadius: number;
  #usesCheap: boolean;

  constructor(
    private readonly setting: Setting,
    private readonly derivatives: CostlyDerivatives,
    start: Linearization,
    private readonly strategy: Strategy,
  ) {
    this.#models = new ConsistentModels(setting.fidelities, derivatives);
    this.#at = start;
    this.#usesCheap = setting.fidelities.lows.length > 0;
    this.#lastGoodRadius = setting.firstRadius;
  }

  async prepare(state: State): Promise<Verdict> {
    const { center, radius, rejections } = state, { test } = this.setting;
    const report = this.#report(center);
    const passes = (predicted?: number) =>
      report && test.passes(center.value, report.optimality, predicted);
    if (passes()) return { status: "converged", ...report };
    let plan = await this.#choosePlan(state);
    if (plan?.final && plan.predicted >= 0) {
      // Where noise spoils step after step, a tiny gain is not worth more calls.
      const gain = plan.predicted * (rejections >= 3 ? Math.sqrt(test.tolerance) : 1);
      if (passes(gain)) return { status: "converged", ...report };
    }
    // Curvature that was learnt far away may be so high that it forbids every step.
    if (!this.#isWorthTrying(plan, state)) {
      plan = await this.strategy.plan(this.#view(state, LINEAR));
    }
    if (this.#isWorthTrying(plan, state)) {
      this.#plan = plan!;
      return undefined;
    }
    if (this.strategy.recover?.(center)) return { radius: Math.max(radius, this.#lastGoodRadius) };
    // The subproblem is solved to a share of the region, which may be too coarse for this step.
    return radius > 1e-8 ? { radius: radius / 100 } : await this.collapse(state);
  }

  propose(): Plan {
    return this.#plan;
  }

  async evaluate(plan: Plan, { center }: State): Promise<Design | undefined> {
    const trial = await this.setting.fidelities.at(plan.x);
    if (!trial) return undefined;
    this.derivatives.remember(trial);
    // A better point is always accepted, so one without derivatives must count as failed.
    return plan.merit(trial) >= plan.merit(center) || await this.#moveTo(trial) ? trial : undefined;
  }

  retry(first: Plan, failures: number, { center }: State): Plan | undefined {
    const share = RETRIES[failures - 1];
    if (share === undefined) return undefined;
    const x = center.x.map((entry, i) => entry + share * (first.x[i] - entry));
    return { ...first, x, length: share * first.length, predicted: share * first.predicted };
  }

  merit(design: Design, plan: Plan): number {
    return plan.merit(design);
  }

  resize(step: Step): number {
    if (step.ratio >= 0.25) this.#lastGoodRadius = step.radius;
    return this.strategy.resize?.(step) ?? resize(step);
  }

  async collapse({ center }: State): Promise<Outcome | Restart<Design>> {
    const { test, start, firstRadius } = this.setting, report = this.#report(center);
    const residual = report?.optimality ?? Infinity;
    if (test.refineDifferences(center.value, residual) && await this.#moveTo(center)) {
      return { radius: this.#lastGoodRadius };
    }
    if (test.passesAtStall(center.value, residual)) return { status: "converged", ...report };
    if (!this.#usesCheap || center === start) return { status: "stalled", ...report };
    // Cheap models that are rough at a small scale can wear the region down to nothing.
    this.#usesCheap = false;
    return { radius: firstRadius / 100 };
  }

  #report(center: Design): KktReport | undefined {
    const { fidelities: { run, box }, test } = this.setting;
    return run.isFeasible(center) ? kktReport(center, this.#at.rows, box, test) : undefined;
  }

  async #moveTo(design: Design): Promise<boolean> {
    const next = await linearize(this.setting.fidelities, this.derivatives, design);
    this.#at = next ?? this.#at;
    return next !== undefined;
  }

  /** A plan with the cheap models, unless they are rough or failing where the step must go. */
  async #choosePlan(state: State): Promise<Plan | undefined> {
    if (this.#usesCheap && state.rejections < PATIENCE) {
      const { gaps } = this.#models, plan = await this.strategy.plan(this.#view(state, {}));
      const blocked = this.#models.gaps > gaps && plan && plan.length < 0.5 * state.radius;
      if (!blocked && this.#isWorthTrying(plan, state)) return plan;
    }
    return await this.strategy.plan(this.#view(state, { withoutCheap: true }));
  }

  #isWorthTrying(plan: Plan | undefined, { center, rejections }: State): boolean {
    if (!plan || !(plan.predicted > roundingOf(plan.merit(center)))) return false;
    const length = this.setting.test.relativeLength(center.x, subtractVectors(plan.x, center.x));
    return length > (rejections > 0 ? this.derivatives.source.resolution : 0);
  }

  #view({ center, radius, rejections }: State, request: ModelRequest): View {
    const { fidelities, units } = this.setting, { anchor, rows } = this.#at;
    const region = new Region(fidelities.box, center.x, radius, this.derivatives.scale);
    const subproblem = async (combination?: Combination) => {
      const costly = await this.#models.around(region, anchor, { ...request, combination });
      const model = fidelities.withCheapConstraints(costly, region, center);
      const { constraints } = center, { signal } = fidelities.options;
      return { region, model, constraints, units, signal };
    };
    return { center, radius, rejections, rows, subproblem };
  }
}
