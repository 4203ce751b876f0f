// Mobile sensors watch a contaminant in a channel and over a step. The thesis states neither its
// prior, its sensors' width nor its initial fields, so its tables give trends only. The independent
// references come from a separate implementation of the set-up below, or from the full model. The
// thesis has no error for a new wind, and 1% is our own demand.
import { contaminantTransport, polynomialWinds, stepWind } from "../../src/gallery/mod.ts";
import * as infer from "../../src/infer/mod.ts";
import * as la from "../../src/linalg/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import type { FirstOrderModel } from "../../src/systems/mod.ts";
import { timeOf } from "../measure.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

const PLUMES = [[0.1, 0.25], [0.25, 0.15], [0.35, 0.22]];
const FIXED_SENSORS = [[0.15, 0.25], [0.45, 0.2]];
const CYCLE_STEPS = 40, CYCLES = 4, REACH = 0.1, RANDOM_ROUTES = 10;
const BOUNDS = { lower: [0, 0], upper: [1, 0.4] }, PRIOR = 100;

function setUp(options: Parameters<typeof contaminantTransport>[0], timeStep: number) {
  const transport = contaminantTransport(options), { nodes } = transport;
  const sensor = infer.mollifiedSensor(nodes, { width: 0.01 });
  const stepOf = (model: FirstOrderModel) => infer.timeStepMap(model, { timeStep });
  const truth = Float64Array.from(
    nodes,
    (at) => PLUMES.reduce((sum, centre) => sum + Math.exp(-200 * la.distance(at, centre) ** 2), 0),
  );
  const readout = { outputs: infer.sensorMatrix(sensor, FIXED_SENSORS), steps: 100 };
  const respond = (model: FirstOrderModel, basis?: la.DenseMatrix) =>
    infer.observationMap({ ...readout, step: stepOf(model), basis }).apply(truth);
  async function outputError(
    full: FirstOrderModel,
    reduced: FirstOrderModel,
    basis: la.DenseMatrix,
  ) {
    const exact = Float64Array.from(await respond(full));
    return la.distance(await respond(reduced, basis), exact) / la.vectorNorm(exact);
  }
  return {
    ...transport,
    sensor,
    stepOf,
    step: stepOf(transport.model),
    truth,
    readout,
    outputError,
  };
}

type Setup = ReturnType<typeof setUp>;

async function reductionFigures({ model, step, readout, outputError }: Setup): Promise<Figure[]> {
  const figures = [];
  const table = [[0.5, 1e-4, 18, 0.36], [0.1, 1e-4, 35, 0.023], [0.01, 1e-4, 47, 2.9e-3], [
    1e-3,
    1e-6,
    85,
    3e-4,
  ]];
  for (const [seedTolerance, modeTolerance, order, error] of table) {
    const { basis } = await infer.hessianBasis({ step, ...readout }, {
      seedTolerance,
      modeTolerance,
    });
    const name = `tolerances ${seedTolerance}, ${modeTolerance}`;
    const measured = await outputError(model, model.project(basis), basis);
    figures.push(
      equalsWithin(`${name}: order`, basis.columns, order, { absolute: 0 }, "independent"),
      equalsWithin(`${name}: output error`, measured, error, { relative: 0.03 }, "independent"),
    );
  }
  return figures;
}

function grid(xs: number[], ys: number[]): number[][] {
  return xs.flatMap((x) => ys.map((y) => [x, y]));
}

