import { checkNonNegative, NumericalError } from "../../core/mod.ts";
import type { AffineDynamicsInput } from "../../infer/mod.ts";
import { DenseMatrix, eigenvalues, identity } from "../../linalg/mod.ts";
import type { RandomStream, SeedOptions } from "../../random/mod.ts";

/** Options of the networks whose connections are unknown. */
export interface NetworkOptions extends SeedOptions {
  /** The connections of n nodes are −I + coupling·Z/√n, with a standard normal Z. Default: 0.3. */
  readonly coupling?: number;
}

/** What `affineDynamics` takes, with the distribution of the connections and one draw of them. */
export interface Network extends AffineDynamicsInput {
  /** The entries of −I. */
  readonly priorMean: Float64Array;
  /** The variance of each connection. */
  readonly prior: number;
  /** A stable draw, row after row, to make data with. */
  readonly truth: Float64Array;
}

const MOST_DRAWS = 100;

export function connectivity(
  nodes: number,
  { coupling = 0.3 }: NetworkOptions,
  random: RandomStream,
): Pick<Network, "priorMean" | "prior" | "truth"> {
  const deviation = checkNonNegative("coupling", coupling) / Math.sqrt(nodes);
  const priorMean = identity(nodes).data.map((entry) => 0 - entry);
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    const truth = priorMean.map((mean) => mean + deviation * random.normal());
    const stable = eigenvalues(new DenseMatrix(nodes, nodes, truth)).every(({ re }) => re < 0);
    if (stable) return { priorMean, prior: deviation ** 2, truth };
  }
  throw new NumericalError("unstable", `No network with a coupling of ${coupling} was stable.`);
}
