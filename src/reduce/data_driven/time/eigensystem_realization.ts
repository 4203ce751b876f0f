import { checkInteger, checkNonNegative, checkPositive, InputError } from "../../../core/mod.ts";
import {
  add,
  checkFinite,
  checkSameShape,
  DenseMatrix,
  eigenvalues,
  innerProduct,
  joinColumns,
  leastSquares,
  type MatrixLike,
  multiply,
  scaleDiagonally,
  sliceColumns,
  sliceRows,
  svd,
  tabulate,
  toDense,
  transpose,
} from "../../../linalg/mod.ts";
import { FirstOrderModel } from "../../../systems/mod.ts";
import { type Poles, upperHalf } from "../poles/modal_form.ts";
import { continuousPole } from "./modal_response.ts";
import type { TimeRegression } from "./regression.ts";

/** Options of {@link eigensystemRealization}. With `order` and `tolerance`, the smaller wins. */
export interface RealizationOptions {
  /** Singular values below this share of the largest are dropped. Default: 1e-10. */
  readonly tolerance?: number;
  /** The most states to keep. */
  readonly order?: number;
  /** The time between samples. Default: 1. */
  readonly sampleTime?: number;
}

/** A discrete-time model from its pulse response. */
export interface Realization {
  /** The model, which is close to balanced if the response has died out. */
  readonly model: FirstOrderModel;
  /** The singular values of the Hankel matrix, largest first. A gap shows the order. */
  readonly values: Float64Array;
}

const MOST_HANKEL_ROWS = 300, MOST_HANKEL_COLUMNS = 3000, MOST_LAGS = 60;

/** The SVD of the Hankel matrix of C·B, C·A·B, …, from which a model of any order can be cut. */
export function hankelRealization(blocks: readonly DenseMatrix[]) {
  const { rows: p, columns: m } = blocks[0], count = blocks.length;
  const high = Math.min(
    Math.ceil(MOST_HANKEL_ROWS / p),
    Math.max(Math.round(count * m / (m + p)), 1),
    count - 1,
  );
  const wide = Math.min(Math.ceil(MOST_HANKEL_COLUMNS / m), count - high);
  const hankel = (shift: number) =>
    tabulate(
      high * p,
      wide * m,
      (i, j) => blocks[Math.floor(i / p) + Math.floor(j / m) + shift].get(i % p, j % m),
    );
  const { U, values, V } = svd(hankel(0)), next = multiply(innerProduct(U, hankel(1)), V);
  const matrices = (most: number, tolerance: number) => {
    const kept = values.filter((value, k) => k < most && value > tolerance * values[0]);
    const roots = kept.map(Math.sqrt), inverses = roots.map((root) => 1 / root);
    const leading = (X: DenseMatrix, rows: number) =>
      sliceColumns(sliceRows(X, 0, rows), 0, kept.length);
    return {
      A: scaleDiagonally(leading(next, kept.length), { rows: inverses, columns: inverses }),
      B: transpose(scaleDiagonally(leading(V, m), { columns: roots })),
      C: scaleDiagonally(leading(U, p), { columns: roots }),
    };
  };
  const poles = (order: number, step: number): Poles =>
    upperHalf(eigenvalues(matrices(order, 1e-15).A)).map((z) => continuousPole(z, step));
  return { values, matrices, poles };
}

/** C·B, C·A·B, … of a long autoregression of the outputs on their past and on the inputs. */
function estimatedPulseResponse({ targets, inputs }: TimeRegression): DenseMatrix[] {
  const { rows: count, columns: p } = targets, m = inputs.columns, width = p + m;
  const lags = Math.max(1, Math.min(MOST_LAGS, Math.floor(count / (3 * width + 1))));
  const both = joinColumns([targets, inputs]);
  const past = Array.from({ length: lags }, (_, k) => sliceRows(both, lags - k - 1, count - k - 1));
  const regressors = joinColumns([
    ...past,
    sliceRows(inputs, lags),
    tabulate(count - lags, 1, () => 1),
  ]);
  const gains = transpose(leastSquares(regressors, sliceRows(targets, lags)));
  const gain = (start: number, size: number) => sliceColumns(gains, start, start + size);
  const feedback = past.map((_, k) => gain(k * width, p)), response = [gain(lags * width, m)];
  for (let k = 1; k <= 4 * lags + 2; k++) {
    response.push(
      feedback.slice(0, k).reduce(
        (sum, factor, lag) => add(sum, multiply(factor, response[k - 1 - lag])),
        k <= lags ? gain((k - 1) * width + p, m) : new DenseMatrix(p, m),
      ),
    );
  }
  return response.slice(1);
}

/** The poles of the realization of each order, for an experiment with any inputs. */
export function realizationPoles(problem: TimeRegression): (order: number) => Poles {
  const { targets, inputs, series: { step } } = problem;
  const { poles } = hankelRealization(
    inputs.columns > 0
      ? estimatedPulseResponse(problem)
      : Array.from({ length: targets.rows }, (_, k) => transpose(sliceRows(targets, k, k + 1))),
  );
  return (order) => poles(order, step);
}

/**
 * The eigensystem realization algorithm (Juang and Pappa, 1985): a discrete-time model from its
 * response to a unit pulse, D, C·B, C·A·B, …, by one SVD of their Hankel matrix. That has about 300
 * rows and 3000 columns at most, so later samples are not used. The model is exact if the order is
 * that of the data. For other inputs, or a model in continuous time, use `fit`.
 */
export function eigensystemRealization(
  pulseResponse: ArrayLike<MatrixLike | number>,
  options: RealizationOptions = {},
): Realization {
  const tolerance = checkNonNegative("tolerance", options.tolerance ?? 1e-10);
  const most = options.order === undefined ? Infinity : checkInteger("order", options.order, 1);
  const sampleTime = checkPositive("sampleTime", options.sampleTime ?? 1);
  const samples = Array.from(pulseResponse, (h) => toDense(typeof h === "number" ? [[h]] : h));
  if (samples.length < 3) {
    const problem = `The pulse response needs at least 3 samples, but has ${samples.length}.`;
    throw new InputError("invalid_argument", problem);
  }
  samples.forEach((sample, k) => {
    checkSameShape(`Sample ${k}`, sample, "sample 0", samples[0]);
    checkFinite(`Sample ${k}`, sample);
  });
  const { values, matrices } = hankelRealization(samples.slice(1));
  return {
    model: new FirstOrderModel({ ...matrices(most, tolerance), D: samples[0], sampleTime }),
    values,
  };
}
