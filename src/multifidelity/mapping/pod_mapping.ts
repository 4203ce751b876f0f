import { checkInteger, InputError } from "../../core/mod.ts";
import {
  addVectors,
  checkedVector,
  fromColumns,
  gappyPod,
  multiplyVector,
  pod,
  subtractVectors,
} from "../../linalg/mod.ts";

/** Options of {@link podMapping}. */
export interface PodMappingOptions {
  /** The modes to keep. Default: all, but no more than a design in `from` has entries. */
  readonly order?: number;
  /** Whether to subtract the mean pair first, which a map with an offset needs. Default: true. */
  readonly center?: boolean;
}

/**
 * An affine map between two descriptions of a design, learnt from pairs that describe the same one
 * (Robinson, Willcox, Eldred and Haimes, 2006). With Φ the POD basis of the stacked pairs, it is
 * x ↦ Φ_to·Φ_from⁺·x: the gappy POD of a pair whose other half is missing. Swapping the arguments
 * gives the reverse map. Scale the variables alike, since the POD weighs them by their size.
 *
 * @param from The designs in the costly model's variables.
 * @param to The same designs in the cheap model's.
 */
export function podMapping(
  from: readonly ArrayLike<number>[],
  to: readonly ArrayLike<number>[],
  { order, center = true }: PodMappingOptions = {},
): (x: ArrayLike<number>) => Float64Array {
  if (!(from?.length > 0 && from[0].length > 0 && from.length === to?.length && to[0].length > 0)) {
    const message = "from and to must hold equally many designs, and neither may be empty.";
    throw new InputError("shape_mismatch", message);
  }
  const n = from[0].length, m = to[0].length;
  const pairs = from.map((x, k) =>
    Float64Array.of(...checkedVector(`from[${k}]`, x, n), ...checkedVector(`to[${k}]`, to[k], m))
  );
  const mean = pairs.reduce<Float64Array>(
    (sum, pair) => addVectors(sum, pair, center ? 1 / pairs.length : 0),
    new Float64Array(n + m),
  );
  const { basis } = pod(fromColumns(pairs.map((pair) => subtractVectors(pair, mean))), {
    order: checkInteger("order", order ?? n, 1),
    tolerance: 1e-12,
  });
  if (basis.columns === 0) throw new InputError("invalid_argument", "The pairs are all the same.");
  const gaps = new Float64Array(n + m).fill(NaN, n);
  const matrix = fromColumns(
    Array.from({ length: n }, (_, i) => gappyPod(basis, gaps.with(i, 1)).subarray(n)),
  );
  return (x) => {
    const offset = subtractVectors(checkedVector("The design", x, n), mean.subarray(0, n));
    return addVectors(mean.subarray(n), multiplyVector(matrix, offset));
  };
}
