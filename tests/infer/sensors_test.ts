import { determinant, EigenvalueDecomposition, inverse, Matrix } from "npm:ml-matrix@^6.15.1";
import { InputError } from "../../src/core/mod.ts";
import { contaminantTransport } from "../../src/gallery/mod.ts";
import {
  adjointMismatch,
  bestPointsInterpolation,
  hessianBasis,
  mollifiedSensor,
  observationMap,
  observationMatrix,
  placementObjective,
  placeSensors,
  projectStep,
  sensorMatrix,
  steerSensors,
  timeStepMap,
} from "../../src/infer/mod.ts";
import {
  distance,
  dot,
  fromColumns,
  identity,
  multiplyVector,
  orthonormalize,
  scale,
} from "../../src/linalg/mod.ts";
import { FirstOrderModel } from "../../src/systems/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertRejects,
  assertThrows,
} from "../support/assert.ts";
import { assertMatrixClose, randomReal } from "../support/matrices.ts";
import {
  assertVectorClose,
  definite,
  densePosterior,
  matrixFree,
  plain,
} from "./inverse_examples.ts";

const { model, nodes } = contaminantTransport({ cells: [8, 3], diffusivity: 0.02 });
const n = model.order, timeStep = 0.05, step = timeStepMap(model, { timeStep });
const E = plain(model.E), A = plain(model.A);
const Phi = inverse(Matrix.sub(E, Matrix.mul(A, timeStep))).mmul(E);
const sensor = mollifiedSensor(nodes, { width: 0.1 });
const bounds = { lower: [0, 0], upper: [1, 0.4] };
const goal = { outputs: sensorMatrix(sensor, [[0.8, 0.1], [0.8, 0.3]]), steps: [4, 5] };
const problem = { step, sensor, bounds, goal, steps: [0, 2, 3], noise: 0.01, prior: 1 };

function stacked(outputs, steps, transition = Phi): Matrix {
  return new Matrix(steps.flatMap((k) => plain(outputs).mmul(transition.mpow(k)).to2DArray()));
}

Deno.test("the observation map stacks powers of the step, and has an exact adjoint", async () => {
  const half = Matrix.mul(A, timeStep / 2);
  const centred = inverse(Matrix.sub(E, half)).mmul(Matrix.add(E, half));
  const discrete = new FirstOrderModel({
    A: E.mmul(Phi),
    E,
    B: model.B,
    C: model.C,
    sampleTime: 1,
  });
  const cases = [
    [step, Phi],
    [timeStepMap(model, { timeStep, scheme: "crank-nicolson" }), centred],
    [timeStepMap(discrete), Phi],
    [matrixFree(Phi), Phi],
  ];
  for (const [step, transition] of cases) {
    const readout = { step, outputs: model.C, steps: [1, 2, 5] }, G = observationMap(readout);
    const expected = stacked(model.C, readout.steps, transition);
    assertMatrixClose(await observationMatrix(readout), expected, 1e-12);
    assertMatrixClose(await G.applyBlock(identity(n)), expected, 1e-12);
    assertLess(await adjointMismatch(G), 1e-14);
  }
  assertThrows(
    () => observationMap({ step, outputs: model.C, steps: [2, 1] }),
    InputError,
    "steps[1]",
  );
  assertThrows(() => timeStepMap(model), InputError, "timeStep");
});

Deno.test("a complete basis reproduces the full map", async () => {
  const basis = orthonormalize(randomReal(n, n, 1)),
    readout = { outputs: model.C, steps: 3, basis };
  for (
    const reduced of [
      timeStepMap(model.project(basis), { timeStep }),
      await projectStep(step, basis),
    ]
  ) {
    const G = await observationMatrix({ ...readout, step: reduced });
    assertMatrixClose(G, stacked(model.C, [0, 1, 2, 3]), 1e-12);
  }
  assertThrows(
    () => observationMap({ ...readout, step, basis: scale(basis, 2) }),
    InputError,
    "orthonormal",
  );
});

Deno.test("seeds are the Hessian's eigenvectors, and the output error falls with the order", async () => {
  for (const outputs of [model.C, identity(n)]) {
    const G = stacked(outputs, [0, 1, 2, 3, 4, 5]), errors = [];
    const spectrum = new EigenvalueDecomposition(G.transpose().mmul(G)).realEigenvalues.toSorted((
      a,
      b,
    ) => b - a);
    for (const [seedTolerance, modeTolerance] of [[0.5, 1e-2], [0.1, 1e-3], [1e-6, 1e-14]]) {
      const options = { seedTolerance, modeTolerance, method: "lanczos" };
      const { basis, eigenvalues } = await hessianBasis({ step, outputs, steps: 5 }, options);
      assertVectorClose(
        eigenvalues[0],
        spectrum.filter((x) => x > seedTolerance * spectrum[0]),
        1e-4,
      );
      const reduced = { step: timeStepMap(model.project(basis), { timeStep }), basis };
      errors.push(
        plain(await observationMatrix({ ...reduced, outputs, steps: 5 })).sub(G).norm() / G.norm(),
      );
    }
    assertLess(errors[1], errors[0]);
    assertLess(errors[2], 1e-3);
  }
});

