import {
  FirstOrderModel,
  frequencyResponse,
  type LinearModel,
  poles,
  simulate,
} from "../../mod.ts";
import { readModel } from "../../src/files/public.ts";
import {
  blockDiagonal,
  distance,
  frobeniusNorm,
  subtract,
  tabulate,
  toSparse,
} from "../../src/linalg/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import {
  bestInitialState,
  dataDrivenMomentMatching,
  type DataDrivenMomentOptions,
  generatorMoments,
  outputErrorBound,
  signalGenerator,
} from "../../src/reduce/mod.ts";
import { dataPath } from "./data.ts";
import { drivenOutput } from "./driven_output.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

const BUILDING_POINTS = [0, 5.22, 10.3, 13.5, 22.2, 24.5, 36, 42.4, 55.9, 70];
const STORM_POINTS = [0, 0.7, 0.721, 0.8, 0.9, 1.2, 1.3, 2, 7];
const BAND = Array.from({ length: 300 }, (_, k) => 100 ** (k / 299));

const evenTimes = (step: number, end: number) =>
  Array.from({ length: Math.round(end / step) + 1 }, (_, k) => k * step);

/** max |W − Wr| / max |W| over the frequencies. */
async function peakError(
  plant: LinearModel,
  model: LinearModel,
  frequencies: number[],
): Promise<number> {
  const [own, other] = [
    await frequencyResponse(plant, frequencies),
    await frequencyResponse(model, frequencies),
  ];
  return Math.max(...own.map((H, k) => frobeniusNorm(subtract(H, other[k])))) /
    Math.max(...own.map((H) => frobeniusNorm(H)));
}

/** The method sees the samples alone. */
async function fromRecord(
  plant: FirstOrderModel,
  points: number[],
  times: number[],
  options: DataDrivenMomentOptions,
  start?: Float64Array,
) {
  const generator = signalGenerator(points), outputs = drivenOutput(plant, generator, times, start);
  return {
    generator,
    outputs,
    ...await dataDrivenMomentMatching({ times, outputs }, generator, options),
  };
}

async function building(): Promise<Figure[]> {
  const plant = await readModel(dataPath("models/slicot/build.mat")) as FirstOrderModel;
  const times = evenTimes(0.02, 150),
    options = { horizon: 30, window: 500 },
    early = times.slice(0, 1501);
  const rest = await fromRecord(plant, BUILDING_POINTS, times, options);
  const { model, generator, initialState } = rest;
  const miss = distance(
    drivenOutput(model, generator, early, initialState),
    rest.outputs.slice(0, early.length),
  );
  const { bound } = await outputErrorBound({ model: plant }, rest, generator, { times: early });
  const random = randomStream(),
    start = Float64Array.from({ length: plant.order }, () => 1e-3 * random.normal());
  const shaken = await fromRecord(plant, BUILDING_POINTS, times, options, start);
  const tied = await fromRecord(plant, BUILDING_POINTS, times, { ...options, atRest: true });

  const figures = [
    equalsWithin("building: order", model.order, 19, { absolute: 0 }, "published"),
    atMost(
      "building: largest real part of a pole",
      Math.max(...poles(model).map(({ re }) => re)),
      0,
      "published",
    ),
    atMost(
      "building: interpolation error",
      await peakError(plant, model, BUILDING_POINTS),
      1e-9,
      "independent",
    ),
    atMost(
      "building: the same, from a random state",
      await peakError(plant, shaken.model, BUILDING_POINTS),
      1e-9,
      "independent",
    ),
    equalsWithin(
      "building: moment at 0",
      (await generatorMoments(model, generator)).moments[0],
      -1.47e-17,
      { absolute: 1e-14 },
      "published",
    ),
    // The paper's plots show errors within ±2.5e-8 on outputs within ±6e-7.
    atMost(
      "building: largest output error over largest output",
      relativePeak(rest.outputs, drivenOutput(model, generator, times, initialState)),
      2.5e-8 / 6e-7,
      "published",
    ),
    atMost(
      "building: the same, known to start at rest",
      relativePeak(rest.outputs, drivenOutput(tied.model, generator, times)),
      2.5e-8 / 6e-7,
      "published",
    ),
    // The paper's Bode plot has the main peaks. A model that is zero everywhere has an error of 1.
    atMost(
      "building: H∞ error, known to start at rest",
      await peakError(plant, tied.model, BAND),
      1,
      "independent",
    ),
    atLeast("building: error bound over error", bound / miss, 1 - 1e-7, "independent"),
  ];
  for (const loss of ["l1", "linf"] as const) {
    const other = await fromRecord(plant, BUILDING_POINTS, times, { ...options, loss });
    const errors = drivenOutput(model, generator, early, initialState).map((y, k) =>
      Math.abs(y - rest.outputs[k])
    );
    const ofSquares = loss === "l1" ? errors.reduce((a, b) => a + b) : Math.max(...errors);
    figures.push(
      atMost(
        `building: ${loss} loss of its own fit over that of the l2 fit`,
        other.transient.loss / ofSquares,
        1,
        "independent",
      ),
    );
  }
  return figures;
}