/** The full and the reduced problem of predicting [0.6, 0.8] × [0.15, 0.25] at a cycle's end. */
async function sensingProblems({ model, step, stepOf, sensor }: Setup) {
  const along = Array.from({ length: 13 }, (_, i) => 0.1 + 0.06 * i);
  const outputs = infer.sensorMatrix(sensor, grid(along, [0.11, 0.17, 0.23, 0.29]));
  const options = { seedTolerance: 0.03, modeTolerance: 1e-5, method: "randomized" } as const;
  const { basis } = await infer.hessianBasis({ step, outputs, steps: CYCLE_STEPS }, options);
  const region = infer.sensorMatrix(sensor, grid([0.6, 0.65, 0.7, 0.75, 0.8], [0.15, 0.2, 0.25]));
  const goal = { outputs: region, steps: [CYCLE_STEPS] }, steps = la.indexRange(1, CYCLE_STEPS + 1);
  const full = { step, sensor, steps, goal, noise: 1, prior: PRIOR, bounds: BOUNDS };
  return { full, reduced: { ...full, basis, step: stepOf(model.project(basis)) } };
}

type Problems = Awaited<ReturnType<typeof sensingProblems>>;

async function placementFigures({ full, reduced }: Problems): Promise<Figure[]> {
  const { positions } = await infer.placeSensors(reduced, { count: 2 });
  const exact = await infer.placeSensors(full, { start: positions, restarts: 0 });
  const apart = positions.reduce((sum, at, j) => sum + la.distance(at, exact.positions[j]), 0) / 2;
  const [slow, quick] = [
    await infer.placementObjective(full),
    await infer.placementObjective(reduced),
  ];
  const printed = (await slow([[0.6783, 0.2034], [0.7751, 0.1999]])).value;
  const speedUp = await timeOf(() => slow(positions)) / await timeOf(() => quick(positions));
  return [
    ...positions.flatMap(([x, y], j) => [
      equalsWithin(`sensor ${j + 1}: x, in or just upstream of the region`, x, 0.65, {
        absolute: 0.15,
      }, "independent"),
      equalsWithin(`sensor ${j + 1}: y`, y, 0.2, { absolute: 0.05 }, "independent"),
    ]),
    atMost(
      `order ${reduced.basis.columns}: distance between full and reduced optima`,
      apart,
      0.0119,
      "published",
    ),
    atMost(
      "full criterion at our optimum, and at the printed one",
      (await slow(positions)).value,
      printed,
      "published",
    ),
    atLeast("speed-up of one evaluation", speedUp, 1, "independent"),
  ];
}

/** The full model's readings in one cycle, as rows on the initial state. */
function cycleRows(
  { step, sensor }: Setup,
  positions: readonly ArrayLike<number>[],
  cycle: number,
) {
  const steps = la.indexRange(cycle * CYCLE_STEPS + 1, (cycle + 1) * CYCLE_STEPS + 1);
  return { step, outputs: infer.sensorMatrix(sensor, positions), steps };
}

async function steeringFigures(setup: Setup, { full, reduced }: Problems): Promise<Figure[]> {
  const start = [[0.3, 0.2], [0.4, 0.3]], random = randomStream(1);
  async function measure(positions: Float64Array[], cycle: number): Promise<Float64Array> {
    const exact = await infer.observationMap(cycleRows(setup, positions, cycle)).apply(setup.truth);
    return la.addVectors(exact, random.normals(exact.length));
  }
  const problem = { ...reduced, cycleSteps: CYCLE_STEPS, start, measure };
  const { cycles } = await infer.steerSensors(problem, {
    cycles: CYCLES,
    maxMove: REACH,
    restarts: 2,
  });
  const route = cycles.map(({ positions }) => positions);

  const goal = { ...full.goal, step: setup.step, steps: [CYCLES * CYCLE_STEPS] };
  const prediction = await infer.observationMatrix(goal);
  /** The largest variance that a route leaves at the end, by the full model and all readings. */
  async function varianceAfter(route: readonly (readonly ArrayLike<number>[])[]): Promise<number> {
    const rows = [];
    for (const [cycle, at] of route.entries()) {
      rows.push(await infer.observationMatrix(cycleRows(setup, at, cycle)));
    }
    const G = la.joinRows(rows), cross = la.outerProduct(G, prediction);
    const S = la.add(la.outerProduct(G, G), la.identity(G.rows), 1 / PRIOR);
    const left = la.subtract(
      la.outerProduct(prediction, prediction),
      la.innerProduct(cross, la.solve(S, cross)),
    );
    return PRIOR * la.spectralNorm(left);
  }
  const wander = (at: number[]) => {
    const angle = 2 * Math.PI * random.uniform(), move = [Math.cos(angle), Math.sin(angle)];
    return at.map((x, d) => Math.min(Math.max(x + REACH * move[d], 0), BOUNDS.upper[d]));
  };
  const steered = await varianceAfter(route), wandering = [];
  for (let k = 0; k < RANDOM_ROUTES; k++) {
    const path = [start];
    while (path.length < CYCLES) path.push(path.at(-1)!.map(wander));
    wandering.push(await varianceAfter(path));
  }
  const moves = route.slice(1).flatMap((now, k) =>
    now.map((at, j) => la.distance(at, route[k][j]))
  );
  return [
    atMost("longest move", Math.max(...moves), REACH + 1e-8, "published"),
    atMost(
      "variance left: steered, and fixed",
      steered,
      await varianceAfter(route.map(() => start)),
      "independent",
    ),
    atMost(
      `variance left: steered, and the best of ${RANDOM_ROUTES} random routes`,
      steered,
      Math.min(...wandering),
      "independent",
    ),
    equalsWithin(
      "variance left: by the reduced model, and the full one",
      cycles.at(-1)!.value,
      steered,
      { relative: 0.1 },
      "independent",
    ),
  ];
}

