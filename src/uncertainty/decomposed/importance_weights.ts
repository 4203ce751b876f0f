import { checkpoint, NumericalError, type TaskOptions } from "../../core/mod.ts";
import type { Distribution, RandomStream } from "../../random/mod.ts";
import { conditionalDensity } from "./conditional_density.ts";
import { type FittedPart, succeeded } from "./fitted_parts.ts";
import type { Layout } from "./system.ts";

interface Stage {
  readonly layout: Layout;
  /** Those that are asked about. The layout has those that were sampled. */
  readonly distributions: readonly Distribution[];
  /** The box of all interfaces' coefficients. */
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** Weighs a part's samples by the density of its states in the coupled system. */
export async function weigh(
  { layout, distributions, lower, upper }: Stage,
  { name, inputs, received, samples }: FittedPart,
  states: readonly Float64Array[],
  random: RandomStream,
  options: TaskOptions,
): Promise<{ weights: Float64Array; uncovered: number; blurred: boolean }> {
  const own = inputs.length, density = conditionalDensity(states, own, random);
  const logRatio = (point: Float64Array) =>
    inputs.reduce(
      (sum, i, k) =>
        sum + distributions[i].logDensity(point[k]) - layout.distributions[i].logDensity(point[k]),
      0,
    );
  const all = new Float64Array(samples.length);
  for (const [k, { point }] of samples.entries()) {
    if (k % 256 === 0) {
      await checkpoint(options, { stage: `weighing ${name}`, fraction: k / all.length });
    }
    all[k] = density.at(point) * Math.exp(logRatio(point));
  }
  const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);
  const kept = all.filter((_, k) => succeeded(samples[k])), total = sum(kept);
  if (!(total > 0 && total < Infinity)) {
    throw new NumericalError(
      "unsolvable",
      `No sample of ${name} is near its states in the coupled system. Sample again with a larger margin, or fewer modes.`,
    );
  }
  const inside = states.filter((state) =>
    logRatio(state) < Infinity &&
    received.every((j, k) => state[own + k] >= lower[j] && state[own + k] <= upper[j])
  );
  const uncovered = 1 - inside.length / states.length * total / sum(all);
  return { weights: kept.map((weight) => weight / total), uncovered, blurred: density.blurred };
}
