// The online half of goal-oriented inference: plain data, and the functions that use it.
import { checkInteger, InputError } from "../../core/mod.ts";
import {
  checkedVector,
  type DenseMatrix,
  outerProduct,
  scaleDiagonally,
  sliceColumns,
  sliceRows,
} from "../../linalg/mod.ts";

/** The estimate whose predictions a {@link Predictor} gives. */
export type Formulation = "truncated-svd" | "tikhonov" | "gaussian";

/** The map prediction = priorPrediction + decoder·encoder·(data − priorData). */
export interface Predictor {
  /** The estimate that it stands for. */
  readonly formulation: Formulation;
  /** From data to the coordinates of the unknown that matter: order × data. */
  readonly encoder: DenseMatrix;
  /** From those coordinates to the predictions: predictions × order. */
  readonly decoder: DenseMatrix;
  /** How much each coordinate matters, largest first, like Hankel singular values. */
  readonly values: Float64Array;
  /** The data that the prior mean would give. */
  readonly priorData: Float64Array;
  /** The prediction of the prior mean. */
  readonly priorPrediction: Float64Array;
  /**
   * The largest value left out. Predictions differ from the full inversion's by at most this times
   * the norm of data − priorData in units of the noise, and a covariance by its square.
   */
  readonly error: number;
}

/** The predictions for some data; for the Gaussian formulation, their mean. */
export function predict(predictor: Predictor, data: ArrayLike<number>): Float64Array {
  const { encoder, decoder, priorData, priorPrediction } = predictor;
  const { rows: order, data: weights } = encoder, count = priorData.length;
  if (data?.length !== count) checkedVector("data", data, count);
  // Allocating vectors as long as the data would cost more than all the arithmetic.
  const prediction = priorPrediction.slice(), outputs = prediction.length;
  for (let k = 0; k < order; k++) {
    let coordinate = 0;
    for (let j = 0; j < count; j++) coordinate += weights[k + j * order] * (data[j] - priorData[j]);
    for (let i = 0; i < outputs; i++) prediction[i] += decoder.data[i + k * outputs] * coordinate;
  }
  for (let j = 0; j < count; j++) if (!Number.isFinite(data[j])) checkedVector("data", data);
  return prediction;
}

/** The posterior covariance of the predictions. It does not depend on the data. */
export function predictionCovariance({ formulation, decoder, values }: Predictor): DenseMatrix {
  if (formulation !== "gaussian") {
    throw new InputError(
      "unsupported",
      `Only the gaussian formulation has a covariance, and this predictor's is ${formulation}.`,
    );
  }
  const root = scaleDiagonally(decoder, { columns: values.map(Math.sqrt) });
  return outerProduct(root, root);
}

/** The predictor with only its leading coordinates, and the `error` of that. */
export function truncatePredictor(predictor: Predictor, order: number): Predictor {
  const { formulation, encoder, decoder, values, priorData, priorPrediction, error } = predictor;
  const kept = Math.min(checkInteger("order", order), values.length);
  return {
    formulation,
    encoder: sliceRows(encoder, 0, kept),
    decoder: sliceColumns(decoder, 0, kept),
    values: values.slice(0, kept),
    priorData,
    priorPrediction,
    error: values[kept] ?? error,
  };
}
