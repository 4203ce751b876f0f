import { InputError } from "../../core/mod.ts";
import {
  checkedVector,
  cholesky,
  columnVector,
  type DenseMatrix,
  innerProduct,
  inverse,
  multiplyVector,
  subtractVectors,
  symmetricPart,
  transpose,
} from "../../linalg/mod.ts";
import { matrixAction } from "../linear/covariance/explicit.ts";
import { toCovariance } from "../linear/covariance/to_covariance.ts";
import type { BlockAction, Covariance, CovarianceInput } from "../linear/covariance/types.ts";
import { checkedMean, checkGiven } from "../linear/problem.ts";
import type { AffineDynamics } from "./affine_dynamics.ts";

/** The inference of a system's parameters. The prior is always that of the full parameters. */
export interface ParameterProblem {
  /** From {@link affineDynamics}. */
  readonly model: AffineDynamics;
  /** The covariance of the Gaussian prior. A number is a variance. */
  readonly prior: CovarianceInput;
  /** Its mean. A number fills it. Default: 0. */
  readonly priorMean?: number | ArrayLike<number>;
  /** The covariance of the data's noise. Every output error is measured in its units. */
  readonly noise: CovarianceInput;
  /** What was measured: all outputs of one reading, then the next's. */
  readonly data?: ArrayLike<number>;
}

export interface CheckedProblem {
  readonly model: AffineDynamics;
  readonly prior: Covariance;
  readonly mean: Float64Array;
  readonly noise: Covariance;
  readonly data: Float64Array | undefined;
}

export function checkedProblem(problem: ParameterProblem): CheckedProblem {
  checkGiven(problem, "model", "prior", "noise");
  const { model } = problem;
  if (typeof model.simulate !== "function" || typeof model.dataCount !== "number") {
    throw new InputError("invalid_argument", "model must be made by affineDynamics.");
  }
  const size = model.parameterBasis?.rows ?? model.parameterCount;
  const prior = toCovariance(problem.prior, { size, name: "prior" });
  const noise = toCovariance(problem.noise, { size: model.dataCount, name: "noise" });
  // These throw if a covariance is singular, which a search would take for failed evaluations.
  for (const covariance of [prior, noise]) {
    covariance.squaredNorm(new Float64Array(covariance.size).fill(1));
  }
  const data = problem.data && checkedVector("data", problem.data, model.dataCount);
  return { model, prior, mean: checkedMean(problem.priorMean, size), noise, data };
}

export const applied = (act: (X: DenseMatrix) => DenseMatrix, x: ArrayLike<number>): Float64Array =>
  act(columnVector(x)).data;

/** Parameters as centre + root·z, where z is standard normal under the prior. */
export interface WhitenedPrior {
  readonly centre: Float64Array;
  readonly root: BlockAction;
  /** The squared distance, in the prior's norm, from its mean to the centre. */
  readonly offset: number;
}

/** With a basis P, the prior restricted to its span, in its coordinates: the precision is PᵀK⁻¹P. */
export function whitenedPrior({ prior, mean }: CheckedProblem, P?: DenseMatrix): WhitenedPrior {
  if (!P) {
    const root = prior.factor ?? {
      columns: prior.size,
      apply: (Z: DenseMatrix) => prior.multiply(prior.whitening.adjoint(Z)),
      adjoint: (X: DenseMatrix) => prior.whitening.apply(prior.multiply(X)),
    };
    return { centre: mean, root, offset: 0 };
  }
  const weighted = prior.solve(P), precision = cholesky(symmetricPart(innerProduct(P, weighted)));
  const centre = precision.solve(innerProduct(weighted, columnVector(mean))).data;
  const offset = prior.squaredNorm(subtractVectors(multiplyVector(P, centre), mean));
  return { centre, root: matrixAction(transpose(inverse(precision.L))), offset };
}
