import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkpoint,
  InputError,
  NumericalError,
  type TaskOptions,
  unlessSingular,
} from "../../core/mod.ts";
import {
  columnVector,
  type Complex,
  complex,
  complexMultiply,
  type DenseMatrix,
  formatComplex,
  joinColumns,
  largestEntry,
  maxNorm,
  type Scalar,
  singularValues,
  sliceColumns,
  toDense,
  transpose,
} from "../../linalg/mod.ts";
import { AffineSum, FirstOrderModel, QuadraticBilinearModel } from "../../systems/mod.ts";
import { irka } from "../linear/mod.ts";
import { hasNoUnstablePole } from "../projected.ts";
import { equalWidths, Side } from "./multimoment_side.ts";
import {
  type Channel,
  KrylovChains,
  leftSeeds,
  type MomentCounts,
  rightSeeds,
} from "./multimoment_space.ts";

/** Options of {@link multimomentMatching}. */
export interface MultimomentOptions extends TaskOptions {
  /** The points σ. A complex one stands for its conjugate too. Default: those of IRKA. */
  readonly points?: readonly Scalar[];
  /** In place of `points`: how many IRKA finds for the linear part, conjugates counted. Default: 1. */
  readonly pointCount?: number;
  /** The moments of the linear transfer function in each basis, at each point. Default: 4. */
  readonly linearMoments?: number;
  /** Those of the second transfer function. Default: 2, or `linearMoments` if that is less. */
  readonly quadraticMoments?: number;
  /** Also builds a left basis, which doubles the match but may lose stability. Default: false. */
  readonly twoSided?: boolean;
  /**
   * `"paper"` leaves out some left vectors, as Breiten (2013) does. The order may then be lower, but
   * the doubled match needs linearMoments ≥ 2·quadraticMoments − 1. Default: `"complete"`.
   */
  readonly variant?: "complete" | "paper";
}

/** The result of {@link multimomentMatching}. */
export interface MultimomentMatching {
  /** The reduced model. It starts at zero. */
  readonly model: QuadraticBilinearModel;
  /** The orthonormal basis of the states: x ≈ offset + V·z. */
  readonly V: DenseMatrix;
  /** The basis that the equations were tested with; V itself for a one-sided projection. */
  readonly W: DenseMatrix;
  /** The original's initial state, about which it was expanded. */
  readonly offset: Float64Array;
  /** The points σ, one of each conjugate pair. */
  readonly points: readonly Complex[];
  /** Whether the reduced linear part has no unstable pole. The model may blow up even so. */
  readonly stable: boolean;
  /** The condition number of Wᵀ·E·V. A huge one often goes with a poor model. */
  readonly condition: number;
  /** How often a matrix of the full size was factored, IRKA included. */
  readonly factorizations: number;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
}

/**
 * Reduces a quadratic-bilinear model without simulating it, by matching its first two transfer
 * functions G₁(s) and G₂(s₁, s₂) about the initial state (Gu, 2011; Benner and Breiten, 2015).
 *
 * With q₁ linear and q₂ quadratic moments, G₁ agrees up to derivative q₁ − 1 at σ, and G₂ up to total
 * order q₂ − 1 at (σ, σ). Two-sided, G₁ also agrees at 2σ, and G₂ up to order 2q₂ − 1. That holds for
 * each input by itself, a constant source counting as one. Each point costs two factorizations.
 *
 * @example
 * ```ts
 * import { burgersModel } from "@abridge/mor/gallery";
 * import { multimomentMatching } from "@abridge/mor/reduce";
 *
 * const { model } = await multimomentMatching(burgersModel({ nodes: 100 }), { twoSided: true });
 * ```
 */
