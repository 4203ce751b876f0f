// Picks a model from those of each order that a reference fit gives.
import { checkpoint, type TaskOptions } from "../../core/mod.ts";
import type { DenseMatrix } from "../../linalg/mod.ts";
import type { FirstOrderModel } from "../../systems/mod.ts";
import type { Goal } from "../options.ts";
import type { Reference } from "./poles/grow_poles.ts";
import { varianceGain } from "./poles/noise.ts";
import type { Regression } from "./poles/regression.ts";

/** A model, measured against the samples. */
export interface Candidate {
  readonly model: FirstOrderModel;
  readonly residual: DenseMatrix;
  readonly error: number;
  /** Its distance from the reference, between the samples too where that can be told. */
  readonly gap: number;
  readonly initialState?: Float64Array;
  readonly offsets?: Float64Array;
}

/** A reference fit, and the models that can be made from it. */
export interface Family {
  readonly problem: Regression;
  readonly reference: Reference;
  /** The reference itself, with as many states as its residues need. */
  readonly full: Candidate;
  /** Models with at most this many states. */
  at(order: number): Promise<Candidate[]>;
}

// The share of the tolerance that the gap may take. The rest is for the reference's own error.
const GAP_SHARE = 0.9;
// Where the tolerance cannot be met, a gap this far below the reference's error loses nothing.
const HARMLESS_GAP = 0.2;

function mostAccurate(candidates: readonly Candidate[]): Candidate | undefined {
  const worst = ({ error, gap }: Candidate) => Math.max(error, gap);
  return candidates.toSorted((a, b) => worst(a) - worst(b))[0];
}

function acceptance({ problem, full, reference }: Family, tolerance: number) {
  if (full.error <= tolerance) {
    return ({ error, gap }: Candidate) => error <= tolerance && gap <= GAP_SHARE * tolerance;
  }
  // The reference has absorbed this share of the noise, which an honest model leaves.
  const absorbed = reference.fit.unknowns / problem.targets.rows;
  return ({ gap, residual, error }: Candidate) =>
    gap <= HARMLESS_GAP * full.error ||
    error <= 1.5 * full.error && varianceGain(problem, full.residual, residual) <= absorbed;
}

/** The smallest model within the tolerance, or as good as the samples allow; or that of an order. */
export async function choose(family: Family, goal: Goal, task: TaskOptions): Promise<Candidate> {
  const { full } = family, most = goal.order ?? goal.maxOrder;
  const accepts = acceptance(family, goal.tolerance ?? 0);
  const at = async (order: number) => {
    await checkpoint(task, { stage: `trying order ${order}`, fraction: 0.9 });
    return await family.at(order);
  };
  let best = full;
  if (full.model.order > most) {
    const candidates = await at(most), accepted = mostAccurate(candidates.filter(accepts));
    if (!accepted) return mostAccurate(candidates)!;
    best = accepted;
  }
  for (let low = 0; best.model.order - low > 1;) {
    // Small orders are the cheaper ones to try.
    const order = Math.min(Math.floor((low + best.model.order) / 2), 2 * low + 32);
    const accepted = mostAccurate((await at(order)).filter(accepts));
    if (accepted) best = accepted;
    else low = order;
  }
  return best;
}
