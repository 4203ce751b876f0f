import { checkChoice, checkInteger, type TaskOptions } from "../../../core/mod.ts";
import { type Complex, complex, type Scalar } from "../../../linalg/mod.ts";
import { type DissipativeOptions, SecondOrderModel } from "../../../systems/mod.ts";
import { checkedPlan } from "../../krylov/options.ts";

/** Whether a Krylov space starts from B, or from Cᵀ with transposed matrices. */
export type KrylovSide = "input" | "output";

/** Options of {@link spKrylov} and {@link spsKrylov}. Give `order`, `moments` or both. */
export interface SpKrylovOptions extends DissipativeOptions, TaskOptions {
  /** The degrees of freedom of the result. With `moments`, the most that it may have. */
  readonly order?: number;
  /** The number of blocks in the basis: one count for all points, or one for each. */
  readonly moments?: number | readonly number[];
  /**
   * The points s. A complex one stands for its conjugate too, and `Infinity` matches Markov
   * parameters. Default: chosen from `band`, or else the static point.
   */
  readonly points?: readonly Scalar[];
  /** The frequencies of interest, in rad/s, across which points are spread if none are given. */
  readonly band?: readonly number[];
  /** Default: `"input"`. */
  readonly side?: KrylovSide;
  /** Picks the coordinates of the conversion to second order. Default: 0. */
  readonly seed?: number;
}

/** Checked options, with their defaults. */
export interface SpacePlan {
  readonly points: readonly Complex[];
  readonly moments: readonly number[] | undefined;
  readonly order: number | undefined;
  readonly side: KrylovSide;
  readonly seed: number;
}

export function isInfinite(point: Scalar): boolean {
  return complex(point ?? NaN).re === Infinity;
}

export function checkedSide(side: KrylovSide | undefined): KrylovSide {
  return checkChoice<KrylovSide>("side", side ?? "input", ["input", "output"]);
}

export function checkedSpacePlan(model: SecondOrderModel, options: SpKrylovOptions): SpacePlan {
  const { order, moments, band, points: given } = options ?? {};
  // The checks of moment matching serve, but they know no point at infinity.
  const finite = Array.isArray(given) ? given.map((point) => isInfinite(point) ? 0 : point) : given;
  const plan = checkedPlan(model, { order, moments, band, points: finite });
  return {
    points: plan.points.map((point, k) =>
      given && isInfinite(given[k]) ? complex(Infinity) : point
    ),
    moments: plan.moments,
    order: plan.order,
    side: checkedSide(options.side),
    seed: checkInteger("seed", options.seed ?? 0),
  };
}
