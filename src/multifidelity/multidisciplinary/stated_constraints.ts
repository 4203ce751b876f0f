import type { System, SystemDesign } from "./system.ts";

/** Of one entry for each of a design's constraints, those for the constraints that the user stated. */
export function statedConstraints<T>(
  { targets }: System,
  { constraints: { isEquality } }: SystemDesign,
  entries: ArrayLike<T>,
): { inequalities: T[]; equalities: T[] } {
  const stated = Array.from(entries).slice(0, isEquality.length - targets.length);
  return {
    inequalities: stated.filter((_, k) => !isEquality[k]),
    equalities: stated.filter((_, k) => isEquality[k]),
  };
}
