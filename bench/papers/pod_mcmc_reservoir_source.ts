// A contaminant's source in a reservoir is located from 16 sensors. The paper gives neither its
// flow's closure nor its sensors, readings or true source, so those here are stand-ins.
import { reservoirTransport } from "../../src/gallery/mod.ts";
import {
  samplePosterior,
  type SamplingResult,
  type TransportModel,
  transportModel,
  transportPod,
} from "../../src/infer/mod.ts";
import * as la from "../../src/linalg/mod.ts";
import { randomDesign, randomStream, voronoiDesign } from "../../src/random/mod.ts";
import { timed, timeOf } from "../measure.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper, table } from "./figure.ts";

const SOURCE = [0.5, -0.5], NOISE = 0.3, ENERGIES = [99, 99.9, 99.99, 99.999];
const STARTS = [[0.821, -0.955], [0.322, -0.451], [1.222, -0.451], [0.323, -1.313]];
const READINGS = Array.from({ length: 10 }, (_, k) => 25 * (k + 1));

const EARLY_SNAPSHOTS = [2, 6, 12, 18, 35, ...READINGS].sort((a, b) => a - b);

type Forward = (position: Float64Array) => Float64Array;
type Moments = { mean: Float64Array; covariance: la.DenseMatrix };

/** The posterior's moments by the midpoint rule on the whole basin. */
function quadrature(
  forward: Forward,
  data: Float64Array,
  noise: number,
  cells: number,
): Moments {
  const centre = (k: number) => 2 * (k + 0.5) / cells;
  const points = Array.from(
    { length: cells * cells },
    (_, k) => Float64Array.of(centre(k % cells), -centre(Math.floor(k / cells))),
  );
  const misfits = points.map((at) => (la.distance(forward(at), data) / noise) ** 2 / 2);
  const least = misfits.reduce((a, b) => Math.min(a, b));
  const weights = misfits.map((misfit) => Math.exp(least - misfit));
  const integral = (f: (at: Float64Array) => number) => la.dot(weights, points.map(f));
  const mass = integral(() => 1);
  const mean = Float64Array.of(0, 1).map((i) => integral((at) => at[i]) / mass);
  const entry = (i: number, j: number) =>
    integral((at) => (at[i] - mean[i]) * (at[j] - mean[j])) / mass;
  return { mean, covariance: la.tabulate(2, 2, entry) };
}

/** The largest difference in the mean or the covariance, in Monte Carlo standard errors. */
function standardErrorsApart(result: SamplingResult, { mean, covariance }: Moments): number {
  return la.maxNorm([
    ...mean.map((entry, i) => (result.mean[i] - entry) / result.meanError[i]),
    ...covariance.data.map((entry, k) =>
      (result.covariance.data[k] - entry) / result.covarianceError.data[k]
    ),
  ]);
}

/** The fewest modes that hold that percentage of the energy. `error` is what all of `basis` loses. */
function modesFor({ basis, values, error }: la.Pod, energy: number): la.DenseMatrix {
  const total = la.vectorNorm(values.subarray(0, basis.columns)) ** 2 / (1 - error ** 2);
  let count = 0;
  for (let held = 0; held < total * energy / 100 && count < basis.columns;) {
    held += values[count++] ** 2;
  }
  return la.sliceColumns(basis, 0, count);
}

