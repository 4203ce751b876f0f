import { checkInteger } from "../../core/mod.ts";
import { multiplyVector, tabulate } from "../../linalg/mod.ts";
import { randomStream } from "../../random/mod.ts";
import { connectivity, type Network, type NetworkOptions } from "./connectivity.ts";

/** Options of {@link randomNetwork}. */
export interface RandomNetworkOptions extends NetworkOptions {
  /** The number of states. Default: 16. */
  readonly nodes?: number;
}

/**
 * x′ = A·x + B·u with every entry of A unknown, and √n inputs and outputs whose weights are uniform
 * on [0, 1]. A unit impulse in all inputs at once is followed for 500 steps of 0.01.
 */
export function randomNetwork(options: RandomNetworkOptions = {}): Network {
  const nodes = checkInteger("nodes", options.nodes ?? 16, 1), ports = Math.round(Math.sqrt(nodes));
  const random = randomStream(options.seed), B = tabulate(nodes, ports, () => random.uniform());
  return {
    B,
    C: tabulate(ports, nodes, () => random.uniform()),
    initialState: multiplyVector(B, new Float64Array(ports).fill(1)),
    timeStep: 0.01,
    steps: 500,
    ...connectivity(nodes, options, random),
  };
}
