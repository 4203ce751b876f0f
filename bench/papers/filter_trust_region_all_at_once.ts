// The paper has 50 starts for each row. Its speed reducer also makes the teeth a whole number,
// which only adds local minima: the least weight has 17 teeth without that.
import { sellarProblem, speedReducerProblem } from "../../src/gallery/mod.ts";
import { minimizeMultifidelity, solveCoupled } from "../../src/multifidelity/mod.ts";
import { randomDesign } from "../../src/random/mod.ts";
import { countedRuns } from "./counted_runs.ts";
import { coupledRuns, figuresOf, SELLAR, SPEED_REDUCER } from "./coupled_runs.ts";
import { equalsWithin, type Figure, type Paper } from "./figure.ts";

const VARIANTS = [
  ["values", {}, 50],
  ["differences", { derivativeFree: false }, 50],
  ["Gauss–Newton", { gaussNewton: true }, 20],
  ["η = 0.995", { restoration: 0.995 }, 20],
] as const;

/** As in the paper: one costly function, whose 11 limits are equalities with slack variables. */
async function withSlacks(): Promise<Figure[]> {
  const problem = speedReducerProblem(), { lower, upper } = problem.bounds!, size = lower.length;
  const slacks = (value: number) => new Array<number>(11).fill(value);
  const bounds = {
    lower: [...Array.from(lower), ...slacks(0)],
    upper: [...Array.from(upper), ...slacks(1)],
  };
  async function high(z: Float64Array) {
    const { value, inequalities } = await solveCoupled(problem, z.subarray(0, size));
    return { value, equalities: inequalities.map((limit, k) => limit + z[size + k]) };
  }
  const { calls, results } = await countedRuns(
    high,
    randomDesign(bounds, 5),
    (high, x0) => minimizeMultifidelity({ high, x0, bounds }, { method: "filter" }),
  );
  const values = results.map(({ status, value }) => status === "converged" ? value : NaN);
  return figuresOf("speed reducer with slacks", { calls, values }, SPEED_REDUCER, 294);
}

/** With an exact model, a step that uses all its room leaves √(1 − η) of the violation. */
async function contraction(): Promise<Figure> {
  const high = ([a, b]: Float64Array) => ({
    value: a + b,
    gradient: [1, 1],
    equalities: [a * a + b * b - 2],
    equalityJacobian: [[2 * a, 2 * b]],
  });
  const options = { method: "filter", restoration: 0.995, radius: 1 } as const;
  const { history } = await minimizeMultifidelity({ high, low: high, x0: [-2, -1] }, options);
  const share = history[2].violation / history[1].violation;
  const name = "share of the violation that a step leaves";
  return equalsWithin(name, share, Math.sqrt(0.005), { absolute: 1e-4 }, "independent");
}

export const paper: Paper = {
  citation: "March (2012), chapter 5: a filter trust region for all-at-once design",
  async reproduce() {
    const figures = [await contraction()];
    for (const [name, options, starts] of VARIANTS) {
      const runs = await coupledRuns(sellarProblem(), options, starts);
      figures.push(...figuresOf(`Sellar, ${name}`, runs, SELLAR, 230));
    }
    const reducer = await coupledRuns(speedReducerProblem(), {}, 20);
    figures.push(...figuresOf("speed reducer by disciplines", reducer, SPEED_REDUCER, 294));
    return [...figures, ...await withSlacks()];
  },
};
