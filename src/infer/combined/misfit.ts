import { maxNorm, subtractVectors } from "../../linalg/mod.ts";
import type { Covariance } from "../linear/covariance/types.ts";
import { applied } from "./problem.ts";

/** Below this share of the noise, a power under 2 is rounded off so that it has a derivative. */
const ROUNDING = 1e-3;

/** ‖a − b‖ₚᵖ in units of the noise, or the largest entry if p is infinite, with its gradient by a. */
export function misfit(
  a: Float64Array,
  b: Float64Array,
  noise: Covariance,
  power = 2,
): { value: number; gradient: Float64Array } {
  const { whitening } = noise, residuals = applied(whitening.apply, subtractVectors(a, b));
  const slopes = new Float64Array(residuals.length);
  let value = 0;
  if (power === Infinity) {
    value = maxNorm(residuals);
    const worst = residuals.findIndex((residual) => Math.abs(residual) === value);
    slopes[worst] = Math.sign(residuals[worst]);
  } else {
    const floor = power < 2 ? ROUNDING ** 2 : 0;
    for (let k = 0; k < residuals.length; k++) {
      const square = residuals[k] * residuals[k] + floor;
      const weight = power === 2 ? 1 : square ** (power / 2 - 1);
      value += weight * square;
      slopes[k] = power * weight * residuals[k];
    }
  }
  return { value, gradient: applied(whitening.adjoint, slopes) };
}
