import { checkInteger, checkpoint, checkPositive, type TaskOptions } from "../../core/mod.ts";
import { checkedVector, DenseMatrix, fromColumns, multiply } from "../../linalg/mod.ts";
import { randomStream, type SeedOptions } from "../../random/mod.ts";
import { gaussianRoot } from "../nonlinear/gaussian_root.ts";
import { FIRST_SATURATION, Reservoir } from "./reservoir.ts";

/** Options of a two-phase flow's `simulate`. */
export interface TwoPhaseSimulateOptions extends TaskOptions {
  /** In days. Default: 500. */
  readonly duration?: number;
  /** How often the pressure is renewed. Default: 500. */
  readonly steps?: number;
  /** Keeps the start, and then the end of one step in this many. Default: 1. */
  readonly every?: number;
  /** Gives the pressure for a saturation, in place of the true solver. */
  readonly pressure?: (saturation: Float64Array) => ArrayLike<number>;
}

/** The history of a flood, with a row for each node and a column for each time. */
export interface TwoPhaseSimulation {
  /** In days. */
  readonly times: Float64Array;
  /** The water's pressure. */
  readonly pressures: DenseMatrix;
  /** The oil's share of the pores. */
  readonly saturations: DenseMatrix;
}

/** The result of {@link twoPhaseFlow}. Nodes are numbered along x first. */
export interface TwoPhaseFlow {
  /** The number of nodes along x and y. The fixed pressures lie one spacing beyond the last. */
  readonly shape: readonly [number, number];
  /** A draw of exp(0.8·Z), where Z has the covariance exp(−(Δx/0.15)² − (Δy/0.3)²). */
  permeability(options?: SeedOptions): Float64Array;
  /** Floods rock of that permeability. */
  simulate(
    permeability: ArrayLike<number>,
    options?: TwoPhaseSimulateOptions,
  ): Promise<TwoPhaseSimulation>;
}

/**
 * Water that drives oil through a unit square of porous rock, on by default 30×30 nodes (Chen, 2012):
 *
 *     ∇·(λₜ·K·∇p + λₙ·K·∇p_c) = 0,   0.2·∂s/∂t + ∇·(λ_w·K·∇p) = 0.
 *
 * The pressure p is 3 at y = 0 and 1 at y = 1, and the sides are closed. The oil's saturation s starts
 * at 0.8, and is 0.15 in the inflow. Each step solves for p, and then moves s explicitly. A
 * permeability of 1 stands for K = 5e-4.
 */
export function twoPhaseFlow({ nodes = 30 }: { readonly nodes?: number } = {}): TwoPhaseFlow {
  const n = checkInteger("nodes", nodes, 3), reservoir = new Reservoir(n);
  return {
    shape: [n, n],
    permeability({ seed } = {}) {
      const noise = new DenseMatrix(n, n, randomStream(seed).normals(n * n));
      const [dx, dy] = reservoir.spacings;
      const Z = multiply(multiply(gaussianRoot(n, dx, 0.15), noise), gaussianRoot(n, dy, 0.3));
      return Z.data.map((z) => Math.exp(0.8 * z));
    },
    async simulate(permeability, options = {}) {
      const K = checkedVector("permeability", permeability, n * n);
      K.forEach((k, node) => checkPositive(`permeability[${node}]`, k));
      return await flood(reservoir, K, options);
    },
  };
}

async function flood(
  reservoir: Reservoir,
  K: Float64Array,
  options: TwoPhaseSimulateOptions,
): Promise<TwoPhaseSimulation> {
  const steps = checkInteger("steps", options.steps ?? 500, 1);
  const every = checkInteger("every", options.every ?? 1, 1), { pressure } = options;
  const width = checkPositive("duration", options.duration ?? 500) / steps;
  const kept: { time: number; p: Float64Array; s: Float64Array }[] = [];
  let s: Float64Array = new Float64Array(K.length).fill(FIRST_SATURATION);
  for (let step = 0; step <= steps; step++) {
    await checkpoint(options, { stage: "flood", fraction: step / steps });
    const p = pressure
      ? checkedVector("The result of pressure", pressure(s.slice()), K.length)
      : reservoir.pressure(K, s);
    if (step % every === 0) kept.push({ time: step * width, p, s });
    if (step < steps) s = reservoir.transport(K, s, p, width);
  }
  return {
    times: Float64Array.from(kept, ({ time }) => time),
    pressures: fromColumns(kept.map(({ p }) => p)),
    saturations: fromColumns(kept.map(({ s }) => s)),
  };
}