Deno.test("one basis serves several variants", async () => {
  const variants = [[[0.5, 1, 0], [0, 0.5, 0], [0, 0, 0.5]], [[0.5, 0, 1], [0, 0.5, 0], [
    0,
    0,
    0.5,
  ]]];
  const orderFor = async (given) =>
    (await hessianBasis({ ...given, outputs: [[1, 0, 0]], steps: 4 })).basis.columns;
  assertEquals([await orderFor({ step: variants[0] }), await orderFor({ variants })], [2, 3]);
});

Deno.test("a mollified sensor reads a linear field exactly, on a graded mesh too", () => {
  const line = Array.from({ length: 200 }, (_, i) => [(i / 199) ** 2]),
    field = line.map(([x]) => 3 * x);
  const graded = mollifiedSensor(line, { width: 0.03, volumes: line.map((_, i) => i || 0.1) });
  const { weights, derivatives } = graded(Float64Array.of(0.4));
  assertAlmostEquals(dot(weights, field), 1.2, 1e-12);
  assertAlmostEquals(dot(derivatives[0], field), 3, 1e-10);
  assertAlmostEquals(dot(graded(Float64Array.of(50)).weights, field), 3, 1e-12);
});

Deno.test("each criterion is that of the dense posterior, and its gradient that of differences", async () => {
  const positions = [[0.45, 0.12], [0.6, 0.3]], prior = definite(n, 1), noise = [0.01, 0.04];
  const G = stacked(sensorMatrix(sensor, positions), problem.steps),
    P = stacked(goal.outputs, goal.steps);
  const variances = Matrix.diag([...noise, ...noise, ...noise]);
  const seen = (covariance) => P.mmul(covariance).mmul(P.transpose());
  const C = seen(densePosterior(G, new Float64Array(6), variances, inverse(prior)).covariance);
  const expected = {
    A: C.trace(),
    D: determinant(C) / determinant(seen(prior)),
    E: Math.max(...new EigenvalueDecomposition(C).realEigenvalues),
  };
  const basis = orthonormalize(randomReal(n, n, 2));
  const plainSensor = (at) => ({ weights: sensor(at).weights });
  const rotated = { basis, step: await projectStep(step, basis), sensor: plainSensor };
  for (const criterion of ["A", "D", "E"]) {
    for (const changes of [{}, rotated]) {
      const score = await placementObjective({ ...problem, prior, noise, ...changes }, {
        criterion,
      });
      const { value, logGradient } = await score(positions), slopes = [];
      assertAlmostEquals(value, expected[criterion], 1e-8 * value);
      for (let i = 0; i < 4; i++) {
        const at = async (by) =>
          (await score(positions.map((p, j) => p.map((x, d) => 2 * j + d === i ? x + by : x))))
            .logValue;
        slopes.push((await at(1e-5) - await at(-1e-5)) / 2e-5);
      }
      assertVectorClose(logGradient, slopes, 1e-6);
    }
  }
});

Deno.test("a sensor goes where the wind comes from, as far as its reach and region allow", async () => {
  // Each step shifts the state by one node, so what is at 12 after three steps starts at 9.
  const line = Array.from({ length: 20 }, (_, i) => [i]),
    sensor = mollifiedSensor(line, { width: 1.5 });
  const shift = line.map((_, i) => line.map((_, j) => j === i - 1 ? 1 : 0));
  const goal = { outputs: sensorMatrix(sensor, [[12]]), steps: [3] };
  const setup = {
    step: shift,
    sensor,
    goal,
    noise: 0.01,
    prior: 1,
    bounds: { lower: [0], upper: [19] },
  };
  const free = await placeSensors(setup, { count: 1 }),
    size = dot(goal.outputs.data, goal.outputs.data);
  assertAlmostEquals(free.positions[0][0], 9, 1e-4);
  assertAlmostEquals(free.value, size * 0.01 / (size + 0.01), 1e-8);
  assertEquals(free.status, "converged");
  const tethered = await placeSensors(setup, { start: [[5]], maxMove: 2 });
  assertAlmostEquals(tethered.positions[0][0], 7, 1e-6);
  const fenced = await placeSensors({ ...setup, region: ([x]) => 10.5 - x }, { start: [[13]] });
  assertAlmostEquals(fenced.positions[0][0], 10.5, 1e-6);
  const trapped = await placeSensors({ ...setup, region: ([x]) => 10.5 - x }, {
    start: [[2]],
    maxMove: 1,
    restarts: 0,
  });
  assertEquals(trapped.warnings, ["No allowed positions were found."]);
  await assertRejects(
    () => placeSensors(setup, { start: [[25]] }),
    InputError,
    "outside the bounds",
  );
  const short = { ...setup, sensor: () => ({ weights: [1] }) };
  await assertRejects(() => placeSensors(short, { count: 1 }), InputError, "sensor's weights");
});