function relativePeak(exact: number[], other: number[]): number {
  return Math.max(...exact.map((y, k) => Math.abs(y - other[k]))) /
    Math.max(...exact.map(Math.abs));
}

/** 24 modes, nine of them strong and at the points. The references were computed elsewhere. */
async function modalBuilding(): Promise<Figure[]> {
  const weak = Array.from({ length: 15 }, (_, k) => 7 + 81 * k / 14),
    strong = BUILDING_POINTS.slice(1);
  const plant = new FirstOrderModel({
    A: blockDiagonal([...strong, ...weak].map((w) => [[0, 1], [-w * w, -0.5 - 0.001 * w * w]])),
    B: tabulate(48, 1, (i) => i % 2 * (i < 18 ? 1 : 0.02)),
    C: tabulate(1, 48, (_, j) => j % 2),
  });
  const { model, transient } = await fromRecord(plant, BUILDING_POINTS, evenTimes(0.02, 120), {
    horizon: 29.99,
    window: 500,
    maxIterations: 0,
  });
  return [
    equalsWithin("24 modes, unrefined: transient error", transient.error, 2.0e-3, {
      relative: 0.05,
    }, "independent"),
    equalsWithin("24 modes, unrefined: H∞ error", await peakError(plant, model, BAND), 1.8e-2, {
      relative: 0.05,
    }, "independent"),
  ];
}

/** v_t = 0.05·v_xx − v_x − 0.1·v + exp(−(x − 2)²)·u on (0, 10), with the mean of v for an output. */
function convectionModel(size: number): FirstOrderModel {
  const h = 10 / (size + 1), diffusion = 0.05 / h ** 2;
  const stencil = [diffusion + 0.5 / h, -2 * diffusion - 0.1, diffusion - 0.5 / h];
  return new FirstOrderModel({
    A: toSparse(tabulate(size, size, (i, j) => stencil[j - i + 1] ?? 0)),
    B: tabulate(size, 1, (i) => Math.exp(-(((i + 1) * h - 2) ** 2))),
    C: tabulate(1, size, () => 1 / size),
  });
}

/** The paper does not give its storm track's matrices, so a convective model of that size stands in. */
async function stormTrack(): Promise<Figure[]> {
  const plant = convectionModel(598);
  const { model } = await fromRecord(
    plant,
    STORM_POINTS,
    evenTimes(0.1, 700),
    { horizon: 30, window: 3000 },
  );
  const frequencies = [3, 15, 23, 37, 0.1, 50, 0.001],
    weights = [0.0406, 0.0877, 0.0177, 0.095, 0.0676, 0.051, 0.0724];
  const input = (t: number) =>
    weights.reduce((sum, w, k) => sum + w * Math.cos(frequencies[k] * t), 0);
  const record = await simulate(plant, { input, times: evenTimes(0.05, 30), initialState: 1 });
  const { error } = await bestInitialState(model, record, { input });
  return [
    equalsWithin("convection: order", model.order, 17, { absolute: 0 }, "published"),
    atMost(
      "convection: interpolation error",
      await peakError(plant, model, STORM_POINTS),
      1e-9,
      "independent",
    ),
    // The paper's plots show errors below 20 on outputs of up to 300.
    atMost(
      "convection: error under another input, from the best state",
      error,
      20 / 300,
      "published",
    ),
  ];
}

export const paper: Paper = {
  citation: "Scarciotti, Jiang and Astolfi (2019): data-driven constrained optimal model reduction",
  reproduce: async () => [...await building(), ...await modalBuilding(), ...await stormTrack()],
};
