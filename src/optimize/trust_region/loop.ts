import { checkpoint, checkPositive } from "../../core/mod.ts";
import type { Iterate } from "../result.ts";
import type { OptimizationRun, Outcome } from "../run.ts";
import { radiusRule, type StepQuality } from "./radius_rule.ts";

type Eventually<T> = T | PromiseLike<T>;

/** Where the loop stands. */
export interface TrustRegionState<P> {
  readonly center: P;
  readonly radius: number;
  /** The steps tried so far. */
  readonly iteration: number;
  /** The steps rejected since the centre last moved. */
  readonly rejections: number;
}

/** A step that a model suggests. A scheme may add members of its own. */
export interface Proposal {
  /** The trial point. */
  readonly x: Float64Array;
  /** The step's length, in the norm of the region. */
  readonly length: number;
  /** The decrease of the merit function that the model predicts. */
  readonly predicted: number;
}

/** A step that has been tried. */
export interface TrustRegionStep<P, S> extends TrustRegionState<P>, StepQuality {
  /** Missing if the model had none. */
  readonly proposal?: S;
  /** Missing if there was no proposal, or its evaluation failed. */
  readonly trial?: P;
  /** The decrease of the merit function; −∞ without a trial point. */
  readonly actual: number;
}

/** Goes back to `prepare` with another radius or centre, without counting an iteration. */
export interface Restart<P> {
  readonly radius?: number;
  readonly center?: P;
}

/** A trust-region method. The members are listed in the order in which the loop calls them. */
export interface TrustRegionScheme<P extends Iterate, S extends Proposal = Proposal> {
  /** Brings the model up to date. It may end the run, or restart, as a criticality loop does. */
  prepare?(state: TrustRegionState<P>): Eventually<Outcome | Restart<P> | void>;
  /** Minimizes the model in the region. Giving nothing counts as a rejected step. */
  propose(state: TrustRegionState<P>): Eventually<S | undefined>;
  /** The true functions at the trial point; nothing if they fail. */
  evaluate(proposal: S, state: TrustRegionState<P>): Eventually<P | undefined>;
  /** Another proposal after `failures` failed evaluations. Giving nothing rejects the step. */
  retry?(first: S, failures: number, state: TrustRegionState<P>): Eventually<S | undefined>;
  /** The merit function. Default: the value. */
  merit?(point: P, proposal: S): number;
  /** Whether to move to the trial point, as a filter decides. Default: if the merit falls. */
  accept?(step: Omit<TrustRegionStep<P, S>, "accepted"> & { readonly trial: P }): boolean;
  /** The next radius. Default: `radiusRule()`. */
  resize?(step: TrustRegionStep<P, S>): number;
  /** Learns from the step: samples, Hessians, penalties. It may end the run. */
  update?(step: TrustRegionStep<P, S>): Eventually<Outcome | void>;
  /** What to do once the radius is below `minRadius`. Default: end as "stalled". */
  collapse?(state: TrustRegionState<P>): Eventually<Outcome | Restart<P>>;
}

/** The limits of {@link trustRegion}. */
export interface TrustRegionSettings {
  /** The first radius. */
  readonly radius: number;
  /** Default: none, but for that of the arithmetic. */
  readonly minRadius?: number;
  /** Default: none. */
  readonly maxRadius?: number;
  /** The limit on the run's iterations, if the user sets none. Default: 1000. */
  readonly maxIterations?: number;
}

const MOST_RESTARTS_IN_A_ROW = 10_000;
const defaultRule = radiusRule();

/**
 * The trust-region loop (Conn, Gould and Toint, 2000). It records every step in the run's history,
 * and the start too if the history is empty. An outcome without a point gets the centre. Call it
 * inside `run.complete`, which turns a spent budget or a cancellation into a result.
 */
export async function trustRegion<P extends Iterate, S extends Proposal = Proposal>(
  run: OptimizationRun,
  start: P,
  scheme: TrustRegionScheme<P, S>,
  settings: TrustRegionSettings,
): Promise<Outcome> {
  const { minRadius = 1e-300, maxRadius = Number.MAX_VALUE } = settings;
  const maxIterations = run.options.maxIterations ?? settings.maxIterations ?? 1000;
  let center = start, radius = Math.min(checkPositive("radius", settings.radius), maxRadius);
  let iteration = 0, rejections = 0, restarts = 0;
  if (run.history.length === 0) await run.record(start);

  while (restarts < MOST_RESTARTS_IN_A_ROW) {
    const state = { center, radius, iteration, rejections };
    const verdict = radius >= minRadius
      ? await scheme.prepare?.(state)
      : await scheme.collapse?.(state) ?? { status: "stalled" as const };
    if (verdict && "status" in verdict) return { point: center, ...verdict };
    if (verdict) {
      center = verdict.center ?? center;
      radius = Math.min(verdict.radius ?? radius, maxRadius);
      restarts++;
      await checkpoint({ signal: run.options.signal });
      continue;
    }
    if (run.iterations >= maxIterations) return { status: "max_iterations", point: center };

    const step = await tryStep(scheme, state), { trial, ratio, accepted } = step;
    if (trial) run.consider(trial);
    if (trial && accepted) center = trial;
    await run.record(center, trial ? { radius, ratio, accepted } : { radius, accepted });
    radius = Math.min(scheme.resize ? scheme.resize(step) : defaultRule(step), maxRadius);
    rejections = accepted ? 0 : rejections + 1;
    restarts = 0;
    iteration++;
    const outcome = await scheme.update?.(step);
    if (outcome) return { point: center, ...outcome };
    if (accepted && run.isUnbounded(center)) return { status: "unbounded", point: center };
  }
  return { status: "stalled", point: center };
}

async function tryStep<P extends Iterate, S extends Proposal>(
  scheme: TrustRegionScheme<P, S>,
  state: TrustRegionState<P>,
): Promise<TrustRegionStep<P, S>> {
  const first = await scheme.propose(state);
  let proposal = first, trial = first && await scheme.evaluate(first, state);
  for (let failures = 1; first && !trial; failures++) {
    const next = await scheme.retry?.(first, failures, state);
    if (!next) break;
    proposal = next;
    trial = await scheme.evaluate(next, state);
  }
  const length = proposal?.length ?? state.radius;
  if (!proposal || !trial) {
    return { ...state, proposal, length, actual: -Infinity, ratio: -Infinity, accepted: false };
  }
  const actual = scheme.merit
    ? scheme.merit(state.center, proposal) - scheme.merit(trial, proposal)
    : state.center.value - trial.value;
  const quotient = proposal.predicted > 0 ? actual / proposal.predicted : NaN;
  const ratio = Number.isNaN(quotient) ? -Infinity : quotient;
  const step = { ...state, proposal, trial, length, actual, ratio };
  return { ...step, accepted: scheme.accept ? scheme.accept(step) : actual > 0 };
}
