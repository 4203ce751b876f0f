// Multidisciplinary runs from several starts, with the disciplines' calls counted from outside.
import {
  type Discipline,
  minimizeMultidisciplinary,
  type MultidisciplinaryOptions,
  type MultidisciplinaryProblem,
} from "../../src/multifidelity/mod.ts";
import { randomDesign } from "../../src/random/mod.ts";
import { atLeast, atMost, equalsWithin, type Figure } from "./figure.ts";

/** The published minimum, and then any local one. */
export interface Minima {
  readonly values: readonly number[];
  readonly margin: number;
}

export const SELLAR: Minima = { values: [3.183394, 4.130759], margin: 1e-5 };
export const SPEED_REDUCER: Minima = { values: [2994.355], margin: 3e-3 };

export function withDisciplines(
  problem: MultidisciplinaryProblem,
  change: (discipline: Discipline, index: number) => Partial<Discipline>,
): MultidisciplinaryProblem {
  const entries = Object.entries(problem.disciplines)
    .map(([name, each], d) => [name, { ...each, ...change(each, d) }]);
  return { ...problem, disciplines: Object.fromEntries(entries) };
}

export interface CoupledRuns {
  /** The mean number of calls of the discipline that was called most. */
  readonly calls: number;
  /** NaN for a run that did not converge. */
  readonly values: readonly number[];
}

/** From so many random starts, or else from the problem's own. */
export async function coupledRuns(
  problem: MultidisciplinaryProblem,
  options: MultidisciplinaryOptions,
  count?: number,
): Promise<CoupledRuns> {
  const starts = count ? randomDesign(problem.bounds!, count) : [problem.x0];
  const calls = Object.keys(problem.disciplines).map(() => 0), values: number[] = [];
  const counted = withDisciplines(problem, ({ high }, d) => ({
    high: (x, y) => (calls[d]++, high(x, y)),
  }));
  for (const x0 of starts) {
    const { status, value } = await minimizeMultidisciplinary({ ...counted, x0 }, options);
    values.push(status === "converged" ? value : NaN);
  }
  return { calls: Math.max(...calls) / starts.length, values };
}

/** The least value, that every run ended at a minimum, and the calls beside the published ones. */
export function figuresOf(
  name: string,
  { calls, values }: CoupledRuns,
  { values: minima, margin }: Minima,
  publishedCalls?: number,
): Figure[] {
  const solved = values.filter((value) => minima.some((each) => Math.abs(value - each) <= margin));
  const least = Math.min(...values.filter(Number.isFinite));
  return [
    equalsWithin(`${name}: least value`, least, minima[0], { absolute: margin }, "published"),
    atLeast(
      `${name}: runs that converge to a minimum`,
      solved.length,
      values.length,
      "independent",
    ),
    ...publishedCalls ? [atMost(`${name}: mean calls`, calls, publishedCalls, "published")] : [],
  ];
}
