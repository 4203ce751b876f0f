import { type ParametricModel, reduce } from "../../mod.ts";
import { hornModel } from "../../src/gallery/mod.ts";
import { normalDistribution, randomDesign, uniformDistribution } from "../../src/random/mod.ts";
import {
  estimateStatistics,
  type Estimator,
  minimizeRobust,
  optimalAllocation,
  type RobustProblem,
} from "../../src/uncertainty/mod.ts";
import { median } from "../measure.ts";
import { atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";
import { reflection, robustReflection, tabulated } from "./horn_tables.ts";

const LISTED_OPTIMUM = [0.679, 1.07, 1.75, 1.99, 2.25, 2.46];
const INPUTS = [
  uniformDistribution(1.3, 1.5),
  normalDistribution(50, 3),
  normalDistribution(50, 3),
];
const RMSE = 1e-3, SEEDS = [0, 1, 2, 3, 4];

/** The closed forms at w = 30 and ρ = 0.9, and runs that are told neither. */
async function allocationFigures(): Promise<Figure[]> {
  const correlation = 0.9, cost = 1 / 30, budget = 300, repeats = 1500;
  const { ratios: [ratio], varianceRatio } = optimalAllocation({ correlation, cost });
  const rest = Math.sqrt(1 - correlation ** 2);
  const low = { model: (u: Float64Array) => correlation * u[0] + rest * u[1], cost };
  const inputs = [normalDistribution(), normalDistribution()], ratios: number[] = [];
  let squares = 0;
  for (let seed = 0; seed < repeats; seed++) {
    const { mean, calls } = await estimateStatistics({ high: (u) => u[0], low, inputs }, {
      budget,
      seed,
    });
    squares += mean.value ** 2;
    ratios.push(calls.low[0] / calls.high);
  }
  const measured = squares / repeats * budget, chance = { relative: 3 * Math.sqrt(2 / repeats) };
  return [
    equalsWithin("r* at w = 30, ρ = 0.9", ratio, 11.309, { absolute: 5e-4 }, "independent"),
    equalsWithin("variance ratio", varianceRatio, 0.36025, { absolute: 5e-6 }, "independent"),
    equalsWithin(
      "r, median of 1500 runs",
      median(ratios),
      11.309,
      { relative: 0.03 },
      "independent",
    ),
    equalsWithin("variance ratio over those runs", measured, 0.36025, chance, "independent"),
  ];
}

/** The references come from another code, on a mesh of 26 892 nodes. */
function meshFigures(): Figure[] {
  const horn = hornModel({ cells: 24 });
  const flares = [
    ["straight flare", horn.space.centre.slice(3), [0.129, 0.012, 0.165]],
    ["listed optimum", LISTED_OPTIMUM, [0.036, 0.007, 0.058]],
  ] as const;
  return flares.flatMap(([flare, widths, references]) =>
    Object.entries(robustReflection(horn, widths)).map(([name, value], k) =>
      equalsWithin(`${flare}: ${name}`, value, references[k], { absolute: 1e-3 }, "independent")
    )
  );
}

/** The largest error of what stands for the costly model, against full solves. */
function standInError(
  horn: ParametricModel,
  accurate: ParametricModel,
  designs: readonly Float64Array[],
): number {
  const standIn = tabulated(accurate), inputs = randomDesign(INPUTS, designs.length);
  return Math.max(
    ...designs.map((b, k) => Math.abs(standIn(inputs[k], b) - reflection(horn, inputs[k], b))),
  );
}

function effortRatio(name: string, first: number, second: number, most: number): Figure {
  const efforts = `${Math.round(first)} / ${Math.round(second)}`;
  return atMost(`median effort, ${name} (${efforts})`, first / second, most, "published");
}

async function optimizationFigures(): Promise<Figure[]> {
  const horn = hornModel(), widths = horn.parameters.slice(3);
  const { model: accurate } = await reduce(horn, { tolerance: 1e-4 });
  // At this order it is about as well correlated with the horn as the paper's model of order 30.
  const { model: cheap } = await reduce(horn, { order: 20 });
  const bounds = {
    lower: widths.map(({ lower }) => lower),
    upper: widths.map(({ upper }) => upper),
  };
  const x0 = horn.space.centre.slice(3), designs = randomDesign(bounds, 40, { seed: 1 });
  const problem = (): RobustProblem => ({
    high: tabulated(accurate),
    low: { model: tabulated(cheap), cost: 1 / 40 },
    inputs: INPUTS,
    x0,
    bounds,
    deviations: 3,
  });
  async function medians(estimator: Estimator): Promise<{ effort: number; objective: number }> {
    const efforts: number[] = [], objectives: number[] = [];
    for (const seed of SEEDS) {
      const { x, effort } = await minimizeRobust(problem(), {
        estimator,
        seed,
        rmse: RMSE,
        radius: 0.2,
      });
      designs.push(x);
      efforts.push(effort);
      objectives.push(robustReflection(horn, x).objective);
    }
    return { effort: median(efforts), objective: median(objectives) };
  }
  const plain = await medians("monte-carlo"), reuse = await medians("reuse");
  const multifidelity = await medians("multifidelity"), combined = await medians("combined");
  return [
    atMost(
      "stand-in's error against full solves",
      standInError(horn, accurate, designs),
      RMSE / 5,
      "independent",
    ),
    effortRatio("reuse over Monte Carlo", reuse.effort, plain.effort, 1),
    effortRatio("multifidelity over reuse", multifidelity.effort, reuse.effort, 1),
    effortRatio("combined over multifidelity", combined.effort, multifidelity.effort, 1),
    effortRatio("combined over Monte Carlo", combined.effort, plain.effort, 0.2),
    ...Object.entries({ "Monte Carlo": plain, reuse, multifidelity, combined }).map((
      [name, { objective }],
    ) => atMost(`final objective, by full solves: ${name}`, objective, 0.1, "published")),
  ];
}

export const paper: Paper = {
  citation: "Ng and Willcox (2014), multifidelity approaches for optimization under uncertainty",
  reproduce: async () => [
    ...await allocationFigures(),
    ...meshFigures(),
    ...await optimizationFigures(),
  ],
};
