// A contaminant's initial field on 4005 nodes is inferred from 8 sensors, to predict where it goes.
// The paper gives neither its sensors' positions nor its scaling, so the independent references
// come from a separate implementation of the set-up below.
import { contaminantTransport } from "../../src/gallery/mod.ts";
import {
  gaussianPosterior,
  goalOrientedInference,
  observationMap,
  observationMatrix,
  predict,
  predictionCovariance,
  tikhonov,
  timeStepMap,
  toCovariance,
  truncatedSvd,
  truncatePredictor,
} from "../../src/infer/mod.ts";
import * as la from "../../src/linalg/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import { timeOf } from "../measure.ts";
import { atLeast, atMost, equalsWithin, type Figure, type Paper } from "./figure.ts";

const TIME_STEP = 0.005, NOISE = 0.01, SENSOR_WIDTH = 0.01, EXACT = 1e-10;
/** The width and the centre of each plume. */
const PLUMES = [
  [0.07, 0.2, 0.15],
  [0.05, 0.25, 0.15],
  [0.07, 0.35, 0.2],
  [0.05, 0.45, 0.2],
  [0.05, 0.55, 0.12],
];

const bell = (a: ArrayLike<number>, b: ArrayLike<number>, width: number) =>
  Math.exp(-((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / (2 * width ** 2));
const asRows = (rows: ArrayLike<number>[]) => la.transpose(la.fromColumns(rows));

async function setUp() {
  const options = { diffusivity: 0.02, wind: [1.5, 0.4], inlet: "free", upwind: true } as const;
  const { model, nodes, mass, outlet, integralOver } = contaminantTransport(options);
  const step = timeStepMap(model, { timeStep: TIME_STEP, scheme: "crank-nicolson" });
  const sensors = [0.2, 0.35, 0.5, 0.65].flatMap((x) => [[x, 0.13], [x, 0.27]]).map((at) =>
    nodes.map((node) => bell(node, at, SENSOR_WIDTH) / (2 * Math.PI * SENSOR_WIDTH ** 2))
  );
  const readings = {
    step,
    outputs: la.multiply(asRows(sensors), mass),
    steps: la.indexRange(1, 31),
  };
  const series = (weights: Float64Array, first: number, last: number) =>
    observationMatrix({ step, outputs: asRows([weights]), steps: la.indexRange(first, last + 1) });
  const inRegion = (bottom: number) =>
    series(
      integralOver({ lower: [53 / 88, bottom / 110], upper: [61 / 88, (bottom + 10) / 110] }),
      25,
      50,
    );
  const regions = [await inRegion(22), await inRegion(11)];
  const trapezoid = new Float64Array(26).map((_, k) => k % 25 === 0 ? TIME_STEP / 2 : TIME_STEP);
  const truth = Float64Array.from(
    nodes,
    (node) =>
      PLUMES.reduce((sum, [a, ...at]) => sum + bell(node, at, a) / (a * Math.sqrt(2 * Math.PI)), 0),
  );
  const forward = await observationMatrix(readings), clean = la.multiplyVector(forward, truth);
  return {
    nodes,
    truth,
    readings,
    forward,
    clean,
    data: la.addVectors(clean, randomStream(1).normals(clean.length), Math.sqrt(NOISE)),
    outflow: await series(la.scaleVector(outlet, 1.5), 60, 70),
    region: regions[0],
    totals: asRows(regions.map((R) => la.multiplyVector(R, trapezoid, { transposed: true }))),
  };
}

type Setup = Awaited<ReturnType<typeof setUp>>;

function mismatch(name: string, value: Float64Array, full: Float64Array): Figure {
  const relative = la.distance(value, full) / la.vectorNorm(full);
  return atMost(`${name}: relative mismatch`, relative, EXACT, "independent");
}

function near(name: string, values: ArrayLike<number>, references: number[], relative = 1e-4) {
  return references.map((reference, k) =>
    equalsWithin(`${name} [${k + 1}]`, values[k], reference, { relative }, "independent")
  );
}

async function truncatedFigures({ forward, data, outflow, truth }: Setup): Promise<Figure[]> {
  const { predictor } = await goalOrientedInference({ forward, prediction: outflow }, { rank: 54 });
  const full = la.multiplyVector(outflow, (await truncatedSvd({ forward, data }, { rank: 54 })).x);
  const { values } = predictor, short = truncatePredictor(predictor, 6);
  const error = la.distance(predict(short, data), full);
  const ratios = values.subarray(1).map((value) => value / values[0]);
  return [
    ...near("true outflow", la.multiplyVector(outflow, truth).filter((_, k) => k % 5 === 0), [
      1.4277,
      1.581,
      1.6899,
    ]),
    equalsWithin("truncated SVD: order", values.length, 11, { absolute: 0 }, "published"),
    mismatch("truncated SVD, outflow", predict(predictor, data), full),
    ...near("truncated SVD: values over the first", ratios, [
      0.299,
      1.71e-2,
      1.73e-3,
      9.57e-5,
      5.9e-6,
    ], 5e-3),
    atMost(
      "order 6: error over its bound",
      error / (short.error * la.vectorNorm(data)),
      1,
      "independent",
    ),
  ];
}

async function tikhonovFigures({ forward, data, region, nodes }: Setup): Promise<Figure[]> {
  const weights = nodes.map((_, j) => 0.066028 * (1 + 99 * j / (nodes.length - 1)));
  const problem = { forward, penalty: la.sparseDiagonal(weights.map(Math.sqrt)) };
  const { predictor } = await goalOrientedInference({ ...problem, prediction: region }, {
    weight: 1,
  });
  const { x } = await tikhonov({ ...problem, data }, { weight: 1 });
  const crossed = la.scaleDiagonally(la.transpose(forward), { rows: weights.map((w) => 1 / w) });
  const direct = la.multiplyVector(la.multiply(region, gainOf(forward, crossed, 1)), data);
  return [
    mismatch(
      "Tikhonov, region, against tikhonov",
      predict(predictor, data),
      la.multiplyVector(region, x),
    ),
    mismatch("Tikhonov, region, against the formula", predict(predictor, data), direct),
  ];
}

/** Γ·Gᵀ·(G·Γ·Gᵀ + noise)⁻¹ from Γ·Gᵀ: the textbook gain, which shares no step with the methods. */
function gainOf(G: la.DenseMatrix, crossed: la.DenseMatrix, noise: number): la.DenseMatrix {
  const S = la.add(la.multiply(G, crossed), la.identity(G.rows), noise);
  return la.transpose(la.solve(S, la.transpose(crossed)));
}

async function gaussianFigures(setup: Setup): Promise<Figure[]> {
  const { forward, readings, data, clean, totals, nodes } = setup, n = nodes.length;
  const kernel = la.tabulate(
    n,
    n,
    (i, j) => 0.001 * bell(nodes[i], nodes[j], 0.5) + (i === j ? 0.1 : 0),
  );
  const problem = { forward, noise: NOISE, prior: toCovariance(kernel) };
  const { predictor } = await goalOrientedInference({ ...problem, prediction: totals });
  const free = await goalOrientedInference({
    ...problem,
    forward: observationMap(readings),
    prediction: totals,
  });
  const invert = () => gaussianPosterior({ ...problem, data }), posterior = await invert();

  const gain = gainOf(forward, la.outerProduct(kernel, forward), NOISE);
  const spread = la.outerProduct(kernel, totals);
  const left = la.subtract(spread, la.multiply(gain, la.multiply(forward, spread)));
  const byGain = () => la.multiplyVector(totals, la.multiplyVector(gain, data));
  const references = [["the formula", byGain(), left], [
    "gaussianPosterior",
    la.multiplyVector(totals, posterior.mean),
    posterior.covariance.multiply(la.transpose(totals)),
  ]] as const;
  const covariance = predictionCovariance(predictor).data, calls = 2000;
  const online = await timeOf(() => {
    for (let k = 0; k < calls; k++) predict(predictor, data);
  }) / calls;
  return [
    ...near("Gaussian: values", predictor.values, [1.2924e-5, 5.435e-6]),
    ...near("Gaussian: mean for exact data", predict(predictor, clean), [4.4588e-3, 4.2462e-3]),
    ...near("Gaussian: covariance", covariance, [7.025e-11, 6.2773e-11, 6.2773e-11, 1.2633e-10]),
    ...references.flatMap(([name, mean, product]) => [
      mismatch(`Gaussian mean, against ${name}`, predict(predictor, data), mean),
      mismatch(
        `Gaussian covariance, against ${name}`,
        covariance,
        la.multiply(totals, product).data,
      ),
    ]),
    mismatch("matrix-free mean", predict(free.predictor, data), byGain()),
    mismatch(
      "matrix-free covariance",
      predictionCovariance(free.predictor).data,
      la.multiply(totals, left).data,
    ),
    // Counting multiplications alone gives 2000 for the first, and far more for the second.
    atLeast(
      "online speed-up over a stored gain",
      await timeOf(byGain) / online,
      100,
      "independent",
    ),
    atLeast(
      "online speed-up over inverting anew",
      await timeOf(invert, 1) / online,
      2000,
      "independent",
    ),
  ];
}

export const paper: Paper = {
  citation: "Lieberman and Willcox (2012): goal-oriented inference for advection and diffusion",
  async reproduce() {
    const setup = await setUp();
    return [
      ...await truncatedFigures(setup),
      ...await tikhonovFigures(setup),
      ...await gaussianFigures(setup),
    ];
  },
};
