import { checkpoint, type TaskOptions } from "../../core/mod.ts";
import { minimizeLbfgs, projectOnto } from "../../optimize/mod.ts";
import { randomStream, type SeedOptions } from "../../random/mod.ts";
import { fitKernel, type KernelFit, type KernelProblem } from "./kernel_fit.ts";
import { comparableLikelihood, likelihoodGradient } from "./likelihood.ts";

/** What is left open in a problem. */
export interface Search {
  /** The bounds on each length, which are equal if it is fixed. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The range of each input. */
  readonly ranges: Float64Array;
  readonly fitsNugget: boolean;
  readonly starts: number;
}

/** Long lengths make the matrix singular to rounding. This keeps the likelihood smooth there. */
const LEAST_NUGGET = 1e-12;
const NUGGETS = [1e-6, 1e-3, 0.1], MOST_NUGGET = 100;
/** Lengths to begin with, as shares of the diagonal. The earlier wins a tie. */
const SHARES = [0.5, 1.5, 0.15, 5, 0.05, 0.015];
/** Differences of log-likelihood below this mean nothing. */
const INDIFFERENCE = 1e-3;

/** The problem with the likeliest lengths and nugget. The variables are their logarithms. */
export async function likeliestProblem(
  known: Omit<KernelProblem, "lengths" | "nugget">,
  { lower, upper, ranges, fitsNugget, starts }: Search,
  { signal, onProgress, seed }: TaskOptions & SeedOptions,
): Promise<KernelProblem> {
  const n = ranges.length;
  if (!fitsNugget && lower.every((length, a) => length === upper[a])) {
    return { ...known, lengths: lower, nugget: 0 };
  }
  const variablesOf = (lengths: Float64Array, nugget: number) =>
    Float64Array.of(...lengths.map((length, a) => length / ranges[a]), nugget).map(Math.log);
  const problemAt = (t: Float64Array): KernelProblem => ({
    ...known,
    lengths: projectOnto({ lower, upper }, ranges.map((range, a) => range * Math.exp(t[a]))),
    nugget: Math.exp(t[n]),
  });
  const bounds = {
    lower: variablesOf(lower, LEAST_NUGGET),
    upper: variablesOf(upper, fitsNugget ? MOST_NUGGET : LEAST_NUGGET),
  };
  let last: { t: Float64Array; fit: KernelFit } | undefined;
  const fitAt = (t: Float64Array) => {
    if (!last?.t.every((entry, a) => entry === t[a])) last = { t, fit: fitKernel(problemAt(t)) };
    return last!.fit;
  };
  const objective = (t: Float64Array) => -comparableLikelihood(fitAt(t));
  const gradient = (t: Float64Array) => likelihoodGradient(fitAt(t)).map((slope) => -slope);

  const guesses = SHARES.flatMap((share) =>
    (fitsNugget ? NUGGETS : [LEAST_NUGGET]).map((nugget) =>
      projectOnto(bounds, variablesOf(ranges.map((range) => share * Math.sqrt(n) * range), nugget))
    )
  );
  if (fitAt(guesses[0]).processVariances.every((variance) => variance === 0)) {
    return problemAt(guesses[0]);
  }
  let best = { x: guesses[0], value: Infinity };
  for (const x of guesses) {
    await checkpoint({ signal });
    const value = objective(x);
    if (value < best.value - INDIFFERENCE) best = { x, value };
  }

  const first = best.x, random = randomStream(seed).split("lengths");
  for (let start = 0; start < starts; start++) {
    await checkpoint({ signal, onProgress }, { stage: "likelihood", fraction: start / starts });
    const x0 = projectOnto(bounds, first.map((t) => start === 0 ? t : t + random.normal()));
    const found = await minimizeLbfgs({ objective, gradient, x0, bounds }, {
      signal,
      scale: x0.map(() => 1),
      tolerance: 1e-4,
      maxEvaluations: 40 + 4 * n,
    });
    if (found.value < best.value - INDIFFERENCE) best = found;
  }
  return problemAt(best.x);
}
