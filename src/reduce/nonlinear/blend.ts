// Affine maps, blended by the distance from the points where they hold.
import { DenseMatrix, distance, multiplyVector } from "../../linalg/mod.ts";
import type { VectorTerm } from "../../systems/mod.ts";

/** A function near a point, as a matrix that multiplies (z, u, 1). */
export interface Piece {
  readonly point: Float64Array;
  readonly map: DenseMatrix;
}

interface Share extends Piece {
  readonly distance: number;
  readonly weight: number;
  readonly value: Float64Array;
}

/** The weights are in proportion to exp(−sharpness·dᵢ / min d), and add up to 1. */
export function blend(pieces: readonly Piece[], sharpness: number): VectorTerm {
  const distances = new Float64Array(pieces.length);
  const argument = new Float64Array(pieces[0].map.columns).fill(1);
  const reach = 1 - Math.log(Number.EPSILON) / sharpness;

  /** The pieces whose weight is above rounding, nearest first, and their weighted sum. */
  function mix(z: Float64Array, input: Float64Array): { shares: Share[]; sum: Float64Array } {
    let nearest = Infinity;
    for (let k = 0; k < pieces.length; k++) {
      nearest = Math.min(nearest, distances[k] = distance(z, pieces[k].point));
    }
    argument.set(z);
    argument.set(input, z.length);
    const near = [...pieces.keys()].filter((k) => distances[k] <= reach * nearest)
      .sort((a, b) => distances[a] - distances[b]);
    const weights = near.map((k) => Math.exp(sharpness * (1 - (distances[k] / nearest || 1))));
    const total = weights.reduce((a, b) => a + b, 0);
    const sum = new Float64Array(z.length).fill(total > 0 ? 0 : NaN);
    const shares = near.map((k, place) => {
      const { point, map } = pieces[k], weight = weights[place] / total;
      const value = multiplyVector(map, argument);
      for (let i = 0; i < sum.length; i++) sum[i] += weight * value[i];
      return { point, map, distance: distances[k], weight, value };
    });
    return { shares, sum };
  }

  return {
    evaluate: (z, { input }) => mix(z, input).sum,
    jacobian(z, { input }) {
      const { shares, sum } = mix(z, input), n = z.length, J = new Float64Array(n * n);
      for (const { point, map: { data }, distance: d, weight, value } of shares) {
        const { point: closest, distance: least } = shares[0];
        for (let j = 0; j < n; j++) {
          const ratioSlope = ((z[j] - point[j]) / d - (z[j] - closest[j]) * d / least ** 2) / least;
          const pull = least > 0 ? sharpness * ratioSlope : 0;
          for (let i = 0; i < n; i++) {
            J[i + j * n] += weight * (data[i + j * n] - pull * (value[i] - sum[i]));
          }
        }
      }
      return new DenseMatrix(n, n, J);
    },
  };
}
