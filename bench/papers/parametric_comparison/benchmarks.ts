// The three models of the comparison, with the paper's settings and its tables.
import { readModel } from "../../../src/files/public.ts";
import { syntheticParametricModel } from "../../../src/gallery/mod.ts";
import { multiply, tabulate } from "../../../src/linalg/mod.ts";
import type { ParametricModel, TrajectoryOptions } from "../../../src/systems/mod.ts";
import { dataPath } from "../data.ts";

export const METHODS = [
  "POD",
  "POD-greedy",
  "matrix interpolation",
  "transfer function interpolation",
  "piecewise H2 interpolation",
  "moment matching",
  "cross Gramian",
] as const;
export const MEASURES = ["state L2²", "output L2²", "H∞", "H2"] as const;

export interface Benchmark {
  readonly name: string;
  load(): Promise<ParametricModel>;
  readonly nodes: number;
  readonly localOrder: number;
  readonly runs: TrajectoryOptions;
  readonly band: readonly [number, number];
  readonly shifts: number;
  readonly testPoints: readonly number[];
  /** Whether accurate balanced truncations stand in for the full model where that saves solves. */
  readonly large: boolean;
  /** A row for each method and a column for each measure. NaN is no entry. */
  readonly published: readonly (readonly number[])[];
  /** The entries that we miss, which docs/parametric-methods.md discusses. */
  readonly unreproduced: readonly string[];
}

export const logSpaced = ([low, high]: readonly [number, number], count: number): number[] =>
  Array.from({ length: count }, (_, k) => low * (high / low) ** (k / (count - 1)));

export const BENCHMARKS: readonly Benchmark[] = [{
  name: "synthetic",
  load: () => Promise.resolve(syntheticParametricModel()),
  nodes: 4,
  localOrder: 25,
  runs: { duration: 1, steps: 1000 },
  band: [1, 10 ** 3.1],
  shifts: 16,
  testPoints: [0.1, 0.125, 0.15, 0.2, 0.25, 0.55, 0.85, 1],
  large: false,
  published: [
    [3.2e-7, 3.3e-7, 1.1e-1, 1.1e-2],
    [3.2e-7, 3.5e-7, 1.2e-1, 1.1e-2],
    [1.0, 4.1e-1, Infinity, Infinity],
    [NaN, 3.7e-7, 3.0e-2, 5.6e-4],
    [3.0e-3, 4.2e-5, 1.1e-2, 6.5e-3],
    [2.4, 1.5, 3.2e-2, 2.1e-2],
    [3.4e-7, 3.5e-7, 1.1e-1, 1.0e-2],
  ],
  unreproduced: [
    "transfer function interpolation: output L2²",
    "transfer function interpolation: H2",
  ],
}, {
  name: "microthruster",
  async load() {
    const model = await readModel(
      [dataPath("models/microthruster/microthruster.mat"), "A=A-p*Atop-1e4*Abottom-1e4*Aside"],
      { parameters: [{ name: "p", lower: 1, upper: 1e4 }] },
    );
    const sum = tabulate(1, model.outputs, () => 1);
    return model.withLabels({ outputNames: undefined })
      .withMatrices({ C: model.matrices.C.map((C) => multiply(sum, C)), D: undefined });
  },
  nodes: 10,
  localOrder: 10,
  runs: { duration: 20, steps: 200, integrator: "backward-euler" },
  band: [1e-3, 1e6],
  shifts: 4,
  testPoints: [1, 250, 550, 1650, 5000, 9450, 9750, 1e4],
  large: false,
  published: [
    [1.4e-19, 1.5e-19, 2.9e-3, 9.2e-2],
    [2.6e-19, 2.3e-19, 1.3e-3, 9.0e-2],
    [7.3e-1, 2.9e-3, 1.1e-1, 5.0e-2],
    [NaN, 8.7e-6, 9.2e-3, 4.1e-2],
    [2.0e-8, 1.2e-12, 3.3e-6, 2.3e-2],
    [3.2e-4, 7.5e-5, 2.9e-2, 3.5e-2],
    [3.8e-7, 6.6e-9, 1.5e-2, 3.4e-1],
  ],
  unreproduced: [],
}, {
  name: "anemometer",
  load: () =>
    readModel([dataPath("models/anemometer/anemometer.mat"), "A=A1+p*(A2-A1)"], {
      parameters: [{ name: "p", lower: 0, upper: 1 }],
    }),
  nodes: 16,
  localOrder: 10,
  runs: { duration: 0.05, steps: 50, integrator: "backward-euler" },
  band: [1e-2, 1e5],
  shifts: 10,
  testPoints: [0, 0.02, 0.5, 0.98],
  large: true,
  published: [
    [1.6e-14, 3.0e-11, 9.3e-2, 3.0],
    [1.4e-14, 9.0e-11, 3.5e-2, 5.8e-1],
    [6.9e1, 6.4e-3, 1.1e-1, 8.3e-2],
    [NaN, 8.2e-3, 2.3e-1, 3.5e-1],
    [2.5e-6, 2.9e-10, 6.0e-5, 2.5e-3],
    [2.3e-7, 2.9e-6, 3.8e-1, 1.3e1],
    [2.3e-7, 1.3e-3, 1.5e-1, 1.3],
  ],
  unreproduced: [
    "matrix interpolation: output L2²",
    "matrix interpolation: H2",
    "piecewise H2 interpolation: H∞",
    "piecewise H2 interpolation: H2",
  ],
}];
