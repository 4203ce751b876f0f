import { vectorNorm } from "../../linalg/mod.ts";

/**
 * The global minimum of Σ slopesᵢ·uᵢ + ½ curvaturesᵢ·uᵢ² over ‖u‖ ≤ radius: the trust-region
 * subproblem in the eigenvectors of its Hessian (Moré and Sorensen, 1983).
 */
export function diagonalMinimumInBall(
  curvatures: Float64Array,
  slopes: Float64Array,
  radius: number,
): Float64Array {
  const least = curvatures.reduce((a, b) => Math.min(a, b), Infinity);
  const gaps = curvatures.map((curvature) => curvature - least);
  // The least curvature after the shift. From below the root, Newton's method rises to it.
  let floor = Math.max(least, 0);
  slopes.forEach((slope, i) => floor = Math.max(floor, Math.abs(slope) / radius - gaps[i]));
  for (let iteration = 0;; iteration++) {
    const u = slopes.map((slope, i) => slope && -slope / (gaps[i] + floor)), length = vectorNorm(u);
    if (length <= radius) {
      // In the hard case the slope has no part along the most negative curvature.
      if (least < 0 && floor === 0) u[gaps.indexOf(0)] = Math.sqrt(radius ** 2 - length ** 2);
      return u;
    }
    if (length <= (1 + 1e-12) * radius || iteration === 50) {
      return u.map((e) => e * radius / length);
    }
    const rate = u.reduce((sum, e, i) => sum + (e && (e / length) ** 2 / (gaps[i] + floor)), 0);
    floor += (length / radius - 1) / rate;
  }
}
