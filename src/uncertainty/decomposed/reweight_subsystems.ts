import {
  checkInteger,
  InputError,
  NumericalError,
  short,
  type TaskOptions,
} from "../../core/mod.ts";
import {
  type Distribution,
  latinHypercube,
  randomStream,
  type SeedOptions,
  sobolDesign,
} from "../../random/mod.ts";
import type { CouplingSurrogateKind } from "./coupling_surrogate.ts";
import { fitParts, otherSystem, succeeded } from "./fitted_parts.ts";
import { weigh } from "./importance_weights.ts";
import type { SubsystemSamples } from "./sample_subsystems.ts";
import { localPoint, surrogateSolver } from "./surrogate_system.ts";
import { checkedDistribution, type DecomposedSystem, layoutOf, placeOf } from "./system.ts";
import { effectiveSize, type WeightedOutput, weightedOutput } from "./weighted_output.ts";

/** Options of {@link reweightSubsystems}. */
export interface ReweightOptions extends TaskOptions, SeedOptions {
  /** New distributions for some inputs. They should be narrower than those that were sampled. */
  readonly inputs?: Readonly<Record<string, Distribution>>;
  /** How what each subsystem sends is predicted. Default: `"auto"`. */
  readonly surrogate?: CouplingSurrogateKind;
  /** The coupled solves on the surrogates. Default: 2048. */
  readonly onlineSamples?: number;
  /** The level of the intervals. Default: 0.95. */
  readonly confidence?: number;
}

/** One subsystem's outputs within the coupled system. */
export interface SubsystemStatistics {
  /** The distribution of each output. */
  readonly outputs: readonly WeightedOutput[];
  /** The weight of each successful sample. They add up to 1. */
  readonly weights: Float64Array;
  /** How many samples of the coupled system would be as good. */
  readonly effectiveSamples: number;
  /** The probability of the states that no successful sample stands for. */
  readonly uncovered: number;
  /** The kind of its coupling surrogate, and that one's error relative to the variation. */
  readonly coupling?: { readonly kind: "linear" | "kriging"; readonly error: number };
}

/** The result of domain-decomposed uncertainty analysis. */
export interface DecomposedStatistics {
  /** The statistics of each subsystem, by name. */
  readonly subsystems: Readonly<Record<string, SubsystemStatistics>>;
  /** The least effective sample size among them. */
  readonly effectiveSamples: number;
  /** The solves of all subsystems that the samples took. */
  readonly solves: number;
  /** `"unreliable"` if the samples miss the target or are too few for it, or a surrogate is poor. */
  readonly status: "reliable" | "unreliable";
  /** Why, and what else the user should know. */
  readonly warnings: readonly string[];
}

const MOST_UNCOVERED = 0.005, FEWEST_EFFECTIVE = 30, LARGEST_COUPLING_ERROR = 0.1;
const MOST_SOBOL_INPUTS = 256;
// With the default margin, a box is about this many standard deviations wide.
const DEVIATIONS_PER_BOX = 9;

function doubtsOf(
  name: string,
  { uncovered, effectiveSamples, coupling }: SubsystemStatistics,
): string[] {
  return [
    uncovered > MOST_UNCOVERED &&
    `The samples of ${name} do not cover ${
        short(100 * uncovered, 2)
      }% of its states, which biases its statistics. ` +
      "Sample again with a larger margin or wider inputs, and see to any failed solves.",
    effectiveSamples < FEWEST_EFFECTIVE &&
    `${name} has only ${
      short(effectiveSamples, 2)
    } effective samples. Take more samples, or fewer modes.`,
    coupling && coupling.error > LARGEST_COUPLING_ERROR &&
    `The ${coupling.kind} surrogate of ${name} is off by ${
      short(100 * coupling.error, 2)
    }% of the variation.`,
  ].filter((doubt) => typeof doubt === "string");
}

/**
 * The online stage of domain-decomposed uncertainty analysis (Liao and Willcox, 2015), which solves
 * no subsystem. It couples surrogates of them, estimates the density of each one's interface values,
 * and gives its offline samples importance weights. It can be repeated for other input distributions.
 */
export async function reweightSubsystems(
  system: DecomposedSystem,
  offline: SubsystemSamples,
  options: ReweightOptions = {},
): Promise<DecomposedStatistics> {
  const layout = layoutOf(system), random = randomStream(options.seed).split("online");
  const count = checkInteger("onlineSamples", options.onlineSamples ?? 2048, 100),
    { confidence = 0.95 } = options;
  if (!(confidence > 0 && confidence < 1)) {
    throw new InputError(
      "invalid_argument",
      `confidence must lie between 0 and 1, but is ${confidence}.`,
    );
  }
  const distributions = [...layout.distributions];
  for (const [name, distribution] of Object.entries(options.inputs ?? {})) {
    distributions[placeOf(name, layout.inputNames, "The option inputs")] = checkedDistribution(
      name,
      distribution,
    );
  }
  const bases = layout.links.map(({ name }) => offline?.interfaces?.[name] ?? otherSystem());
  const lower = bases.flatMap((basis) => basis.lower),
    upper = bases.flatMap((basis) => basis.upper);
  const scales = lower.map((low, j) => (upper[j] - low) / DEVIATIONS_PER_BOX);
  const parts = await fitParts(layout, offline, scales, options);

  const solve = surrogateSolver(
    parts,
    scales,
    Float64Array.from(distributions, (input) => input.quantile(0.5)),
  );
  const design = distributions.length <= MOST_SOBOL_INPUTS ? sobolDesign : latinHypercube;
  const solved = design(distributions, count, { seed: random }).flatMap((u) => {
    const tau = solve(u);
    return tau ? [{ u, tau }] : [];
  });
  const unsolved = `The coupled surrogates have no solution for ${
    count - solved.length
  } of ${count} inputs.`;
  if (solved.length < count / 2) throw new NumericalError("no_convergence", unsolved);
  const doubts = solved.length < (1 - MOST_UNCOVERED) * count ? [unsolved] : [],
    notes = [...offline.warnings];

  const results: [string, SubsystemStatistics][] = [];
  for (const part of parts) {
    const { name, coupling } = part, states = solved.map(({ u, tau }) => localPoint(part, u, tau));
    const stage = { layout, distributions, lower, upper }, good = part.samples.filter(succeeded);
    const { weights, uncovered, blurred } = await weigh(
      stage,
      part,
      states,
      random.split(name),
      options,
    );
    const statistics = {
      outputs: Array.from(
        good[0].outputs,
        (_, i) =>
          weightedOutput(Float64Array.from(good, ({ outputs }) => outputs[i]), weights, confidence),
      ),
      weights,
      effectiveSamples: effectiveSize(weights),
      uncovered,
      coupling: coupling && { kind: coupling.kind, error: coupling.error },
    };
    results.push([name, statistics]);
    doubts.push(...doubtsOf(name, statistics));
    if (blurred) {
      notes.push(
        `What ${name} receives is nearly fixed by its own inputs, and was blurred by 5% of its variation.`,
      );
    }
  }
  return {
    subsystems: Object.fromEntries(results),
    effectiveSamples: Math.min(...results.map(([, { effectiveSamples }]) => effectiveSamples)),
    solves: offline.solves,
    status: doubts.length > 0 ? "unreliable" : "reliable",
    warnings: [...doubts, ...notes],
  };
}
