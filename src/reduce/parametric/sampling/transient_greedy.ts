import { checkInteger, checkPositive, InputError } from "../../../core/mod.ts";
import {
  checkFinite,
  checkSameShape,
  isSymmetric,
  type MatrixLike,
  type SparseMatrix,
  symmetricPart,
  toSparse,
} from "../../../linalg/mod.ts";
import {
  type InputSignal,
  type ParametricKind,
  ParametricModel,
  sampleInput,
} from "../../../systems/mod.ts";
import { worstOf } from "../../greedy.ts";
import { choleskyIfDefinite } from "../term_ranges.ts";
import { Mismatch } from "./adjoint/mismatch.ts";
import { timeEquations } from "./adjoint/time_equations.ts";
import { ContinuousSearch, type Peak } from "./continuous_search.ts";
import { describeInstability, unstablePoints } from "./stability.ts";
import { sampleGreedily } from "./sample_greedily.ts";
import { TrajectoryBasis } from "./trajectory_basis.ts";
import type { ClimbOptions, GreedySampling, SamplingLimits } from "./types.ts";

/** Options of {@link transientGreedy}. */
export interface TransientGreedyOptions extends SamplingLimits, ClimbOptions {
  /** The training input. Each input is driven alone by its part of it, from rest. */
  readonly input: InputSignal;
  /** How long each run lasts. */
  readonly duration: number;
  /** The number of equal BDF2 steps in a run. They must resolve the input. Default: 200. */
  readonly steps?: number;
  /**
   * A symmetric positive definite M. Modes are ranked in its norm, and the test basis is M·V. If
   * xᵀ·M·E·x is an energy that cannot grow, the reduced model is stable. Default: the identity.
   */
  readonly innerProduct?: MatrixLike;
}

/** A reduced dynamic model from greedy sampling. */
export interface TransientSampling<Kind extends ParametricKind = ParametricKind>
  extends GreedySampling<Kind> {
  /** Whether it is stable at the samples, up to 32 corners and 32 other points. */
  readonly stable: boolean;
  /** What the caller should know. */
  readonly warnings: readonly string[];
}

const STABILITY_POINTS = 32;
const ADVICE =
  "If the full model is stable there, give an innerProduct in which its energy cannot grow.";

function checkedMetric(given: MatrixLike, { order }: ParametricModel): SparseMatrix {
  const M = toSparse(given, "innerProduct");
  checkSameShape("innerProduct", M, "the model's matrix", { rows: order, columns: order });
  checkFinite("innerProduct", M);
  using factors = isSymmetric(M, { tolerance: 1e-12 })
    ? choleskyIfDefinite(symmetricPart(M))
    : undefined;
  if (factors) return M;
  throw new InputError("invalid_argument", "innerProduct must be symmetric and positive definite.");
}

/**
 * Reduces a dynamic parametric model for one kind of input (Bui-Thanh, Willcox and Ghattas, 2007).
 * Each sample is a local maximum of ∫‖y − yr‖² dt over the box, found by Newton-CG with the adjoint of
 * the time steps. POD modes of its trajectory join the basis until the error there is within the
 * tolerance. The model is valid only for the frequencies in the training input.
 *
 * A gradient costs two runs of the full model, and a Hessian product two more, all on one
 * factorization. A few trajectories are held for each parameter.
 */
export async function transientGreedy<Kind extends ParametricKind>(
  full: ParametricModel<Kind>,
  options: TransientGreedyOptions,
): Promise<TransientSampling<Kind>> {
  if (!(full instanceof ParametricModel) || full.kind === "steady") {
    throw new InputError("unsupported", "transientGreedy needs a dynamic parametric model.");
  }
  const steps = checkInteger("steps", options?.steps ?? 200, 1), { space } = full;
  const step = checkPositive("duration", options?.duration) / steps;
  const times = Array.from({ length: steps }, (_, k) => (k + 1) * step);
  const samples = sampleInput(options.input, full.inputs, times);
  const equationsOf = (model: ParametricModel) => timeEquations(model, samples, step);
  const search = new ContinuousSearch(space, options, 3), exact = equationsOf(full);
  const metric = options.innerProduct && checkedMetric(options.innerProduct, full);
  using basis = new TrajectoryBasis(full, equationsOf, metric);
  let rechecks = 0;

  async function findWorst(earlier: readonly Float64Array[], enough: number): Promise<Peak> {
    const comparison = { full: exact, reduced: equationsOf(basis.model) };
    const peak = await search.find(comparison, earlier, enough);
    if (peak.error > enough) return peak;
    // More modes can raise the error at an earlier sample.
    const revisited = worstOf(earlier, (point) => {
      using mismatch = new Mismatch(comparison, point);
      rechecks++;
      return Math.sqrt(2 * mismatch.value);
    });
    return revisited && revisited.error > peak.error ? revisited : peak;
  }
  const outcome = await sampleGreedily({
    size: () => basis.size,
    findLargest: () => search.find({ full: exact }, [], 0),
    findWorst,
    enrich: (point, room, target) => basis.sample(point, room, target),
  }, options);

  const tried = [
    ...outcome.history.map(({ point }) => point),
    ...space.corners(STABILITY_POINTS, options),
    ...space.sample(STABILITY_POINTS, options),
  ];
  const unstable = await unstablePoints(basis.model, tried, options),
    stable = unstable.length === 0;
  return {
    ...outcome,
    scale: outcome.scale * Math.sqrt(step),
    model: basis.model as ParametricModel<Kind>,
    V: basis.V,
    factorizations: search.factorizations + basis.factorizations + rechecks,
    stable,
    warnings: stable
      ? []
      : [`${describeInstability(basis.model, unstable, tried.length)} ${ADVICE}`],
  };
}