async function reproduce(note: (text: string) => void = () => {}): Promise<Figure[]> {
  const reservoir = await reservoirTransport(), { load, release, bounds, mesh } = reservoir;
  const full = transportModel(reservoir), affine = full.withVelocityModes({ order: 12 });
  const training = { release, tolerance: Math.sqrt(1e-5) };
  const modes = await transportPod(full, randomDesign(bounds, 30).map(load), training);
  const covering = await transportPod(full, voronoiDesign(bounds, 128).map(load), {
    ...training,
    readings: EARLY_SNAPSHOTS,
  });
  const bases = [
    ...ENERGIES.map((energy) => ({ sources: "30 random", energy, V: modesFor(modes, energy) })),
    { sources: "128 even", energy: 99.999, V: covering.basis },
  ];
  const experiment = { release, readings: READINGS };
  const read = async (model: TransportModel) =>
    (await model.simulate([load(SOURCE)], experiment))[0].outputs.data;
  const forwardOf = async (model: TransportModel): Promise<Forward> => {
    const response = await model.sourceResponse(experiment);
    return (position) => response(load(position));
  };

  const [clean, fullSeconds] = await timed(() => read(full)), exact = await forwardOf(full);
  const errorOf = (outputs: Float64Array) => la.distance(outputs, clean) / la.vectorNorm(clean);
  const data = la.addVectors(clean, randomStream().normals(clean.length), NOISE);
  const reference = quadrature(exact, data, NOISE, 100);
  const levels = [];
  for (const { sources, energy, V } of bases) {
    const model = affine.project(V);
    const [outputs, seconds] = await timed(() => read(model)), forward = await forwardOf(model);
    const moments = quadrature(forward, data, NOISE, 100);
    const bias = la.distance(moments.mean, reference.mean);
    levels.push({ sources, energy, V, forward, moments, bias, error: errorOf(outputs), seconds });
  }
  const [coarsest, , middle, , finest] = levels;
  const [stateOnly, stateOnlySeconds] = await timed(() => read(full.project(middle.V)));

  const problem = { data, noise: NOISE ** 2, bounds, x0: STARTS };
  const plain = await samplePosterior({ ...problem, forward: finest.forward });
  const screened = await samplePosterior(
    { ...problem, forward: exact, cheapForward: finest.forward },
    { cheapSteps: 5, samples: 1500, warmup: 500 },
  );
  const secondsOf = async (forward: Forward) =>
    await timeOf(() => plain.samples.slice(0, 200).map(forward)) / 200;
  const reducedSeconds = await secondsOf(finest.forward), mappedSeconds = await secondsOf(exact);

  const ratio = (seconds: number) => (fullSeconds / seconds).toPrecision(3);
  const callsPerDraw = ({ calls, effectiveSize }: SamplingResult) =>
    (calls.exact / Math.min(...effectiveSize)).toFixed(1);
  note(table([
    ["sources", "energy %", "modes", "output error", "bias of the mean", "speed-up by stepping"],
    ...levels.map(({ sources, energy, V, error, bias, seconds }) =>
      [sources, energy, V.columns, error.toPrecision(2), bias.toPrecision(2), ratio(seconds)].map(
        String,
      )
    ),
  ]));
  note(
    `The posterior has the mean ${
      Array.from(reference.mean, (x) => x.toFixed(3))
    } and the deviations ` +
      `${
        Array.from(la.diagonalOf(reference.covariance), (v) => Math.sqrt(v).toFixed(3))
      }. An effective draw ` +
      `costs ${callsPerDraw(plain)} calls, or ${
        callsPerDraw(screened)
      } full ones behind the screen.`,
  );
  note(
    `Reducing the state alone gives a speed-up of ${
      ratio(stateOnlySeconds)
    }. The reduced likelihood ` +
      `owes its speed to sourceResponse, which gives the full model one of ${
        ratio(mappedSeconds)
      }.`,
  );
  note("The paper's output error of 7e-3 from 30 random sources does not reproduce.");
  return [
    equalsWithin("nodes", mesh.nodes, 1377, { absolute: 0 }, "published"),
    equalsWithin("triangles", mesh.triangles, 2560, { absolute: 0 }, "published"),
    equalsWithin("velocity error with 12 modes", affine.velocityModes!.error, 5e-3, {
      relative: 0.5,
    }, "published"),
    equalsWithin(
      "output error with velocity modes over that without",
      middle.error / errorOf(stateOnly),
      1,
      { absolute: 0.35 },
      "published",
    ),
    atMost(
      "bias of the mean with the finest basis over that with the coarsest",
      finest.bias / coarsest.bias,
      1,
      "published",
    ),
    atMost(
      "R-hat from the paper's four starts",
      Math.max(...plain.rHat, ...screened.rHat),
      1.01,
      "published",
    ),
    atMost(
      "reduced chains from quadrature, in standard errors",
      standardErrorsApart(plain, finest.moments),
      4,
      "independent",
    ),
    atMost(
      "screened chains from the full model's quadrature, in standard errors",
      standardErrorsApart(screened, reference),
      4,
      "independent",
    ),
    atLeast(
      "stepping the full model over the reduced likelihood, in time",
      fullSeconds / reducedSeconds,
      30,
      "published",
    ),
  ];
}

export const paper: Paper = {
  citation: "Nguyen, Khoo and Willcox (2014): model order reduction for Bayesian source location",
  reproduce,
};
