// Fits one output as Σ factorⱼ·cheapⱼ + a Taylor series, with the prior that is likeliest.
import { hasCode } from "../../core/mod.ts";
import {
  addVectors,
  cholesky,
  columnOf,
  type DenseMatrix,
  diagonalOf,
  fromColumns,
  maxNorm,
  scaleVector,
  solveTriangular,
} from "../../linalg/mod.ts";
import type { ScalarTerm } from "./local_model.ts";
import { regressFactors } from "./regress_factors.ts";
import type { TaylorKernel, TaylorPrior } from "./taylor_kernel.ts";

/** The decimal logarithms of a {@link TaylorPrior}, in units that outlast the region. */
export type Exponents = Readonly<Record<keyof TaylorPrior, number>>;

/** Where the search for a prior starts. */
export const SMOOTH: Exponents = { roughness: 0, separable: 0, noise: -Infinity };

/** One output's data. */
export interface TaylorProblem {
  readonly kernel: TaylorKernel;
  /** The changes of the costly function at the kernel's steps. */
  readonly costly: Float64Array;
  /** Those of each cheap model, times the factor that it would have on its own. */
  readonly cheap: readonly Float64Array[];
  /** The region's radius, over the distance within which the function is taken to be simple. */
  readonly zoom: number;
  /** The most that the noise's deviation can be, if that has been measured. */
  readonly noiseCeiling?: number;
}

/** The likeliest explanation of one output. */
export interface TaylorFit {
  readonly series: ScalarTerm;
  /** The matrix Q of its quadratic term sᵀQs. */
  quadraticTerm(): DenseMatrix;
  readonly factors: Float64Array;
  /** The standard deviation of the noise. */
  readonly noise: number;
  readonly exponents: Exponents;
}

interface Candidate extends Omit<TaylorFit, "series" | "quadraticTerm"> {
  readonly score: number;
  /** The covariance's inverse times the contrasts that the cheap models leave. */
  solve(): Float64Array;
}

/** The log-likelihood that noise must gain to be believed, before it has been measured. */
const EVIDENCE_FOR_NOISE = 6;
const FEWEST_CONTRASTS_FOR_NOISE = 4;
const STRIDE = 0.7, MOST_STRIDES = 6;

/** Searches from `start`, the last region's result. Gives nothing if no prior can be factored. */
export function fitTaylor(problem: TaylorProblem, start: Exponents): TaylorFit | undefined {
  const { kernel, costly, cheap, zoom } = problem;
  const best = kernel.freedom === 0 ? unfitted(problem, start) : search(problem, start);
  if (!best) return undefined;
  const rest = cheap.reduce((sum, each, j) => addVectors(sum, each, -best.factors[j]), costly);
  const prior = priorOf(best.exponents, zoom), solved = best.solve();
  const quadraticTerm = () => kernel.quadraticTerm(prior, solved);
  const series = kernel.mean(prior, rest, solved);
  return series && { ...best, series, quadraticTerm };
}

function unfitted({ cheap }: TaylorProblem, exponents: Exponents): Candidate {
  const factors = new Float64Array(cheap.length).fill(1 / cheap.length);
  return { factors, noise: 0, exponents, score: 0, solve: () => new Float64Array(0) };
}

function priorOf({ roughness, separable, noise }: Exponents, zoom: number): TaylorPrior {
  return {
    roughness: 10 ** roughness * zoom ** 2,
    separable: 10 ** separable,
    noise: 10 ** noise / zoom ** 4,
  };
}

function search(problem: TaylorProblem, start: Exponents): Candidate | undefined {
  const { kernel, costly, cheap, zoom, noiseCeiling } = problem;
  const unit = maxNorm(costly) || 1;
  const contrasts = fromColumns(
    [costly, ...cheap].map((v) => kernel.contrastsOf(scaleVector(v, 1 / unit))),
  );
  let best: Candidate | undefined;
  const improves = (change: Partial<Exponents>): boolean => {
    const trial = candidate(problem, contrasts, unit, { ...best?.exponents ?? start, ...change });
    if (!trial || best && trial.score <= best.score) return false;
    best = trial;
    return true;
  };
  const climb = (name: keyof Exponents, stride: number): void => {
    for (const signed of [stride, -stride]) {
      let taken = 0;
      while (taken < MOST_STRIDES && improves({ [name]: best!.exponents[name] + signed })) taken++;
      if (taken > 0) return;
    }
  };
  if (!improves({}) && !improves({ noise: -Infinity }) && !improves(SMOOTH)) return undefined;
  climb("roughness", STRIDE);
  climb("separable", STRIDE);
  const negligible = noiseCeiling !== undefined &&
    columnOf(contrasts, 0).every((contrast) => noiseCeiling <= 0.01 * unit * Math.abs(contrast));
  if (kernel.freedom < FEWEST_CONTRASTS_FOR_NOISE || negligible && start.noise === -Infinity) {
    return best;
  }
  const visible = 4 * Math.log10(zoom);
  if (best!.exponents.noise > -Infinity) improves({ noise: -Infinity });
  else {
    // Roughness may have been standing in for the noise.
    const smoother = Math.min(best!.exponents.roughness, 0) - STRIDE;
    const least = visible - 4, most = Math.max(visible, -2);
    for (const share of [0, 1, 2, 3]) {
      improves({ roughness: smoother, separable: 0, noise: least + (most - least) * share / 3 });
    }
  }
  if (best!.exponents.noise > -Infinity) climb("noise", 1);
  return best;
}

function candidate(
  { kernel, zoom, noiseCeiling }: TaylorProblem,
  contrasts: DenseMatrix,
  unit: number,
  exponents: Exponents,
): Candidate | undefined {
  const prior = priorOf(exponents, zoom);
  try {
    const { L } = cholesky(kernel.covariance(prior));
    const fit = regressFactors(solveTriangular(L, contrasts, { triangle: "lower" }));
    const noise = unit * Math.sqrt(fit.variance * prior.noise);
    const doubt = prior.noise > 0 && noiseCeiling === undefined ? EVIDENCE_FOR_NOISE : 0;
    const oddness = 0.1 * exponents.roughness ** 2 + 0.2 * exponents.separable ** 2;
    const score = fit.logLikelihood - sumOfLogs(L) - doubt - oddness;
    if (!Number.isFinite(score) || noise > (noiseCeiling ?? Infinity)) return undefined;
    const solve = () => {
      const backward = { triangle: "lower", operation: "transpose" } as const;
      return scaleVector(solveTriangular(L, fromColumns([fit.residual]), backward).data, unit);
    };
    return { factors: fit.factors, noise, exponents, score, solve };
  } catch (error) {
    if (hasCode(error, "not_positive_definite") || hasCode(error, "not_finite")) return undefined;
    throw error;
  }
}

const sumOfLogs = (L: DenseMatrix) =>
  diagonalOf(L).reduce((sum, pivot) => sum + Math.log(pivot), 0);
