import {
  checkInteger,
  checkpoint,
  type ExecutorOptions,
  InputError,
  NumericalError,
} from "../../../core/mod.ts";
import { checkedVector, type DenseMatrix, meanOf } from "../../../linalg/mod.ts";
import { type Distribution, randomDesign, type SeedOptions } from "../../../random/mod.ts";
import {
  parameterSimulations,
  parameterSweep,
  type ParameterValues,
  ParametricModel,
  type SimulateOptions,
} from "../../../systems/mod.ts";
import { checkedPoints } from "../sampling/checks.ts";
import { describeInstability, unstablePoints } from "../sampling/stability.ts";

/** Options of {@link parametricMonteCarlo}. Give either `distributions` or `points`. */
export interface ParametricMonteCarloOptions extends ExecutorOptions, SeedOptions {
  /** Independent distributions, by name or in the parameters' order. */
  readonly distributions?: Readonly<Record<string, Distribution>> | readonly Distribution[];
  /** The number of draws from them. Default: 1000. */
  readonly count?: number;
  /** Draws of your own, such as correlated ones or those of another run. */
  readonly points?: readonly ParameterValues[];
  /** The run of a dynamic model. An input that is a function keeps the work in this process. */
  readonly simulation?: Omit<SimulateOptions, "signal" | "onProgress" | "states">;
  /**
   * What is gathered from a draw's outputs: outputs × times, or outputs × inputs of a steady model.
   * It runs in this process. Default: all entries, column after column.
   */
  readonly quantity?: (outputs: DenseMatrix, point: Float64Array) => number | ArrayLike<number>;
  /** Whether to compute each draw's poles. Default: for a dynamic model of order up to 200. */
  readonly checkStability?: boolean;
}

/** The statistics of some quantities. Every draw counts in them, whatever the warnings say of it. */
export interface ParametricMonteCarlo {
  /** The draws. */
  readonly points: readonly Float64Array[];
  /** The quantities at each. */
  readonly values: readonly Float64Array[];
  /** Their means. */
  readonly mean: Float64Array;
  /** Their unbiased variances. */
  readonly variance: Float64Array;
  /** The standard error of each mean from sampling. The model's own error comes on top. */
  readonly standardError: Float64Array;
  /** The number of draws outside the model's box, where it was not trained. */
  readonly outside: number;
  /** The number of draws at which the model is unstable, if that was checked. */
  readonly unstable: number | undefined;
  /** What the caller should know. */
  readonly warnings: readonly string[];
}

const LARGEST_CHECKED_ORDER = 200;
// The responses of only this many draws are held at once.
const DRAWS_AT_A_TIME = 1024;

function drawsOf(model: ParametricModel, options: ParametricMonteCarloOptions): Float64Array[] {
  const { distributions, points, seed } = options, { names } = model.space;
  if (!distributions === !points) {
    throw new InputError("invalid_argument", "Give either distributions or points.");
  }
  if (points) {
    const checked = checkedPoints(model, points, { extrapolate: true });
    checkInteger("The number of points", checked.length, 2);
    return checked;
  }
  const byName = distributions as Readonly<Record<string, Distribution>>;
  const list = Array.isArray(distributions) ? distributions : names.map((name) => byName[name]);
  if (Object.keys(byName).length !== names.length || list.includes(undefined)) {
    throw new InputError(
      "shape_mismatch",
      `distributions must have one for each of ${names.join(", ")}, and no others.`,
    );
  }
  return randomDesign(list, checkInteger("count", options.count ?? 1000, 2), { seed });
}

async function responsesAt(
  model: ParametricModel,
  points: readonly Float64Array[],
  { simulation, executor, signal }: ParametricMonteCarloOptions,
): Promise<readonly { outputs: DenseMatrix; status?: string }[]> {
  const task = { executor, signal, extrapolate: true };
  if (simulation) return await parameterSimulations(model, points, { ...simulation, ...task });
  return (await parameterSweep(model, points, task)).map(([H]) => ({ outputs: H.real() }));
}

/**
 * Monte Carlo through a parametric model, as a rule a reduced one. Each draw is a simulation, or a
 * solve of a steady model, on the executor. Draws outside the model's box are extrapolated and
 * counted. The same seed gives the same draws for another model, and on any executor.
 */
export async function parametricMonteCarlo(
  model: ParametricModel,
  options: ParametricMonteCarloOptions,
): Promise<ParametricMonteCarlo> {
  if (!(model instanceof ParametricModel) || !model.real) {
    throw new InputError("unsupported", "parametricMonteCarlo needs a real parametric model.");
  }
  const dynamic = model.kind !== "steady", points = drawsOf(model, options ?? {});
  if (dynamic && !options.simulation?.times && !options.simulation?.duration) {
    throw new InputError(
      "missing_variable",
      "A dynamic model needs simulation.times or .duration.",
    );
  }
  const { quantity = ({ data }) => data, checkStability = model.order <= LARGEST_CHECKED_ORDER } =
    options;
  const values: Float64Array[] = [];
  const risky = dynamic && checkStability
    ? await unstablePoints(model, points, options)
    : undefined;
  const explain = (cause: unknown): never => {
    if (!(cause instanceof NumericalError && risky?.length)) throw cause;
    const where = describeInstability(model, risky, points.length);
    throw new NumericalError("unstable", `A draw could not be simulated. ${where}`, { cause });
  };
  let inaccurate = 0;
  while (values.length < points.length) {
    const batch = points.slice(values.length, values.length + DRAWS_AT_A_TIME);
    const responses = await responsesAt(model, batch, options).catch(explain);
    for (const [k, { outputs, status }] of responses.entries()) {
      const found = quantity(outputs, batch[k].slice()),
        list = typeof found === "number" ? [found] : found;
      const name = `The quantity at ${JSON.stringify(model.space.named(batch[k]))}`;
      values.push(checkedVector(name, list, values[0]?.length));
      if (status === "inaccurate") inaccurate++;
      await checkpoint(options, { stage: "Monte Carlo", fraction: values.length / points.length });
    }
  }
  const outside =
    points.filter((point) =>
      model.parameters.some(({ lower, upper }, i) => point[i] < lower || point[i] > upper)
    ).length;
  const unstable = risky?.length;
  const warnings = Object.entries({
    "lie outside the model's box, where it is extrapolated": outside,
    "make the model unstable, so the statistics cannot be trusted": unstable,
    "were not simulated to the tolerance": inaccurate,
  }).flatMap(([text, count]) => count ? [`${count} of ${points.length} draws ${text}.`] : []);
  return { points, values, ...statistics(values), outside, unstable, warnings };
}

function statistics(
  values: readonly Float64Array[],
): Pick<ParametricMonteCarlo, "mean" | "variance" | "standardError"> {
  const mean = meanOf(values), count = values.length;
  const variance = mean.map((centre, i) =>
    values.reduce((sum, value) => sum + (value[i] - centre) ** 2, 0) / (count - 1)
  );
  return { mean, variance, standardError: variance.map((x) => Math.sqrt(x / count)) };
}
