// Checks a compressed model, and the reference behind it, by full solves at points of their own.
import { type ExecutorOptions, unlessSingular } from "../../core/mod.ts";
import { complex, subtract } from "../../linalg/mod.ts";
import { parameterSweep, type ParametricModel } from "../../systems/mod.ts";
import { gain } from "../automatic/reference.ts";
import type { Miss } from "./probe.ts";
import type { ReferenceSearch } from "./reference_search.ts";
import type { Setting } from "./setting.ts";

/** The true relative errors at one point and frequency. */
export interface Check {
  readonly point: Float64Array;
  readonly omega: number;
  readonly scale: number;
  readonly error: number;
  readonly referenceError: number;
}

/** Solves where the model differs most from the reference, and where the reference is most suspect. */
export async function validate(
  { full }: Setting,
  search: ReferenceSearch,
  model: ParametricModel,
  misses: readonly Miss[],
  options: ExecutorOptions,
): Promise<Check[]> {
  const points = misses.map(({ probe }) => probe.point);
  const frequencies = misses.map((
    { probe, omega },
  ) => [...new Set([omega, search.sweep(probe.point)[0].omega])]);
  const { signal, onProgress, executor } = options;
  const exact = await parameterSweep(full, points, { frequencies, signal, onProgress, executor });
  search.factorizations += frequencies.flat().length;
  return misses.flatMap(({ probe }, k) =>
    frequencies[k].map((omega, j) => {
      const H = exact[k][j], scale = probe.scaleOf(H), { point } = probe;
      const errorOf = (small: ParametricModel) =>
        unlessSingular(() => gain(subtract(small.response(point, complex(0, omega)), H)) / scale) ??
          Infinity;
      return { point, omega, scale, error: errorOf(model), referenceError: errorOf(search.model) };
    })
  );
}
