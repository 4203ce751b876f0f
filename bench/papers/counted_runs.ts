// Multifidelity runs from several starts, with the costly calls counted outside the optimizer.
import type { OptimizationResult, PointFunction } from "../../src/optimize/public.ts";

export interface Runs {
  /** The mean number of costly calls. */
  readonly calls: number;
  readonly results: readonly OptimizationResult[];
  readonly best: number;
  readonly worst: number;
}

export async function countedRuns<R>(
  costly: PointFunction<R>,
  starts: readonly Float64Array[],
  optimize: (counted: PointFunction<R>, x0: Float64Array) => Promise<OptimizationResult>,
): Promise<Runs> {
  let calls = 0;
  const counted = (x: Float64Array) => (calls++, costly(x));
  const results: OptimizationResult[] = [];
  for (const x0 of starts) results.push(await optimize(counted, x0));
  const values = results.map(({ value, violation }) => violation <= 1e-6 ? value : Infinity);
  return {
    calls: calls / starts.length,
    results,
    best: Math.min(...values),
    worst: Math.max(...values),
  };
}
