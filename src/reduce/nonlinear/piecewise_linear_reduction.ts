import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  checkPositive,
  InputError,
} from "../../core/mod.ts";
import {
  columnOf,
  columnVector,
  type DenseMatrix,
  distance,
  innerProduct,
  joinColumns,
  maxNorm,
  multiply,
  multiplyVector,
  subtract,
  subtractVectors,
} from "../../linalg/mod.ts";
import { type Conditions, NonlinearModel } from "../../systems/mod.ts";
import { blend, type Piece } from "./blend.ts";
import {
  snapshotBasis,
  type SnapshotBasisOptions,
  type SnapshotReduction,
} from "./snapshot_basis.ts";
import { checkedSnapshots, checkNonlinear, type Snapshots, type SnapshotSet } from "./snapshots.ts";

/** Options of {@link piecewiseLinearReduction}. */
export interface PiecewiseLinearOptions extends SnapshotBasisOptions {
  /** The most linearizations. Default: 200. */
  readonly pieces?: number;
  /**
   * No more are taken once every snapshot is this near to one, as a fraction of the greatest
   * distance from the first snapshot. Default: 0.02.
   */
  readonly spacing?: number;
  /** How quickly the weight passes from one linearization to the next: β. Default: 25. */
  readonly sharpness?: number;
}

/** The result of {@link piecewiseLinearReduction}. */
export interface PiecewiseLinearReduction extends SnapshotReduction {
  /** The snapshots at which the model was linearized, counted through all trajectories. */
  readonly indices: Int32Array;
}

/**
 * Trajectory piecewise-linear reduction (Rewieński and White, 2003). On a POD basis, the nonlinear
 * term becomes a blend of its linearizations at some snapshots, with weights in proportion to
 * exp(−β·dᵢ / min d) for the distances dᵢ from them.
 *
 * It takes any nonlinear term, and never evaluates it again. It is exact for an affine one, and
 * otherwise holds only near the trajectories. The parameters are fixed at those of the snapshots.
 */
export async function piecewiseLinearReduction(
  model: NonlinearModel,
  snapshots: Snapshots,
  options: PiecewiseLinearOptions = {},
): Promise<PiecewiseLinearReduction> {
  checkNonlinear("piecewiseLinearReduction", model);
  const most = checkInteger("pieces", options.pieces ?? 200, 1);
  const spacing = checkNonNegative("spacing", options.spacing ?? 0.02);
  const sharpness = checkPositive("sharpness", options.sharpness ?? 25);
  const set = checkedSnapshots(model, snapshots);
  checkSameParameters(set);
  const basis = await snapshotBasis(set, options), { V, offset } = basis;
  const points = set.conditions.map((_, k) =>
    multiplyVector(V, subtractVectors(columnOf(set.states, k), offset), { transposed: true })
  );
  const indices = spreadOut(points, most, spacing), pieces: Piece[] = [];
  for (const k of indices) {
    await checkpoint(options, {
      stage: "linearizations",
      fraction: pieces.length / indices.length,
    });
    const map = affineMap(model, columnOf(set.states, k), set.conditions[k], basis);
    pieces.push({ point: points[k], map });
  }
  const projected = model.project(V, V, { offset }), nonlinear = blend(pieces, sharpness);
  return {
    ...basis,
    indices,
    model: new NonlinearModel({ ...projected, parameters: {}, nonlinear }),
  };
}

function checkSameParameters({ conditions }: SnapshotSet): void {
  const first = Object.entries(conditions[0].parameters);
  const varied = first.find(([name, value]) =>
    conditions.some((at) => at.parameters[name] !== value)
  );
  if (!varied) return;
  throw new InputError(
    "unsupported",
    `A piecewise-linear model has fixed parameters, but ${varied[0]} differs among the snapshots.`,
  );
}

/** Starts at the first point, and then always takes the one furthest from those taken. */
function spreadOut(points: readonly Float64Array[], most: number, spacing: number): Int32Array {
  const taken = [0], gaps = Float64Array.from(points, (point) => distance(point, points[0]));
  const enough = spacing * maxNorm(gaps);
  while (taken.length < most && maxNorm(gaps) > enough) {
    const next = gaps.indexOf(maxNorm(gaps));
    taken.push(next);
    points.forEach((point, k) => gaps[k] = Math.min(gaps[k], distance(point, points[next])));
  }
  return Int32Array.from(taken).sort();
}

/** Vᵀ·(g + J·(offset + V·z − state) + G·(u − input)), where J and G are the derivatives of g. */
function affineMap(
  model: NonlinearModel,
  state: Float64Array,
  at: Conditions,
  { V, offset }: Pick<SnapshotReduction, "V" | "offset">,
): DenseMatrix {
  const linear = model.linearize(state, at);
  const J = subtract(linear.A, model.A), G = subtract(linear.B, model.B);
  const reach = multiplyVector(J, subtractVectors(state, offset));
  const constant = subtractVectors(
    subtractVectors(model.nonlinear.evaluate(state, at), reach),
    multiplyVector(G, at.input),
  );
  return innerProduct(V, joinColumns([multiply(J, V), G, columnVector(constant)]));
}
