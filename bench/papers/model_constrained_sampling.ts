// Bui-Thanh, Willcox and Ghattas (2008): ways to sample a thermal fin with 11 and 21 parameters. The
// paper gives neither its ranges nor its projection, so what can be checked is the methods' ranking.
import type { ParametricModel } from "../../mod.ts";
import { thermalFinModel } from "../../src/gallery/mod.ts";
import { dot } from "../../src/linalg/mod.ts";
import { latinHypercube, randomDesign, voronoiDesign } from "../../src/random/mod.ts";
import { continuousGreedy, discreteGreedy, reduceAtPoints } from "../../src/reduce/mod.ts";
import { atLeast, equalsWithin, type Figure, type Paper } from "./figure.ts";

// Squares of side 1/8 give 777 unknowns. The paper has 17 899, and 10⁵ test points.
const CELLS = 2;
const TRIAL_POINTS = 10_000;
const TEST_POINTS = 2000;
const TEST_CORNERS = 500;

/** The mean temperature at Bi = 1 and 0.1, and that of the root at Bi = 1, for each mesh. */
const BASELINES = [
  { cells: 4, values: [0.06231073, 0.35858674, 0.74584162] },
  { cells: 8, values: [0.06242640, 0.35900581, 0.74667887] },
  { cells: 16, values: [0.06246708, 0.35916801, 0.74695112] },
];

function baselines(): Figure[] {
  return BASELINES.flatMap(({ cells, values }) => {
    const fin = thermalFinModel({ cells, parameters: ["Bi"] });
    return Object.entries({
      "mean temperature, Bi = 1": fin.output([1]).get(0, 0),
      "mean temperature, Bi = 0.1": fin.output([0.1]).get(0, 0),
      "root temperature, Bi = 1": dot(fin.at([1]).B.data, fin.solve([1]).data),
    }).map(([name, value], k) =>
      equalsWithin(`n = ${fin.order}: ${name}`, value, values[k], { absolute: 1e-8 }, "independent")
    );
  });
}

function logRandom({ space }: ParametricModel, count: number, seed: number): Float64Array[] {
  const unit = { lower: space.names.map(() => 0), upper: space.names.map(() => 1) };
  return randomDesign(unit, count, { seed }).map((shares) => space.fromUnit(shares));
}

/** The largest output error of a model at these points. */
function meter(fin: ParametricModel, points: readonly Float64Array[]) {
  const truth = points.map((point) => fin.output(point).get(0, 0));
  return ({ model }: { model: ParametricModel }) =>
    Math.max(...points.map((point, k) => Math.abs(model.output(point).get(0, 0) - truth[k])));
}

/** The greedy samplers at one order, and their errors at points that none of them has seen. */
function contest(parameters: 11 | 21, order: number) {
  const fin = thermalFinModel({ cells: CELLS, parameters });
  const options = { maxOrder: order, tolerance: 0, objective: "residual" } as const;
  return {
    fin,
    meters: {
      "log-random points": meter(fin, logRandom(fin, TEST_POINTS, 1)),
      "uniform points": meter(fin, randomDesign(fin.space.bounds, TEST_POINTS, { seed: 3 })),
      "corners": meter(fin, fin.space.corners(TEST_CORNERS, { seed: 1 })),
    },
    continuous: (objective: "error" | "residual") =>
      continuousGreedy(fin, { ...options, objective }),
    discrete: (points: Float64Array[]) => discreteGreedy(fin, { ...options, points, lazy: true }),
  };
}

async function elevenParameters(): Promise<Figure[]> {
  const { fin, meters: { "log-random points": errorOf }, continuous, discrete } = contest(11, 50);
  const ours = errorOf(await continuous("residual"));
  const theirs = errorOf(await discrete(logRandom(fin, TRIAL_POINTS, 2)));
  const name = `11 parameters: decades from the continuous greedy (${
    ours.toExponential(1)
  }) to the discrete`;
  return [equalsWithin(name, Math.log10(theirs / ours), 0, { absolute: 0.5 }, "published")];
}

async function twentyOneParameters(): Promise<Figure[]> {
  const order = 100, { fin, meters, continuous, discrete } = contest(21, order);
  const { bounds } = fin.space, seed = 2;
  const onResidual = await continuous("residual"), onError = await continuous("error");
  const rivals = {
    "discrete greedy, log-random": await discrete(logRandom(fin, TRIAL_POINTS, seed)),
    "discrete greedy, Latin hypercube": await discrete(
      latinHypercube(bounds, TRIAL_POINTS, { seed }),
    ),
    "log-random samples": await reduceAtPoints(fin, logRandom(fin, order, seed)),
    "uniform samples": await reduceAtPoints(fin, randomDesign(bounds, order, { seed })),
    "Latin hypercube samples": await reduceAtPoints(fin, latinHypercube(bounds, order, { seed })),
    "Voronoi samples": await reduceAtPoints(fin, voronoiDesign(bounds, order, { seed })),
  };
  const ranking = Object.entries(meters).flatMap(([where, errorOf]) => {
    const ours = errorOf(onResidual),
      subject = `21 parameters, ${where}: lead of ${ours.toExponential(1)}`;
    return Object.entries(rivals).map(([name, rival]) =>
      atLeast(`${subject} over ${name}`, errorOf(rival) / ours, 1, "published")
    );
  });
  const cost = onError.factorizations / onResidual.factorizations;
  const errors = Object.values(meters).map((errorOf) => errorOf(onError).toExponential(1));
  const name = `21 parameters: factorizations for the true error (${
    errors.join(", ")
  }) over the residual's`;
  return [...ranking, equalsWithin(name, cost, 10, { relative: 0.5 }, "published")];
}

export const paper: Paper = {
  citation: "Bui-Thanh, Willcox and Ghattas (2008): model-constrained sampling of a thermal fin",
  reproduce:
    async () => [...baselines(), ...await elevenParameters(), ...await twentyOneParameters()],
};
