import { gammaTails, LOG_ROOT_TWO_PI } from "./gamma.ts";

/** The logarithm of the standard normal density. */
export const normalLogDensity = (z: number): number => -z * z / 2 - LOG_ROOT_TWO_PI;

/** Φ(z), with its relative accuracy kept in the lower tail. */
export function normalCdf(z: number): number {
  const beyond = gammaTails(0.5, z * z / 2)[1] / 2;
  return z < 0 ? beyond : 1 - beyond;
}

/** Φ⁻¹(p): a start good to 5e-4 (Abramowitz and Stegun, 26.2.23), and two of Halley's steps. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0) return -Infinity;
  if (p === 0.5) return 0;
  const t = Math.sqrt(-2 * Math.log(p));
  let z = (2.515517 + t * (0.802853 + t * 0.010328)) /
      (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
  for (let k = 0; k < 2; k++) {
    const step = (normalCdf(z) - p) / Math.exp(normalLogDensity(z));
    z -= step / (1 + z * step / 2);
  }
  return z;
}
