import {
  checkChoice,
  checkInteger,
  checkpoint,
  checkPositive,
  InputError,
  NumericalError,
  type TaskOptions,
} from "../../core/mod.ts";
import {
  columnOf,
  type DenseMatrix,
  dot,
  frobeniusNorm,
  multiplyVector,
  sliceColumns,
  transpose,
} from "../../linalg/mod.ts";
import type { SeedOptions } from "../../random/mod.ts";
import {
  coercivityBound,
  errorBounds,
  type ParameterValues,
  ParametricModel,
} from "../../systems/mod.ts";
import { greedy, type GreedyCandidate, type GreedyResult } from "../greedy.ts";
import { Certifier } from "./certifier.ts";
import { ParametricProjection } from "./parametric_projection.ts";
import { SMALLEST_STEADY_SHARE } from "./setting.ts";

/** Options of {@link certifiedReducedBasis}. */
export interface CertifiedBasisOptions extends TaskOptions, SeedOptions {
  /** The largest relative bound allowed at the training points. Default: 1e-4. */
  readonly tolerance?: number;
  /** Whose bound the tolerance is for. Both bounds hold either way. Default: `"output"`. */
  readonly target?: "output" | "state";
  /** The largest order. Default: 300. */
  readonly maxOrder?: number;
  /** The training points. Default: up to 256 corners, and a Latin hypercube of 200 + 100 a parameter. */
  readonly points?: readonly ParameterValues[];
  /** The point whose energy norm measures the state. Default: the centre. */
  readonly reference?: ParameterValues;
}

/** A reduced model that can bound its own error, and how the greedy search went. */
export interface CertifiedBasis extends GreedyResult<Float64Array> {
  /** Give it to `errorBounds`. It keeps that ability through a JSON file. */
  readonly model: ParametricModel<"steady">;
  /** The orthonormal basis: x ≈ V·xr. */
  readonly V: DenseMatrix;
  /** The largest relative bound at the training points. */
  readonly error: number;
  /** `"missed"` if that is above the tolerance. */
  readonly status: "met" | "missed";
}

// Bounds mostly fall as the basis grows, so only the largest are computed again at each step.
const BOUNDS_PER_STEP = 50;

/**
 * A Galerkin model of a real, coercive steady problem, with rigorous bounds on the error of its
 * state and output at every point (Rozza, Huynh and Patera, 2008). Each step solves the full model
 * where the bound is largest. The coercivity constant is bounded by the min-theta rule or, where
 * terms are indefinite or change sign, from proven ranges of their Rayleigh quotients.
 *
 * @throws {NumericalError} if the model is not coercive, or if that cannot be proven at a point.
 */
export async function certifiedReducedBasis(
  full: ParametricModel,
  options: CertifiedBasisOptions = {},
): Promise<CertifiedBasis> {
  if (!(full instanceof ParametricModel) || full.kind !== "steady" || !full.real) {
    throw new InputError("unsupported", "A certified basis needs a real, steady parametric model.");
  }
  const { space } = full, { seed, signal, onProgress } = options;
  const tolerance = checkPositive("tolerance", options.tolerance ?? 1e-4);
  const target = checkChoice("target", options.target ?? "output", ["output", "state"]);
  const maxSize = checkInteger("maxOrder", options.maxOrder ?? 300, 1);
  const reference = space.point(options.reference ?? space.centre);
  const points = options.points?.map((values) => space.point(values)) ??
    [...space.corners(256, { seed }), ...space.sample(200 + 100 * space.dimension, { seed })];
  if (points.length === 0) throw new InputError("invalid_argument", "points is empty.");

  using certifier = new Certifier(full as ParametricModel<"steady">, reference);
  for (const point of points) checkCoercive(full, certifier, point);
  using projection = new ParametricProjection(full);
  let model!: ParametricModel<"steady">, largest = 0;

  function enrich(point: Float64Array, room: number): void {
    using factors = full.factor(point);
    const old = projection.size, loads = factors.solve(full.matrices.B.denseAt(point));
    const sensors = transpose(full.outputMatrix(point));
    const duals = target === "output" ? [factors.solve(sensors, { operation: "transpose" })] : [];
    for (const block of [loads, ...duals]) {
      projection.extend([
        sliceColumns(block, 0, Math.min(block.columns, old + room - projection.size)),
      ]);
    }
    if (projection.size === 0) throw new InputError("invalid_argument", "The model has no load.");
    certifier.extend(projection.vectors(old));
    model = projection.model.withLabels({ certificate: certifier.certificate() }) as typeof model;
  }
  function relativeBound(point: Float64Array): number {
    const bounds = errorBounds(model, point);
    if (target === "state") return stateShare(model, reference, point, bounds.state);
    const size = frobeniusNorm(model.output(point)), bound = frobeniusNorm(bounds.output);
    largest = Math.max(largest, size);
    return bound && bound / Math.max(size, SMALLEST_STEADY_SHARE * largest);
  }
  const known = points.map((point) => ({ point, error: Infinity }));
  async function findWorst(everywhere: boolean): Promise<GreedyCandidate<Float64Array>> {
    let worst = known.sort((a, b) => b.error - a.error || 0)[0];
    for (const [k, entry] of known.entries()) {
      if (k >= BOUNDS_PER_STEP && worst.error > tolerance && !everywhere) break;
      await checkpoint(options);
      entry.error = relativeBound(entry.point);
      if (entry.error > worst.error) worst = entry;
    }
    return { ...worst };
  }

  enrich(reference, maxSize);
  const search = await greedy<Float64Array>(
    {
      size: () => projection.size,
      findWorst: () => findWorst(false),
      enrich: ({ point }, room) => enrich(point, room),
    },
    { tolerance, maxSize, finalSearch: false, signal, onProgress },
  );
  const { error } = search.stop === "tolerance" ? search : await findWorst(true);
  const reduction = {
    method: "certified",
    band: [0, 0],
    error,
    measure: "peak",
    fullOrder: full.order,
  } as const;
  const status = error <= tolerance ? "met" : "missed";
  return {
    ...search,
    model: model.withLabels({ reduction }),
    V: projection.vectors(),
    error,
    status,
  };
}

function checkCoercive(full: ParametricModel, { ranges }: Certifier, point: Float64Array): void {
  const weights = full.pencilAt(point).weights(0).map(({ re }) => re);
  if (coercivityBound(ranges, weights) > 0) return;
  throw new NumericalError(
    "unsolvable",
    `Coercivity cannot be proven at ${JSON.stringify(full.space.named(point))}. Write K as ` +
      "semidefinite terms with positive coefficients, or narrow the ranges. reduce takes the model " +
      "as it is, without a bound.",
  );
}

/** The largest of the inputs' bounds, each as a share of its state's energy norm. */
function stateShare(
  model: ParametricModel<"steady">,
  reference: Float64Array,
  point: Float64Array,
  bounds: Float64Array,
): number {
  const X = model.solve(point) as DenseMatrix,
    K = model.matrices.K.denseAt(reference) as DenseMatrix;
  return Math.max(...bounds.map((bound, j) => {
    const x = columnOf(X, j);
    return bound && bound / Math.sqrt(dot(x, multiplyVector(K, x)));
  }));
}