async function affineFigures(
  { withWinds, stepOf, readout, outputError }: Setup,
): Promise<Figure[]> {
  const winds = polynomialWinds();
  const model = withWinds(winds, { lower: winds.map(() => 0), upper: winds.map(() => 1) });
  const printed = [[0.75, 0.25, 0, 0, 0, 0, 0, 0], [0.25, 0.1, 0.25, 0, 0.15, 0, 0, 0.25], [
    0,
    0,
    0.25,
    0,
    0.75,
    0,
    0,
    0,
  ]];
  const variants = printed.map((weights) => stepOf(model.at(weights)));
  const { basis } = await infer.hessianBasis({ variants, ...readout }, { method: "randomized" });
  const unseen = printed[0].map((_, j) => (printed[0][j] + printed[1][j] + printed[2][j]) / 3);
  const error = await outputError(model.at(unseen), model.project(basis).at(unseen), basis);
  return [
    atMost(
      `polynomial winds, order ${basis.columns}: output error at a new wind`,
      error,
      0.01,
      "independent",
    ),
  ];
}

async function stepFigures(): Promise<Figure[]> {
  const winds = [10, 25, 50, 75].map((reynolds) => stepWind({ reynolds }));
  const unseen = stepWind({ reynolds: 40 }),
    setup = setUp({ domain: "step", wind: unseen }, 0.0025);
  const { nodes, withWinds, stepOf, readout, outputError, model: exact } = setup;
  const { fields, coefficients, points } = await infer.bestPointsInterpolation(winds, nodes, {
    order: 6,
  });
  const model = withWinds(fields, { lower: fields.map(() => -2), upper: fields.map(() => 2) });
  const variants = [winds[0], winds[3]].map((wind) => stepOf(model.at(coefficients(wind))));
  const { basis } = await infer.hessianBasis({ variants, ...readout }, { method: "randomized" });
  const reduced = model.project(basis).at(coefficients(unseen));
  const name =
    `step, order ${basis.columns}, wind from ${points.length} points: output error at a new wind`;
  return [atMost(name, await outputError(exact, reduced, basis), 0.01, "independent")];
}

export const paper: Paper = {
  citation: "Wogrin (2008): model reduction for dynamic sensor steering",
  async reproduce() {
    const setup = setUp({}, 0.005), problems = await sensingProblems(setup);
    return [
      ...await reductionFigures(setup),
      ...await placementFigures(problems),
      ...await steeringFigures(setup, problems),
      ...await affineFigures(setup),
      ...await stepFigures(),
    ];
  },
};
