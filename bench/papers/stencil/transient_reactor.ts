import { short } from "../../../src/core/mod.ts";
import { reactorInjection, transientReactorModel } from "../../../src/gallery/mod.ts";
import { columnOf, type DenseMatrix, distance, meanOf, multiply } from "../../../src/linalg/mod.ts";
import {
  gridStencil,
  piecewiseLinearReduction,
  podDeim,
  type SnapshotReduction,
  stencilInterpolation,
  type StencilInterpolationOptions,
} from "../../../src/reduce/mod.ts";
import { fitNeuralNetwork, fitPolynomial, fitSpaceTimePod } from "../../../src/surrogate/public.ts";
import { type InputSamples, type NonlinearModel, simulate } from "../../../src/systems/mod.ts";
import { median } from "../../measure.ts";
import { atMost, type Figure, table } from "../figure.ts";

const NODES = 500, STEPS = 50, TRAINING_RUNS = 10, TEST_RUNS = 3;
const SIZES = { order: 50, entries: 62, selection: "greedy" } as const;

const march = (model: NonlinearModel, input: InputSamples) =>
  simulate(model, {
    input,
    times: input.times,
    step: 1 / STEPS,
    method: "backward-euler",
    states: true,
  });

async function fullRun(model: NonlinearModel, seed: number) {
  const input = reactorInjection({ seed }), run = await march(model, input);
  return { ...run, input, states: run.states!, fields: { J: multiply(model.B, run.inputs) } };
}

type Run = Awaited<ReturnType<typeof fullRun>>;
type Predict = (run: Run) => Promise<DenseMatrix> | DenseMatrix;

/** The median over steps and tests of the error, beside the distance from the training mean. */
async function errorOf(predict: Predict, training: Run[], tests: Run[]): Promise<number> {
  const errors: number[] = [];
  for (const test of tests) {
    const states = await predict(test);
    for (let k = 1; k <= STEPS; k++) {
      const truth = columnOf(test.states, k);
      const mean = meanOf(training.map((run) => columnOf(run.states, k)));
      errors.push(distance(columnOf(states, k), truth) / distance(mean, truth));
    }
  }
  return median(errors);
}

const intrusive = ({ model, V }: SnapshotReduction): Predict => async ({ input }) =>
  multiply(V, (await march(model, input)).states!);

const network = (units: number, weightDecay: number): Pick<Settings, "regressor"> => ({
  regressor: (points, values) =>
    fitNeuralNetwork(points, values, { units, weightDecay, maxIterations: 100 }),
});

type Settings = Pick<
  StencilInterpolationOptions,
  "regressor" | "correction" | "features" | "samples"
>;

async function blackBox(model: NonlinearModel, runs: Run[], settings: Settings): Promise<Predict> {
  const learnt = await stencilInterpolation(runs, {
    ...SIZES,
    stencil: gridStencil([NODES], { boundaries: [[0, "insulated"]] }),
    A: model.A,
    B: model.B,
    features: ({ state: [s, left, right], fields: { J } }) =>
      Float64Array.of(s, (s - left) * NODES, (left + right - 2 * s) * NODES ** 2, J[0]),
    sampleNodes: "evaluated",
    samples: 3000,
    ...settings,
  });
  return async ({ input, fields }) =>
    (await learnt.simulate({ duration: 1, input, fields })).states;
}

export async function transientReactor(note: (text: string) => void): Promise<Figure[]> {
  const model = transientReactorModel(), runs: Run[] = [];
  while (runs.length < TRAINING_RUNS + TEST_RUNS) runs.push(await fullRun(model, runs.length));
  const tests = runs.splice(TRAINING_RUNS), rows: string[][] = [];
  const measure = async (name: string, predict: Predict) => {
    const error = await errorOf(predict, runs, tests);
    rows.push([name, short(error, 2)]);
    return error;
  };
  const stencil = async (name: string, settings: Settings) =>
    measure(`stencil, ${name}`, await blackBox(model, runs, settings));

  const deim = await measure("POD-DEIM", intrusive(await podDeim(model, runs, SIZES)));
  const pieces = await piecewiseLinearReduction(model, runs, { order: SIZES.order });
  await measure("piecewise linear", intrusive(pieces));
  const fitted = await fitSpaceTimePod(
    runs.map(({ input }) => input.values.data),
    runs.map(({ states }) => states),
    { spaceModes: 50, timeModes: 50 },
  );
  const surrogate = await measure("space-time POD", (run) => fitted.predict(run.input.values.data));
  const one = await stencil("1 unit", network(1, 0.1));
  const three = await stencil("3 units", network(3, 0.1));
  const six = await stencil("6 units", network(6, 0.1));
  await stencil("6 units, all 31 000 samples", { ...network(6, 0.1), samples: 31_000 });
  await stencil("6 units, no weight decay", network(6, 0));
  await stencil("6 units, implicit", { ...network(6, 0.1), correction: "implicit" });
  await stencil("degree 8 in s alone, implicit", {
    regressor: (points, values) => fitPolynomial(points, values, { degree: 8 }),
    features: ({ state: [s] }) => [s],
    correction: "implicit",
  });

  const ratio = (a: number, b: number) => short(a / b, 2);
  note(
    `Transient reactor: the median error over ${TEST_RUNS} new runs. Unless stated, a regressor ` +
      `has 3000 samples, and a network a weight decay of 0.1.\n${table(rows)}`,
  );
  note(
    "The thesis finds the stencil method about as accurate as DEIM. That is not reproduced: with " +
      `6 units, its error is ${ratio(six, deim)} times DEIM's. It also finds 3 units best: their ` +
      `error is ${ratio(three, one)} times that of 1 unit, and ${
        ratio(three, six)
      } times that of 6. ` +
      "The implicit forms are not in the thesis.",
  );
  const name = "transient reactor, 3000 samples: stencil error / space-time POD's";
  return [atMost(name, six / surrogate, 1, "published")];
}
