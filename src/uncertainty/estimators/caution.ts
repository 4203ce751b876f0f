// A small sample of a skewed output usually lacks its large values, and then shows both a low
// estimate and a small error. So that this does not stop a run, a level of m samples counts
// 1 + (M/m)² times towards a tolerance, where M is the count from which its error is trusted.
import type { Statistic } from "./types.ts";

/** A variance's error rests on fourth powers, and needs far more samples than a mean's. */
export const trustedCount = (statistic: Statistic): number => statistic === "mean" ? 32 : 256;

export const cautionAt = (count: number, trusted: number): number => 1 + (trusted / count) ** 2;

/** The count that is optimal with the caution, where `count` would be without it. */
export function cautiousCount(count: number, trusted: number): number {
  return Math.sqrt(count * (count + Math.hypot(count, Math.sqrt(12) * trusted)) / 2);
}

/** How much less than in proportion a count follows its level's variance. */
export function damping(count: number, trusted: number): number {
  return cautionAt(count, trusted) / cautionAt(count, Math.sqrt(3) * trusted);
}
