import { InputError, short } from "../../core/mod.ts";
import {
  checkedVector,
  DenseMatrix,
  fromColumns,
  meanOf,
  outerProduct,
  scale,
  subtractVectors,
} from "../../linalg/mod.ts";
import {
  blockProducts,
  effectiveSize,
  halves,
  rankRHat,
  type Traces,
  varianceOfMean,
} from "./diagnostics.ts";

/** What some chains say of their distribution, and how far to trust it. */
export interface ChainSummary {
  /** `"not_mixed"` if an R-hat is above 1.01; else `"too_short"` if an effective size is below 400. */
  readonly status: "converged" | "not_mixed" | "too_short";
  /** The mean of all draws. */
  readonly mean: Float64Array;
  /** Their covariance. */
  readonly covariance: DenseMatrix;
  /** The Monte Carlo standard error of each entry of `mean`. */
  readonly meanError: Float64Array;
  /** The Monte Carlo standard error of each entry of `covariance`. */
  readonly covarianceError: DenseMatrix;
  /** The rank-normalized split R-hat of each variable. It tends to 1 as the chains agree. */
  readonly rHat: Float64Array;
  /** For each variable, how many independent draws would give as accurate a mean. */
  readonly effectiveSize: Float64Array;
  /** What the user should know. */
  readonly warnings: readonly string[];
}

export const LEAST_DRAWS = 4;
const LARGEST_R_HAT = 1.01, LEAST_EFFECTIVE_SIZE = 400, LEAST_BLOCKS = 32;

/**
 * The moments of the draws of some chains of equal length, with their Monte Carlo errors, split
 * R-hat and effective sizes (Vehtari, Gelman, Simpson, Carpenter and Bürkner, 2021). A draw may be
 * anything computed from a sample, such as a prediction. It costs O(n²) a draw, for n variables.
 */
export function summarizeChains(
  chains: readonly (readonly (ArrayLike<number> | number)[])[],
): ChainSummary {
  const draws = checkedChains(chains), all = draws.flat(), mean = meanOf(all);
  const centred = draws.map((chain) => chain.map((x) => subtractVectors(x, mean)));
  const deviations = fromColumns(centred.flat()), split = halves(centred);
  const traces = Array.from(mean, (_, i) => split.map((half) => traceOf(half, i)));
  const covariance = scale(outerProduct(deviations, deviations), 1 / (all.length - 1));
  const rHat = Float64Array.from(traces, rankRHat);
  const sizes = Float64Array.from(traces, effectiveSize);
  return {
    ...verdict(rHat, sizes),
    mean,
    covariance,
    meanError: sizes.map((size, i) => size > 0 ? Math.sqrt(covariance.get(i, i) / size) : Infinity),
    covarianceError: covarianceError(traces, all.length / Math.max(...sizes)),
    rHat,
    effectiveSize: sizes,
  };
}

function traceOf(draws: readonly Float64Array[], variable: number): Float64Array {
  return new Float64Array(draws.length).map((_, k) => draws[k][variable]);
}

function checkedChains(
  chains: readonly (readonly (ArrayLike<number> | number)[])[],
): Float64Array[][] {
  if (!(chains?.[0]?.length >= LEAST_DRAWS)) {
    throw new InputError(
      "invalid_argument",
      `chains must be a list of chains, each with at least ${LEAST_DRAWS} draws.`,
    );
  }
  const asVector = (draw: ArrayLike<number> | number) => typeof draw === "number" ? [draw] : draw;
  const { length } = chains[0], size = asVector(chains[0][0])?.length;
  return chains.map((chain, c) => {
    if (chain?.length === length) {
      return Array.from(chain, (x, k) => checkedVector(`chains[${c}][${k}]`, asVector(x), size));
    }
    const message = `Chain ${c} has ${chain?.length} draws, but chain 0 has ${length}.`;
    throw new InputError("shape_mismatch", message);
  });
}

/** `memory` is the number of draws that are worth about one independent draw. */
function covarianceError(traces: readonly Traces[], memory: number): DenseMatrix {
  const errors = new DenseMatrix(traces.length, traces.length);
  const block = Math.ceil(Math.min(memory, traces[0][0].length / LEAST_BLOCKS));
  for (let j = 0; j < traces.length; j++) {
    for (let i = 0; i <= j; i++) {
      const error = Math.sqrt(varianceOfMean(blockProducts(traces[i], traces[j], block)));
      errors.set(i, j, error).set(j, i, error);
    }
  }
  return errors;
}

function verdict(
  rHat: Float64Array,
  sizes: Float64Array,
): Pick<ChainSummary, "status" | "warnings"> {
  const worst = Math.max(...rHat), least = Math.min(...sizes);
  if (!(worst <= LARGEST_R_HAT)) {
    const warning = `The chains have not mixed: variable ${rHat.indexOf(worst)} has an R-hat of ` +
      `${
        short(worst, 4)
      }, above ${LARGEST_R_HAT}, so the moments and their errors are unreliable. ` +
      "Run them for longer; if that does not help, they may be caught in different modes.";
    return { status: "not_mixed", warnings: [warning] };
  }
  if (least >= LEAST_EFFECTIVE_SIZE) return { status: "converged", warnings: [] };
  const warning = `Variable ${sizes.indexOf(least)} has an effective sample size of ` +
    `${short(least)}, and the errors are reliable only from ${LEAST_EFFECTIVE_SIZE}. Draw more.`;
  return { status: "too_short", warnings: [warning] };
}