export async function multimomentMatching(
  given: QuadraticBilinearModel,
  options: MultimomentOptions = {},
): Promise<MultimomentMatching> {
  if (!(given instanceof QuadraticBilinearModel)) {
    throw new InputError(
      "unsupported",
      "multimomentMatching needs a quadratic-bilinear model. liftToQuadratic makes one.",
    );
  }
  const counts = checkedCounts(options), offset = given.initialState, full = given.shift(offset);
  const channels = channelsOf(full, given), { twoSided = false } = options;
  const { points, factorizations } = await choosePoints(full, channels, options);
  const pencil = new AffineSum([{ matrix: full.A, factor: -1 }, { matrix: full.E, power: 1 }]);
  const [right, left] = [new Side(full.order), new Side(full.order)];
  for (const [k, point] of points.entries()) {
    await checkpoint(options, { stage: "multimoments", fraction: k / points.length });
    using once = pencil.factor(point), twice = pencil.factor(complexMultiply(point, 2));
    const [rightOnce, rightTwice, leftOnce, leftTwice] = [false, true].flatMap((transposed) =>
      [once, twice].map((factors) => new KrylovChains(factors, full.E, point.im !== 0, transposed))
    );
    const sensors = twoSided ? columnsOf(toDense(transpose(full.C))) : [];
    const leftMoments = sensors.map((c) => left.addMoments(leftTwice, c, counts.linear));
    for (const channel of channels) {
      const v = right.addMoments(rightOnce, channel.b, counts.linear);
      right.vectors.push(...rightTwice.union(rightSeeds(full.H, channel, v, counts)));
      const seeds = leftMoments.flatMap((w) => leftSeeds(full.H, channel, v, w, counts));
      left.vectors.push(...leftOnce.union(seeds));
    }
  }
  const [V, W = V] = twoSided ? equalWidths(right, left) : [right.basis()];
  const model = full.project(V, W), linear = model.linearize(), values = singularValues(model.E);
  checkRegular(linear, points, twoSided);
  const stable = hasNoUnstablePole(linear);
  const unstable = "The reduced linear part is unstable. Unless the original is too, try other " +
    `points or counts of moments${twoSided ? ", or a one-sided projection" : ""}.`;
  return {
    model,
    V,
    W,
    offset: offset.slice(),
    points,
    stable,
    condition: values[0] / values[values.length - 1],
    factorizations: factorizations + 2 * points.length,
    warnings: stable ? [] : [unstable],
  };
}

/** Without this, nothing is matched. */
function checkRegular(
  { pencil }: FirstOrderModel,
  points: readonly Complex[],
  twoSided: boolean,
): void {
  for (const s of points.flatMap((point) => [point, complexMultiply(point, 2)])) {
    using factors = unlessSingular(() => pencil.factor(s));
    if (factors) continue;
    throw new NumericalError(
      "singular",
      `The reduced pencil is singular at s = ${formatComplex(s)}. Try other points or counts of ` +
        `moments, or twoSided: ${!twoSided}.`,
    );
  }
}

function checkedCounts(options: MultimomentOptions): MomentCounts {
  const linear = checkInteger("linearMoments", options.linearMoments ?? 4, 1);
  const { quadraticMoments = Math.min(linear, 2), variant = "complete" } = options;
  return {
    linear,
    quadratic: checkInteger("quadraticMoments", quadraticMoments, 0, linear),
    allPairs: checkChoice("variant", variant, ["complete", "paper"]) === "complete",
  };
}

function columnsOf(matrix: DenseMatrix): DenseMatrix[] {
  return Array.from({ length: matrix.columns }, (_, k) => sliceColumns(matrix, k, k + 1));
}

function channelsOf(shifted: QuadraticBilinearModel, given: QuadraticBilinearModel): Channel[] {
  const channels: Channel[] = columnsOf(shifted.B).map((b, k) => ({ b, N: shifted.N[k] }));
  // At an equilibrium, the constant is what rounding leaves of terms of this size.
  const size = maxNorm(given.initialState);
  const terms = size * (largestEntry(given.A) + size * maxNorm(given.H.entries.values));
  if (maxNorm(shifted.constant) > 16 * Number.EPSILON * terms) {
    channels.push({ b: columnVector(shifted.constant) });
  }
  if (channels.some(({ b }) => largestEntry(b) > 0)) return channels;
  throw new InputError(
    "invalid_argument",
    "Nothing moves this model from its initial state: it needs an input, or another initialState.",
  );
}

async function choosePoints(
  model: QuadraticBilinearModel,
  channels: readonly Channel[],
  { points, pointCount, signal, onProgress }: MultimomentOptions,
): Promise<{ points: readonly Complex[]; factorizations: number }> {
  if (points !== undefined) {
    if (pointCount) throw new InputError("ambiguous", "Give points or a pointCount, not both.");
    if (!Array.isArray(points) || points.length === 0) {
      throw new InputError("invalid_argument", "points must be a list of at least one point.");
    }
    const all = points.map((point) => complex(point ?? NaN));
    all.forEach(({ re, im }) => checkNumber("A point", re + im));
    const repeats = (a: Complex, b: Complex) => a.re === b.re && Math.abs(a.im) === Math.abs(b.im);
    const distinct = all.filter((a, k) => all.findIndex((b) => repeats(a, b)) === k);
    return { points: distinct, factorizations: 0 };
  }
  const order = checkInteger("pointCount", pointCount ?? 1, 1, model.order);
  const { A, E, C } = model, B = joinColumns(channels.map(({ b }) => b));
  try {
    const linear = new FirstOrderModel({ A, E, B, C });
    return await irka(linear, { order, tolerance: 1e-6, signal, onProgress });
  } catch (cause) {
    if (!(cause instanceof NumericalError)) throw cause;
    const message = `IRKA found no points for the linear part, so give points. ${cause.message}`;
    throw new NumericalError(cause.code, message, { cause });
  }
}
