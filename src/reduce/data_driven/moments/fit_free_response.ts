import {
  checkChoice,
  checkInteger,
  checkpoint,
  InputError,
  type TaskOptions,
} from "../../../core/mod.ts";
import {
  type Complex,
  complex,
  type DenseMatrix,
  frobeniusNorm,
  largestEntry,
  multiply,
  scale,
  scaleDiagonally,
  sliceColumns,
  subtract,
  transpose,
} from "../../../linalg/mod.ts";
import { orderOf, type Poles, stateMatrix, unitInput } from "../poles/modal_form.ts";
import { weightingFor } from "../poles/noise.ts";
import { fitResidues } from "../poles/pole_fit.ts";
import { spreadOver } from "../poles/regression.ts";
import { admitted, vectorFitting } from "../poles/vector_fitting.ts";
import type { Series } from "../time/data.ts";
import { hankelRealization } from "../time/eigensystem_realization.ts";
import { TimeRegression } from "../time/regression.ts";
import { ExponentialSum } from "./exponential_sum.ts";
import { normOf } from "./linear_fit.ts";
import { checkedRecord, checkSingle, type OutputRecord } from "./record.ts";
import { refineLikelihood, refinePolyhedral, refineSquares } from "./refine_exponentials.ts";

/**
 * What a fit minimizes: a norm of the errors, or the sum of a smooth function of each that is least
 * at 0. The negative logarithm of the errors' density gives the maximum likelihood.
 */
export type Loss = "l2" | "l1" | "linf" | ((error: number) => number);

/** Options of {@link fitFreeResponse}. */
export interface FreeResponseOptions extends TaskOptions {
  /** The number of states. */
  readonly order: number;
  /** Default: `"l2"`, which alone takes several responses. */
  readonly loss?: Loss;
  /** Whether every mode must decay. Default: true. */
  readonly stable?: boolean;
  /** The most steps that move the poles. With 0, those of the Hankel matrix are kept. Default: 100. */
  readonly maxIterations?: number;
}

/** Responses as H·exp(F·t)·χ. */
export interface FreeResponseFit {
  /** Real and block diagonal. */
  readonly F: DenseMatrix;
  /** 1 for the first state of each block, and 0 for the second. */
  readonly H: Float64Array;
  /** χ, with a column for each response. */
  readonly initialStates: DenseMatrix;
  /** The loss that was reached. */
  readonly loss: number;
  /** The relative ℓ2 error, over all responses. */
  readonly error: number;
  /** For even times: the singular values of the responses' Hankel matrix. A gap shows their order. */
  readonly values?: Float64Array;
  /** `"converged"` means a local minimum: the problem is not convex in F. */
  readonly status: "converged" | "max_iterations";
}

/** Exactly `order` states, with real poles for those that the data gave no use for. */
function completed(poles: Poles, order: number, { times }: Series): Complex[] {
  const rate = 1 / (times.at(-1)! - times[0]);
  const spare = spreadOver([3 * rate, times.length * rate], order - orderOf(poles));
  return [...poles, ...spare.map((decay) => complex(-decay))];
}

/** Where to search from: the poles of the Hankel matrix, and those of vector fitting. */
async function startingPoles(
  series: Series,
  order: number,
  stable: boolean,
  search: boolean,
  task: TaskOptions,
) {
  const problem = new TimeRegression(series, {
    hold: "linear",
    initialState: true,
    offsets: false,
    stable,
  });
  const { outputs, step } = series;
  const hankel = step > 0
    ? hankelRealization(
      Array.from(series.times, (_, k) => transpose(sliceColumns(outputs, k, k + 1))),
    )
    : undefined;
  const starts = hankel ? [admitted(problem, hankel.poles(order, step))] : [];
  if (search || !hankel) {
    const find = vectorFitting(problem, task);
    let fit = fitResidues(problem, [], weightingFor(problem));
    for (const size of [order >> 2, order >> 1, order]) {
      fit = await find(size, fit, weightingFor(problem, fit.residual));
    }
    starts.push(fit.poles);
  }
  return { starts: starts.map((poles) => completed(poles, order, series)), values: hankel?.values };
}

function lossOf(loss: Loss, errors: DenseMatrix): number {
  if (typeof loss === "function") return errors.data.reduce((sum, error) => sum + loss(error), 0);
  return loss === "l2" ? frobeniusNorm(errors) : normOf(loss, errors.data);
}

/**
 * Fits free responses, the rows of `outputs`, by H·exp(F·t)·χ with one F and H (Scarciotti, Jiang and
 * Astolfi, 2019). Poles from the Hankel matrix and from vector fitting are refined by variable
 * projection, and then under the loss: by linear programs for ℓ1 and ℓ∞. With a response from each
 * unit initial state of a plant, half the squared ℓ2 loss is that paper's H2 criterion.
 */
export async function fitFreeResponse(
  record: OutputRecord,
  options: FreeResponseOptions,
): Promise<FreeResponseFit> {
  const series = checkedRecord(record), { times, outputs } = series;
  const { loss = "l2", stable = true, signal } = options ?? {};
  const order = checkInteger("order", options?.order, 1, times.length >> 1);
  const maxIterations = checkInteger("maxIterations", options.maxIterations ?? 100);
  if (typeof loss !== "function") checkChoice("loss", loss, ["l2", "l1", "linf"]);
  if (loss !== "l2") checkSingle("responses", outputs.rows);
  const unit = largestEntry(outputs);
  if (unit === 0) throw new InputError("invalid_argument", "The response is zero throughout.");

  const { starts, values } = await startingPoles(series, order, stable, maxIterations > 0, {
    signal,
  });
  const targets = scale(transpose(outputs), 1 / unit), fits: FreeResponseFit[] = [];
  for (const [k, start] of starts.entries()) {
    await checkpoint(options, { stage: "refining the poles", fraction: k / starts.length });
    const sum = new ExponentialSum(times, start, stable),
      search = { sum, targets, maxIterations, signal };
    const squares = await refineSquares(search);
    const { x, amplitudes, converged } = loss === "l2"
      ? squares
      : typeof loss === "function"
      ? await refineLikelihood(search, squares, (error) => loss(error * unit))
      : await refinePolyhedral(search, squares, loss);
    const poles = sum.poles(x), H = Float64Array.from(unitInput(poles));
    const errors = scale(subtract(targets, multiply(sum.basis(x), amplitudes)), unit);
    fits.push({
      F: stateMatrix(poles),
      H,
      // H·exp(F·t) holds the cosines, and the sines with a minus sign.
      initialStates: scaleDiagonally(amplitudes, { rows: H.map((h) => h ? unit : -unit) }),
      loss: lossOf(loss, errors),
      error: frobeniusNorm(errors) / frobeniusNorm(outputs),
      values,
      status: converged ? "converged" : "max_iterations",
    });
  }
  return fits.reduce((best, next) => next.loss < best.loss ? next : best);
}
