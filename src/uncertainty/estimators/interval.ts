import { studentDistribution } from "../../random/mod.ts";
import type { Estimate } from "./types.ts";

/** What the samples show of an error's distribution. */
export type ErrorShape = Pick<Estimate, "rmse" | "skewness" | "degreesOfFreedom">;

/** Student's interval, through the cubic that takes the skewness out of his ratio (Hall, 1992). */
export function confidenceInterval(
  centre: number,
  { rmse, skewness, degreesOfFreedom }: ErrorShape,
  confidence: number,
): [number, number] {
  const quantile = studentDistribution(degreesOfFreedom).quantile((1 + confidence) / 2);
  function end(level: number): number {
    const shifted = level - skewness / 6, root = Math.cbrt(1 + skewness * shifted);
    return centre - rmse * 3 * shifted / (root * root + root + 1);
  }
  return [end(quantile), end(-quantile)];
}
