import {
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkPositive,
  InputError,
} from "../../core/mod.ts";
import {
  columnVector,
  type DenseMatrix,
  innerProduct,
  multiply,
  scaleDiagonally,
  transpose,
} from "../../linalg/mod.ts";
import { checkAdjoint } from "../linear/adjoint_mismatch.ts";
import { type Estimator, regularizedEstimator, truncatedEstimator } from "../linear/estimator.ts";
import { type LinearMap, type RunCounts, toBlockMap } from "../linear/linear_map.ts";
import { standardForm, type TikhonovPenalty } from "../linear/penalty.ts";
import {
  checkGiven,
  type InversionReport,
  type LinearObservation,
  spectrumWarnings,
  whiten,
  type Whitened,
} from "../linear/problem.ts";
import { leadingSpectrum } from "../linear/spectrum/leading_spectrum.ts";
import type { Spectrum, SpectrumOptions } from "../linear/spectrum/types.ts";
import { truncatedSpectrum } from "../linear/truncated_svd.ts";
import type { Formulation, Predictor } from "./predictor.ts";

/** An observation, and what is to be predicted from it. */
export interface PredictionProblem extends LinearObservation, TikhonovPenalty {
  /** The map from the unknown to the predictions. */
  readonly prediction: LinearMap;
}

/** Options of {@link goalOrientedInference}. */
export interface GoalOrientedOptions extends SpectrumOptions {
  /** Default: `"tikhonov"` with a `weight`, `"truncated-svd"` with a `rank`, else `"gaussian"`. */
  readonly formulation?: Formulation;
  /** Tikhonov's α. Default: 1. */
  readonly weight?: number;
  /** The most singular values that the truncated SVD keeps. Default: all above rounding. */
  readonly rank?: number;
  /** The most coordinates that the predictor has. Default: as many as make it exact. */
  readonly order?: number;
  /** Coordinates whose value is at most this fraction of the largest are dropped. Default: 1e-14. */
  readonly tolerance?: number;
}

/** The result of {@link goalOrientedInference}. */
export interface GoalOrientedInference extends InversionReport {
  /** All that is needed online. */
  readonly predictor: Predictor;
  /**
   * The directions W of the unknown that the coordinates stand for, with WᵀHW = diag(values)⁻¹ for
   * the Hessian H. Their combination gives the right predictions, but is no estimate of the unknown.
   */
  readonly basis: DenseMatrix;
  /** The runs of `prediction`, beside the `runs` of `forward`. */
  readonly predictionRuns: RunCounts;
}

const FORMULATIONS: readonly Formulation[] = ["truncated-svd", "tikhonov", "gaussian"];

/**
 * Prepares, before any data exist, the smallest map from data to predictions that agrees with
 * inverting for the whole unknown and then predicting (Lieberman and Willcox, 2012). With P the
 * prediction map and L·Lᵀ the inverse Hessian, it rests on the SVD P·L = U·Σ·Ψᵀ and the basis
 * W = L·Ψ·Σ^(−1/2). It costs a partial SVD of each map. Online, `predict` costs
 * order × (data + predictions) multiplications, whatever the size of the unknown.
 *
 * @example
 * ```ts
 * import { goalOrientedInference, predict, predictionCovariance } from "@abridge/mor/infer";
 *
 * const { predictor } = await goalOrientedInference({
 *   forward: [[1, 1, 0], [0, 1, 1]],
 *   prediction: [[1, 1, 1]],
 *   noise: 0.01,
 *   prior: 1,
 * });
 * predict(predictor, [0.9, 1.2]);
 * predictionCovariance(predictor);
 * ```
 */
export async function goalOrientedInference(
  problem: PredictionProblem,
  options: GoalOrientedOptions = {},
): Promise<GoalOrientedInference> {
  checkGiven(problem, "forward", "prediction");
  const formulation = checkedFormulation(problem, options), { order } = options;
  const tolerance = checkNonNegative("tolerance", options.tolerance ?? 0);
  if (order !== undefined) checkInteger("order", order, 1);
  const goal = toBlockMap("prediction", problem.prediction, options);
  const whitened = await whiten(problem, options), { map, priorMean, priorData } = whitened;
  if (goal.columns !== map.columns) {
    throw new InputError(
      "shape_mismatch",
      `prediction has ${goal.columns} columns, but forward has ${map.columns}.`,
    );
  }
  const cutoff = { relative: tolerance, accuracy: await checkAdjoint(goal, options) };
  const { estimator, spectrum } = await estimatorFor(formulation, whitened, problem, options);
  const joint = await leadingSpectrum(goal, estimator.inverseHessian, cutoff, {
    ...options,
    maxRank: order,
  });

  const roots = joint.values.map(Math.sqrt), inverseRoots = roots.map((root) => 1 / root);
  const duals = scaleDiagonally(await goal.adjoint(joint.U), { columns: inverseRoots });
  const weights = scaleDiagonally(innerProduct(estimator.directions, duals), {
    rows: estimator.gains,
  });
  const predictor: Predictor = {
    formulation,
    encoder: transpose(whitened.noise.whitening.adjoint(multiply(estimator.U, weights))),
    decoder: scaleDiagonally(joint.U, { columns: roots }),
    values: joint.values,
    priorData,
    priorPrediction: (await goal.apply(columnVector(priorMean))).data,
    error: joint.neglected,
  };
  const settled = joint.status !== "not_converged";
  return {
    predictor,
    basis: scaleDiagonally(joint.directions, { columns: inverseRoots }),
    status: settled ? spectrum.status : joint.status,
    warnings: [
      ...spectrumWarnings(spectrum, "the predictions use only part of the data"),
      ...settled ? [] : ["The predictor's coordinates did not converge. Raise order."],
    ],
    runs: { ...map.runs },
    predictionRuns: { ...goal.runs },
  };
}

function checkedFormulation(problem: PredictionProblem, options: GoalOrientedOptions): Formulation {
  const { weight, rank } = options, { penalty, prior } = problem;
  const usual = weight !== undefined || penalty !== undefined
    ? "tikhonov"
    : rank !== undefined
    ? "truncated-svd"
    : "gaussian";
  const formulation = checkChoice("formulation", options.formulation ?? usual, FORMULATIONS);
  const foreign = {
    "truncated-svd": { weight, penalty, prior },
    tikhonov: { rank },
    gaussian: { weight, penalty, rank },
  }[formulation];
  for (const [name, value] of Object.entries(foreign)) {
    if (value === undefined) continue;
    throw new InputError("ambiguous", `The ${formulation} formulation takes no ${name}.`);
  }
  if (formulation === "gaussian") checkGiven(problem, "noise", "prior");
  if (weight !== undefined) checkPositive("weight", weight);
  return formulation;
}

async function estimatorFor(
  formulation: Formulation,
  whitened: Whitened,
  problem: PredictionProblem,
  options: GoalOrientedOptions,
): Promise<{ estimator: Estimator; spectrum: Spectrum }> {
  if (formulation === "truncated-svd") {
    const spectrum = await truncatedSpectrum(whitened, { rank: options.rank }, options);
    return { spectrum, estimator: truncatedEstimator(spectrum, spectrum.values.length) };
  }
  const { map, accuracy } = whitened, { prior, free } = await standardForm(map, problem);
  const spectrum = await leadingSpectrum(map, prior, { accuracy }, options);
  return { spectrum, estimator: regularizedEstimator(prior, spectrum, options.weight ?? 1, free) };
}
