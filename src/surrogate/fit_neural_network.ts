import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  LimitError,
  type TaskOptions,
  throwIfCancelled,
} from "../core/mod.ts";
import { minimizeLevenbergMarquardt, type OptimizationResult } from "../optimize/mod.ts";
import { randomStream, type SeedOptions } from "../random/mod.ts";
import { Network } from "./network.ts";
import { trainingProblem } from "./network_training.ts";
import { checkedSamples, scaled, scalingOf } from "./samples.ts";
import { type SamplePoints, type SampleValues, type Surrogate, surrogateOf } from "./surrogate.ts";

/** Options of {@link fitNeuralNetwork}. */
export interface NeuralNetworkOptions extends TaskOptions, SeedOptions {
  /** The number of hidden units. Default: 10. */
  readonly units?: number;
  /**
   * The weight λ on the squared weights and biases. More of it fits less closely, but keeps the
   * network tame away from the samples. Default: 1e-3.
   */
  readonly weightDecay?: number;
  /** How many random starts to train from. The lowest loss wins. Default: 1. */
  readonly starts?: number;
  /** The most steps of each training. Default: 200. */
  readonly maxIterations?: number;
}

const MOST_PARAMETERS = 2000;

/**
 * Fits a network g with one hidden layer of tanh units. With inputs and outputs scaled to [−1, 1],
 * it minimizes Σ ‖g(xᵢ) − yᵢ‖² + λ‖weights and biases‖² locally, by Levenberg–Marquardt (Hagan and
 * Menhaj, 1994). A step takes O(N·P² + P³) operations for N samples and P parameters. A value
 * costs O(P) however many the samples were, which suits large sets.
 */
export async function fitNeuralNetwork(
  points: SamplePoints,
  values: SampleValues,
  options: NeuralNetworkOptions = {},
): Promise<Surrogate> {
  const samples = checkedSamples(points, values), { inputs, outputs, scaling } = samples;
  const network = new Network(inputs, checkInteger("units", options.units ?? 10, 1), outputs);
  const decay = checkNonNegative("weightDecay", options.weightDecay ?? 1e-3);
  const starts = checkInteger("starts", options.starts ?? 1, 1);
  const { signal, onProgress, maxIterations = 200 } = options;
  if (network.size > MOST_PARAMETERS) {
    throw new LimitError(
      "limit_exceeded",
      `The network has ${network.size} parameters, but at most ${MOST_PARAMETERS} can be trained.`,
    );
  }
  const range = scalingOf(samples.values), random = randomStream(options.seed);
  const set = {
    points: samples.points.map((x) => scaled(scaling, x)),
    targets: samples.values.map((y) => scaled(range, y)),
    decay,
  };

  let best: OptimizationResult | undefined;
  for (let start = 0; start < starts; start++) {
    await checkpoint({ signal });
    const problem = trainingProblem(network, set, random.split(start));
    const result = await minimizeLevenbergMarquardt(problem, {
      signal,
      maxIterations,
      onIteration: ({ iteration }) =>
        onProgress?.({
          stage: "training",
          fraction: (start + iteration / (maxIterations + 1)) / starts,
        }),
    });
    if (!best || result.value < best.value) best = result;
  }
  throwIfCancelled(signal);

  const parameters = best!.x, z = new Float64Array(inputs);
  // An output that never varies is that constant, which training would only come near.
  const gains = range.radius.map((r, k) => set.targets.some((y) => Math.abs(y[k]) > 0.5) ? r : 0);
  const warnings = decay === 0 && points.length * outputs < network.size
    ? ["There are fewer samples than parameters. Add samples or weight decay, or use fewer units."]
    : [];
  return surrogateOf({
    moveTo: (x) => network.activate(parameters, scaled(scaling, x, z)),
    value: (k) => range.center[k] + gains[k] * network.value(parameters, k),
    gradient: (k) =>
      network.gradient(parameters, k).map((g, a) => gains[k] * g / scaling.radius[a]),
  }, { inputs, outputs, warnings }).surrogate;
}