Deno.test("steering agrees with one inversion of all readings, and beats standing still", async () => {
  const truth = randomReal(n, 1, 4).data, priorMean = randomReal(n, 1, 5).data, rows = [];
  function measure(positions, cycle) {
    const G = stacked(sensorMatrix(sensor, positions), [2 * cycle + 1, 2 * cycle + 2]);
    rows.push(...G.to2DArray());
    return G.mmul(Matrix.columnVector([...truth])).to1DArray();
  }
  const start = [[0.1, 0.1], [0.3, 0.35]];
  const setup = { ...problem, steps: undefined, cycleSteps: 2, start, measure, priorMean };
  const steered = await steerSensors(setup, {
    cycles: 3,
    maxMove: 0.15,
    restarts: 0,
    criterion: "A",
  });
  const G = new Matrix(rows), data = G.mmul(Matrix.columnVector([...truth])).to1DArray();
  const { mean, covariance } = densePosterior(
    G,
    data,
    Matrix.eye(12).mul(0.01),
    identity(n),
    priorMean,
  );
  const P = stacked(goal.outputs, [8, 9]), last = steered.cycles[2];
  const spread = P.mmul(covariance).mmul(P.transpose());
  assertVectorClose(steered.initialState, mean, 1e-10);
  assertVectorClose(steered.initialVariances, covariance.diag(), 1e-10);
  assertVectorClose(last.state, Phi.mpow(6).mmul(mean), 1e-10);
  assertVectorClose(last.prediction, P.mmul(mean), 1e-10);
  assertVectorClose(last.predictionVariances, spread.diag(), 1e-10);
  assertAlmostEquals(last.value, spread.trace(), 1e-10);
  last.positions.forEach((at, j) =>
    assertLessOrEqual(distance(at, steered.cycles[1].positions[j]), 0.15 + 1e-15)
  );
  const fixed = await steerSensors(setup, { cycles: 3, route: (_, at) => at, criterion: "A" });
  assertGreater(fixed.cycles[2].value, last.value);
});

Deno.test("what a basis cannot see keeps its prior variance, and goals and steps may change", async () => {
  const seen = [], sensor = () => ({ weights: [1, 0] });
  const { initialVariances, cycles } = await steerSensors({
    step: (cycle) => [[cycle + 1]],
    basis: [[1], [0]],
    goal: (_, state) => (seen.push(state[0]), { outputs: [[1, 0]], steps: [1] }),
    measure: () => [2],
    ...{
      sensor,
      noise: 1,
      prior: [1, 5],
      cycleSteps: 1,
      start: [[0]],
      bounds: { lower: [0], upper: [1] },
    },
  }, { cycles: 2, maxMove: 0 });
  assertVectorClose(initialVariances, [1 / 6, 5], 1e-14);
  assertVectorClose([...seen, cycles[1].state[0]], [0, 1, 2], 1e-14);
});

Deno.test("best points give cardinal fields, and beat the nodes that they start from", async () => {
  const gust = (c) => ([x, y]) => [Math.exp(-((x - c) ** 2) / 0.2), y * c];
  const snapshots = Array.from({ length: 9 }, (_, k) => gust(k / 8));
  const best = await bestPointsInterpolation(snapshots, nodes, { order: 4 });
  const first = await bestPointsInterpolation(snapshots, nodes, { order: 4, maxIterations: 0 });
  assertMatrixClose(best.fields.map(best.coefficients), identity(8), 1e-10);
  assertLess(best.error, first.error);
  const rebuilt = (field, at) =>
    multiplyVector(fromColumns(best.fields.map((f) => f(at))), best.coefficients(field));
  const squares = (of) =>
    snapshots.flatMap((f) => nodes.map((at) => of(f, at) ** 2)).reduce((a, b) => a + b);
  const error = squares((f, at) => distance(rebuilt(f, at), f(at))) /
    squares((f, at) => Math.hypot(...f(at)));
  assertAlmostEquals(best.error, Math.sqrt(error), 1e-10);
});
