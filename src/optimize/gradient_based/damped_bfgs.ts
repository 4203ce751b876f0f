import { type DenseMatrix, dot, multiplyVector } from "../../linalg/mod.ts";

/**
 * The BFGS update of a positive definite B, in place, for a step s and the change y of the gradient.
 * Powell's (1978) damping blends y with B·s where the curvature is too low, so B stays definite.
 */
export function updateDampedBfgs(B: DenseMatrix, s: Float64Array, y: Float64Array): void {
  const Bs = multiplyVector(B, s), expected = dot(s, Bs), found = dot(s, y);
  if (!(expected > 0 && Number.isFinite(expected + found))) return;
  const share = found >= 0.2 * expected ? 1 : 0.8 * expected / (expected - found);
  const curvature = share * found + (1 - share) * expected;
  const added = y.map((entry, i) => (share * entry + (1 - share) * Bs[i]) / Math.sqrt(curvature));
  const removed = Bs.map((entry) => entry / Math.sqrt(expected));
  const { data } = B;
  for (let j = 0, p = 0; j < s.length; j++) {
    for (let i = 0; i < s.length; i++) data[p++] += added[i] * added[j] - removed[i] * removed[j];
  }
}
