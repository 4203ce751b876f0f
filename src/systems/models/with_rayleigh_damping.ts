import { checkNonNegative, checkPositive, InputError } from "../../core/mod.ts";
import { add, scale } from "../../linalg/mod.ts";
import { checkSecondOrder } from "./check_second_order.ts";
import { SecondOrderModel } from "./second_order_model.ts";

/** The coefficients of D = mass·M + stiffness·K. */
export interface RayleighCoefficients {
  /** The multiple of M, in 1/s. Default: 0. */
  readonly mass?: number;
  /** The multiple of K, in s. Default: 0. */
  readonly stiffness?: number;
}

/** The damping that Rayleigh's form is to give at two frequencies. */
export interface RayleighTargets {
  /** The fraction of critical damping at both frequencies, or at each. */
  readonly ratios: number | readonly [number, number];
  /** Two different angular frequencies, in rad/s. */
  readonly frequencies: readonly [number, number];
}

/** Damping that combines the mass and the stiffness matrix. */
export type RayleighDamping = RayleighCoefficients | RayleighTargets;

/**
 * The model with its damping replaced by D = α·M + β·K, which stays sparse. A mode of frequency ω
 * then has the damping ratio α/(2ω) + βω/2.
 *
 * @example
 * ```ts
 * import { SecondOrderModel, withRayleighDamping } from "@abridge/mor";
 *
 * const undamped = new SecondOrderModel({ M: [[1]], K: [[4]], B: [[1]], C: [[1]] });
 * withRayleighDamping(undamped, { ratios: 0.05, frequencies: [2, 20] }).D.get(0, 0); // 0.2
 * ```
 */
export function withRayleighDamping(
  model: SecondOrderModel,
  damping: RayleighDamping,
): SecondOrderModel {
  checkSecondOrder("Rayleigh damping", model);
  const { M, K } = model;
  const { mass, stiffness, ratios, frequencies }: Partial<RayleighCoefficients & RayleighTargets> =
    damping ?? {};
  const direct = (mass ?? stiffness) !== undefined;
  if (direct === ((ratios ?? frequencies) !== undefined)) {
    throw new InputError(
      "invalid_argument",
      "Rayleigh damping takes either { mass, stiffness } or { ratios, frequencies }.",
    );
  }
  const [alpha, beta] = direct
    ? [checkNonNegative("mass", mass ?? 0), checkNonNegative("stiffness", stiffness ?? 0)]
    : fitCoefficients(typeof ratios === "number" ? [ratios, ratios] : ratios, frequencies);
  return model.withMatrices({ terms: [K, add(scale(K, beta), M, alpha), M] });
}

function fitCoefficients(ratios?: readonly number[], frequencies?: readonly number[]): number[] {
  if (ratios?.length !== 2 || frequencies?.length !== 2 || frequencies[0] === frequencies[1]) {
    throw new InputError(
      "invalid_argument",
      "Rayleigh damping needs two different frequencies, and one ratio or two.",
    );
  }
  const [z1, z2] = ratios.map((ratio) => checkNonNegative("A damping ratio", ratio));
  const [w1, w2] = frequencies.map((omega) => checkPositive("A frequency", omega));
  const difference = (a: number, b: number) =>
    Math.abs(a - b) <= 4 * Number.EPSILON * a ? 0 : a - b;
  const coefficients = [w1 * w2 * difference(z1 * w2, z2 * w1), difference(z2 * w2, z1 * w1)]
    .map((numerator) => 2 * numerator / ((w2 - w1) * (w2 + w1)));
  if (coefficients.every((value) => value >= 0)) return coefficients;
  throw new InputError(
    "invalid_argument",
    `The ratios ${z1} and ${z2} differ by a larger factor than their frequencies, so Rayleigh ` +
      "damping would be negative for some modes. withModalDamping takes any ratios.",
  );
}
