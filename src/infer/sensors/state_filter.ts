// A square-root Kalman filter without model noise. The present state and the initial one are both
// linear in one standard normal vector, so that each reading updates both.
import {
  add,
  addVectors,
  columnVector,
  type DenseMatrix,
  innerProduct,
  multiply,
  subtract,
  transpose,
} from "../../linalg/mod.ts";
import { rowSquares } from "../linear/blocks.ts";
import type { Covariance } from "../linear/covariance/types.ts";
import { gaussianPosterior } from "../linear/gaussian_posterior.ts";
import type { BlockMap } from "../linear/linear_map.ts";
import type { SpectrumOptions } from "../linear/spectrum/types.ts";
import { splitPrior } from "./design.ts";
import { sweep } from "./dynamics.ts";

/** The Gaussian mean + root·z. */
interface Belief {
  readonly mean: DenseMatrix;
  readonly root: DenseMatrix;
}

export interface Filter {
  /** In the coordinates that are stepped. */
  readonly present: Belief;
  /** In full coordinates. */
  readonly initial: Belief;
  /** The variances of the initial state that the basis cannot see, and so no reading lowers. */
  readonly unseen: Float64Array;
}

export async function startFilter(
  prior: Covariance,
  priorMean: Float64Array,
  basis: DenseMatrix | undefined,
  options: SpectrumOptions,
): Promise<Filter> {
  const { root, lift } = await splitPrior(prior, basis, options), mean = columnVector(priorMean);
  return {
    present: { mean: basis ? innerProduct(basis, mean) : mean, root },
    initial: { mean, root: lift },
    unseen: addVectors(prior.variances(), rowSquares(lift), -1).map((rest) => Math.max(rest, 0)),
  };
}

/** The filter after readings = Bᵀ·state + standard noise. */
export async function assimilate(
  filter: Filter,
  B: DenseMatrix,
  readings: Float64Array,
): Promise<Filter> {
  const { present, initial } = filter;
  const { data } = subtract(columnVector(readings), innerProduct(B, present.mean));
  const problem = { forward: innerProduct(B, present.root), data, noise: 1, prior: 1 };
  const z = await gaussianPosterior(problem, { method: "direct", tolerance: 0 });
  const updated = ({ mean, root }: Belief) => ({
    mean: add(mean, multiply(root, columnVector(z.mean))),
    root: transpose(z.covariance.factor!.adjoint(transpose(root))),
  });
  return { ...filter, present: updated(present), initial: updated(initial) };
}

export async function advance(filter: Filter, step: BlockMap, steps: number): Promise<Filter> {
  const later = async (X: DenseMatrix) =>
    (await sweep(step.apply, X, Int32Array.of(steps), (state) => state))[0];
  const { mean, root } = filter.present;
  return { ...filter, present: { mean: await later(mean), root: await later(root) } };
}
