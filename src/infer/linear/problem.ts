import { InputError } from "../../core/mod.ts";
import {
  checkedVector,
  columnVector,
  type DenseMatrix,
  subtractVectors,
} from "../../linalg/mod.ts";
import { checkAdjoint } from "./adjoint_mismatch.ts";
import { toCovariance } from "./covariance/to_covariance.ts";
import type { Covariance, CovarianceInput } from "./covariance/types.ts";
import { type BlockMap, type LinearMap, type RunCounts, toBlockMap } from "./linear_map.ts";
import type { InversionStatus, Spectrum, SpectrumOptions } from "./spectrum/types.ts";

/** How data come about: data = forward·x + noise. */
export interface LinearObservation {
  /** The map G from the unknown x to the data. */
  readonly forward: LinearMap;
  /** The covariance of the noise. It weights the misfit. Default: 1. */
  readonly noise?: CovarianceInput;
  /** The x₀ that is assumed where the data say nothing. A number fills it. Default: 0. */
  readonly priorMean?: number | ArrayLike<number>;
}

/** An observation with its data. */
export interface LinearInverseProblem extends LinearObservation {
  /** What was measured. */
  readonly data: ArrayLike<number>;
}

/** What every linear inversion says about itself. */
export interface InversionReport {
  /** Whether it achieved what was asked. */
  readonly status: InversionStatus;
  /** What the status means for the result. */
  readonly warnings: readonly string[];
  /** What it cost. */
  readonly runs: RunCounts;
}

/** An observation in units where the noise is standard. */
export interface Whitened {
  /** W·G, where WᵀW is the noise's inverse covariance. */
  readonly map: BlockMap;
  readonly noise: Covariance;
  readonly priorMean: Float64Array;
  /** G·x₀, not whitened. */
  readonly priorData: Float64Array;
  /** The relative size below which singular values are errors of the map's solver. */
  readonly accuracy: number;
}

export function checkedMean(mean: number | ArrayLike<number> = 0, size: number): Float64Array {
  const entries = typeof mean === "number" ? new Float64Array(size).fill(mean) : mean;
  return checkedVector("priorMean", entries, size);
}

/** Refuses a problem that lacks one of these fields. */
export function checkGiven<T extends object>(problem: T, ...fields: (keyof T & string)[]): void {
  const missing = fields.filter((field) => (problem?.[field] ?? undefined) === undefined);
  if (missing.length === 0) return;
  throw new InputError("invalid_argument", `The problem lacks ${missing.join(" and ")}.`);
}

/** Checks the observation, and the length of its data if it has any, before any costly run. */
export async function whiten(
  problem: LinearObservation & { readonly data?: ArrayLike<number> },
  options: SpectrumOptions,
): Promise<Whitened> {
  checkGiven(problem, "forward");
  const G = toBlockMap("forward", problem.forward, options);
  if (problem.data !== undefined) checkedVector("data", problem.data, G.rows);
  const noise = toCovariance(problem.noise ?? 1, { size: G.rows, name: "noise" });
  const priorMean = checkedMean(problem.priorMean, G.columns);
  const accuracy = await checkAdjoint(G, options), { whitening } = noise;
  const priorData = priorMean.some((entry) => entry !== 0)
    ? (await G.apply(columnVector(priorMean))).data
    : new Float64Array(G.rows);
  const map: BlockMap = {
    ...G,
    apply: async (X) => whitening.apply(await G.apply(X)),
    adjoint: (Y) => G.adjoint(whitening.adjoint(Y)),
  };
  return { map, noise, priorMean, priorData, accuracy };
}

/** W·(data − G·x₀), as a column. */
export function whitenedData({ noise, priorData }: Whitened, data: ArrayLike<number>): DenseMatrix {
  const checked = checkedVector("data", data, priorData.length);
  return noise.whitening.apply(columnVector(subtractVectors(checked, priorData)));
}

/** Says what was left out, and with `consequence` what that means for the caller's result. */
export function spectrumWarnings(spectrum: Spectrum, consequence: string): string[] {
  const { status, values: { length }, neglected } = spectrum;
  if (status === "converged") return [];
  const cause = status === "max_rank"
    ? `Only ${length} directions were kept, and the next singular value is ` +
      neglected.toPrecision(2)
    : `The leading ${length} directions did not converge`;
  return [`${cause}, so ${consequence}. Raise maxRank.`];
}
