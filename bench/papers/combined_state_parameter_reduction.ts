// The connections of two networks are inferred through models with few states and parameters. The
// available text of the paper ends before its experiments, so the sizes and settings are stand-ins.
import { hemodynamicNetwork, type Network, randomNetwork } from "../../src/gallery/mod.ts";
import { affineDynamics, combinedReduction, mapEstimate } from "../../src/infer/mod.ts";
import * as la from "../../src/linalg/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import { timed } from "../measure.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper, table } from "./figure.ts";

const NOISE = 0.01, EXACT = 1e-10;
const OBJECTIVES = ["error", "error-and-data", "data"] as const;

const relativeError = (y: Float64Array, exact: Float64Array) =>
  la.distance(y, exact) / la.vectorNorm(exact);

/** The error of the model in random orthonormal bases of all states and all parameters. */
function completeBasesError(network: Network): number {
  const model = affineDynamics(network), random = randomStream(2);
  const rotation = (n: number) => la.qr(new la.DenseMatrix(n, n, random.normals(n * n))).Q;
  const P = rotation(model.parameterCount), reduced = model.project(rotation(model.order), P);
  const { outputs } = reduced.simulate(la.multiplyVector(P, network.truth, { transposed: true }));
  return relativeError(outputs.data, model.simulate(network.truth).outputs.data);
}

async function inversions(
  name: string,
  network: Network,
  note: (text: string) => void,
): Promise<Figure[]> {
  const model = affineDynamics(network), clean = model.simulate(network.truth).outputs.data;
  const deviation = NOISE * la.vectorNorm(clean) / Math.sqrt(clean.length);
  const data = la.addVectors(clean, randomStream(1).normals(clean.length), deviation);
  const problem = { ...network, model, data, noise: deviation ** 2 };
  async function estimateBy(used: typeof model) {
    const [{ parameters }, online] = await timed(() => mapEstimate({ ...problem, model: used }));
    const error = relativeError(model.simulate(parameters).outputs.data, clean);
    return { states: used.order, parameters: used.parameterCount, online, error };
  }
  const full = { variant: "no reduction", offline: 0, runs: 0, ...await estimateBy(model) };
  const rows = [full];
  for (const search of ["full", "growing"] as const) {
    for (const objective of OBJECTIVES) {
      const [reduced, offline] = await timed(() =>
        combinedReduction(problem, { objective, search, maxPasses: 20 })
      );
      const variant = `${objective}, ${search}`, runs = reduced.fullRuns.search;
      rows.push({ variant, offline, runs, ...await estimateBy(reduced.model) });
    }
  }
  const share = (seconds: number) => (seconds / full.online).toPrecision(2);
  note(
    `${name}. Times are shares of the full estimate's.\n` + table([
      [
        "objective, search",
        "states",
        "parameters",
        "full runs in search",
        "offline",
        "online",
        "output error",
      ],
      ...rows.map(({ variant, states, parameters, runs, offline, online, error }) =>
        [variant, states, parameters, runs, share(offline), share(online), error.toExponential(1)]
          .map(String)
      ),
    ]),
  );
  const [, byError, , byData] = rows;
  return [
    atMost(`${name}: error in complete bases`, completeBasesError(network), EXACT, "independent"),
    atMost(
      `${name}: output error of the full estimate, against the noise`,
      full.error,
      NOISE,
      "independent",
    ),
    atMost(
      `${name}: output error of the reduced estimate, against the noise`,
      byData.error,
      NOISE,
      "independent",
    ),
    atLeast(
      `${name}: time of the full estimate over the reduced one`,
      full.online / byData.online,
      1,
      "published",
    ),
    atMost(
      `${name}: error by the data objective over that by the error objective`,
      byData.error / byError.error,
      1,
      "published",
    ),
    atMost(
      `${name}: offline time of the same two`,
      byData.offline / byError.offline,
      1,
      "published",
    ),
  ];
}

/** The neural state stays at 1, which gives the step response of the balloon model. */
function balloonFigures(): Figure[] {
  const timeStep = 1e-3, setUp = { ...hemodynamicNetwork({ regions: 1 }), input: undefined };
  const experiment = {
    ...setUp,
    timeStep,
    steps: 60_000,
    readEvery: 1,
    initialState: [1, 0, 0, 0, 0],
  };
  const step = affineDynamics(experiment).simulate([0]).outputs.data;
  const impulse = step.subarray(1).map((y, k) => (y - step[k]) / timeStep).sort();
  const near = (name: string, value: number, reference: number) =>
    equalsWithin(`balloon model: ${name}`, value, reference, { relative: 5e-3 }, "independent");
  return [
    near("peak of the impulse response", impulse.at(-1)!, 0.03699),
    near("undershoot", impulse[0], -0.00527),
    near("steady gain", step.at(-1)!, 0.12769),
  ];
}

export const paper: Paper = {
  citation: "Himpe and Ohlberger (2014): data-driven combined state and parameter reduction",
  reproduce: async (note = () => {}) => [
    ...balloonFigures(),
    ...await inversions("36 nodes", randomNetwork({ nodes: 36 }), note),
    ...await inversions("8 brain regions", hemodynamicNetwork(), note),
  ],
};
