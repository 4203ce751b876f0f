import { checkInteger, checkNonNegative, InputError } from "../../../core/mod.ts";
import { greedy, type GreedyResult } from "../../greedy.ts";
import type { Peak } from "./continuous_search.ts";
import type { GreedySampling, SamplingLimits } from "./types.ts";

/** What differs between the greedy samplers. Its errors are absolute. */
export interface Sampler {
  size(): number;
  /** The worst point without a basis. */
  findLargest(): Promise<Peak>;
  /** The worst point. The search may end at any whose error is above `enough`. */
  findWorst(samples: readonly Float64Array[], enough: number): Promise<Peak>;
  enrich(point: Float64Array, room: number, target: number): unknown;
}

export type SamplingOutcome =
  & GreedyResult<Float64Array>
  & Pick<GreedySampling, "scale" | "status">;

export function checkedLimits(options: SamplingLimits): { tolerance: number; maxSize: number } {
  return {
    tolerance: checkNonNegative("tolerance", options.tolerance ?? 1e-4),
    maxSize: checkInteger("maxOrder", options.maxOrder ?? 200, 1),
  };
}

/** The greedy loop, with errors as shares of the largest that there is without a basis. */
export async function sampleGreedily(
  sampler: Sampler,
  options: SamplingLimits,
): Promise<SamplingOutcome> {
  const { tolerance, maxSize } = checkedLimits(options), { signal, onProgress } = options;
  const { point: first, error: scale } = await sampler.findLargest();
  if (!(scale > 0 && scale < Infinity)) {
    throw new InputError(
      "invalid_argument",
      scale > 0
        ? "The model's response overflows. Is it unstable?"
        : "The model's response is zero at every point tried, so there is nothing to reduce.",
    );
  }
  const search = await greedy<Float64Array>({
    size: sampler.size,
    async findWorst(history) {
      // Even the loosest tolerance needs a model with a state.
      if (sampler.size() === 0) return { point: first, error: Math.max(1, 2 * tolerance) };
      // The last search gives the error that is reported, and so uses all its starts.
      const enough = sampler.size() < maxSize ? tolerance * scale : Infinity;
      const { point, error } = await sampler.findWorst(history.map((step) => step.point), enough);
      return { point, error: error / scale };
    },
    enrich: ({ point }, room) => sampler.enrich(point, room, tolerance * scale),
  }, { tolerance, maxSize, maxSteps: Infinity, signal, onProgress });
  return { ...search, scale, status: search.stop === "tolerance" ? "met" : "missed" };
}
