import fc from "fast-check";
import { InputError, NumericalError } from "../../src/core/mod.ts";
import { hemodynamicNetwork } from "../../src/gallery/networks/hemodynamic_network.ts";
import { randomNetwork } from "../../src/gallery/networks/random_network.ts";
import { reservoirTransport } from "../../src/gallery/reservoir/reservoir_transport.ts";
import { checkedSettings } from "../../src/infer/combined/options.ts";
import { checkedProblem } from "../../src/infer/combined/problem.ts";
import { greedyObjective } from "../../src/infer/combined/search.ts";
import {
  affineDynamics,
  combinedReduction,
  mapEstimate,
  transportModel,
  transportPod,
} from "../../src/infer/mod.ts";
import * as la from "../../src/linalg/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";

const gap = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  la.distance(a, b) / Math.sqrt(la.dot(b, b));
const rotation = (n: number, columns = n) =>
  la.qr(new la.DenseMatrix(n, columns, randomStream(n).normals(n * columns))).Q;

const scalarTransport = (steps: number) => ({
  mass: [[2]],
  diffusion: [[2]],
  convection: ([u]: Float64Array) => [[2 * u]],
  velocities: Array.from({ length: steps + 1 }, (_, k) => [k / steps]),
  outputs: [[1]],
  timeStep: 1 / steps,
});

Deno.test("transport has the order 2 against a closed form", async () => {
  // c′ + (1 + t)·c = 1 + t with c(0) = 3 is solved by 1 + 2·exp(−t − t²/2).
  const errorWith = async (steps: number) => {
    const options = { release: (t: number) => 1 + t, initialState: [3], readings: [steps] };
    const [{ outputs }] = await transportModel(scalarTransport(steps)).simulate([[2]], options);
    return outputs.data[0] - 1 - 2 * Math.exp(-1.5);
  };
  assertAlmostEquals(await errorWith(20) / await errorWith(40), 4, 0.02);
});

const reservoir = await reservoirTransport({
  resolution: 4,
  steps: 12,
  timeStep: 0.4,
  diffusivity: 0.05,
});
const transport = transportModel(reservoir), load = reservoir.load([0.9, -0.8]);

Deno.test("the reservoir's source keeps its mass, and its flow creates no energy", () => {
  assertAlmostEquals(load.reduce((a, b) => a + b), 0.2, 1e-7);
  assertAlmostEquals(la.dot(load, reservoir.nodes.map(([x]) => x)), 0.2 * 0.9, 1e-7);
  assertAlmostEquals(la.dot(load, reservoir.nodes.map(([, z]) => z)), 0.2 * -0.8, 1e-7);
  const C = la.toDense(reservoir.convection(Float64Array.from(reservoir.velocities[12])));
  assertGreater(la.symmetricEigenvalues(la.symmetricPart(C))[0], -1e-14);
});

Deno.test("complete state and velocity bases reproduce transport, also through the adjoint", async () => {
  const V = rotation(transport.order), initialState = randomStream().uniforms(transport.order);
  const options = { release: (t: number) => Number(t < 2), initialState, readings: [0, 5, 12] };
  const [expected] = await transport.simulate([load], { ...options, states: true });
  const [affine, projected] = [transport.withVelocityModes(), transport.project(V)];
  for (
    const model of [transport, affine, projected, affine.project(V), projected.withVelocityModes()]
  ) {
    const [run] = await model.simulate([load], { ...options, states: true });
    assertLess(gap(run.states!.data, expected.states!.data), 1e-10);
    assertLess(gap((await model.sourceResponse(options))(load), expected.outputs.data), 1e-10);
  }
});

Deno.test("a POD model is accurate for the loads that it was trained on", async () => {
  const loads = [load, reservoir.load([1.5, -1.5])];
  const { basis } = await transportPod(transport, loads, { tolerance: 1e-4 });
  const runs = await transport.project(basis).simulate(loads);
  assertLess(basis.columns, loads.length * transport.steps);
  (await transport.simulate(loads)).forEach(({ outputs }, j) =>
    assertLess(gap(runs[j].outputs.data, outputs.data), 1e-3)
  );
});

Deno.test("a transport model refuses what does not fit", async () => {
  const small = scalarTransport(4),
    upwinded = { ...small, convection: ([u]: Float64Array) => [[Math.abs(u)]] };
  assertThrows(() => transportModel({ ...small, steps: 9 }), InputError, "need 10 velocities");
  assertThrows(() => transportModel(upwinded).withVelocityModes(), InputError, "linear in");
  assertThrows(() => transportModel(small).project([[2]]), InputError, "orthonormal");
  await assertRejects(() => transport.simulate([load], { readings: [13] }), InputError, "12 steps");
  await assertRejects(() => transport.simulate([[1]]), InputError, "loads[0] has 1 entries");
});

Deno.test("affine dynamics follow backward Euler's closed form, with entries row after row", () => {
  const setUp = { B: [[0], [0]], C: [[1, 0]], initialState: [0, 1], timeStep: 0.5, steps: 4 };
  const { outputs } = affineDynamics({ ...setUp, readEvery: 2 }).simulate([-2, 3, 0, -2]);
  assertLess(gap(outputs.data, [2, 4].map((k) => 0.75 * k / 2 ** k)), 1e-14);
});

function assertSlope(
  valueAt: (x: Float64Array) => number,
  x: Float64Array,
  gradient: Float64Array,
) {
  const along = randomStream(9).normals(x.length), slope = la.dot(gradient, along);
  const [above, below] = [1e-6, -1e-6].map((step) => valueAt(la.addVectors(x, along, step)));
  assertAlmostEquals((above - below) / 2e-6, slope, 1e-6 * la.vectorNorm(gradient));
}

Deno.test("adjoint gradients match differences, dense, sparse and projected", () => {
  const sizes = fc.constantFrom(2, 5, 110);
  fc.assert(
    fc.property(sizes, fc.nat(), (n, seed) => {
      const random = randomStream(seed),
        any = (rows: number, columns: number) => la.tabulate(rows, columns, () => random.normal());
      const corner = la.SparseMatrix.fromTriplets(n, n, [0, 1], [n - 1, 0], [0.3, -0.2]);
      const full = affineDynamics({
        A: la.scale(la.sparseIdentity(n), -2),
        E: la.add(la.sparseIdentity(n), corner),
        unknowns: [{ row: 0, column: 1 }, corner, la.sparseDiagonal(random.uniforms(n))],
        B: any(n, 1),
        C: any(2, n),
        input: Math.cos,
        initialState: random.normals(n),
        timeStep: 0.1,
        steps: 7,
        readEvery: 2,
      });
      for (
        const model of [
          full,
          full.project(rotation(n, 2)),
          full.project(rotation(n, 2), rotation(3, 2)),
        ]
      ) {
        const x = random.uniforms(model.parameterCount), weights = random.normals(model.dataCount);
        assertSlope(
          (at) => la.dot(weights, model.simulate(at).outputs.data),
          x,
          model.simulate(x).gradient(weights),
        );
      }
    }),
    { seed: 4, numRuns: 6, examples: [[110, 0]] },
  );
});

function inference(network: ReturnType<typeof randomNetwork>) {
  const model = affineDynamics(network), clean = model.simulate(network.truth).outputs.data;
  const deviation = 0.01 * la.vectorNorm(clean) / Math.sqrt(clean.length);
  const data = la.addVectors(clean, randomStream(1).normals(clean.length), deviation);
  return { ...network, model, clean, data, noise: deviation ** 2 };
}
const network = inference({ ...randomNetwork({ nodes: 5 }), timeStep: 0.2, steps: 25 });

Deno.test("every greedy objective's gradient matches differences", () => {
  const { model, truth } = network, V = rotation(5, 3), P = rotation(25, 20);
  const problem = checkedProblem(network), reduced = model.project(V, P);
  for (
    const options of [{ objective: "error", norm: Infinity }, {
      objective: "error-and-data",
      norm: 1,
      centred: false,
    }, { norm: 3 }] as const
  ) {
    const settings = checkedSettings(options, true);
    const objective = greedyObjective({ problem, settings, full: model.simulate, V, P, reduced });
    assertSlope((at) => objective(at).value, truth, objective(truth).gradient);
  }
});

Deno.test("complete bases reproduce the outputs and the posterior's minimum", async () => {
  const P = rotation(25), model = network.model.project(rotation(5), P);
  const { outputs } = model.simulate(la.multiplyVector(P, network.truth, { transposed: true }));
  assertLess(gap(outputs.data, network.clean), 1e-10);
  const [full, reduced] = [await mapEstimate(network), await mapEstimate({ ...network, model })];
  assertLess(gap(reduced.parameters, full.parameters), 1e-6);
});

Deno.test("the MAP estimate of a problem that is linear in θ is the Gaussian one", async () => {
  // x₂ stays at 1, so y = θ·t.
  const setUp = { B: [[0], [0]], C: [[1, 0]], initialState: [0, 1], timeStep: 1, steps: 2 };
  const model = affineDynamics({ ...setUp, unknowns: [{ row: 0, column: 1 }] });
  const { parameters } = await mapEstimate({
    model,
    data: [2, 5],
    noise: 2,
    prior: 0.5,
    priorMean: 1,
  });
  assertAlmostEquals(parameters[0], (12 / 2 + 2) / (5 / 2 + 2), 1e-6);
});

Deno.test("the data objective finds the full estimate with no full run in its searches", async () => {
  const brain = inference({
    ...hemodynamicNetwork({ regions: 3 }),
    timeStep: 0.5,
    steps: 80,
    readEvery: 2,
  });
  for (const [problem, search] of [[brain, "full"], [network, "growing"]] as const) {
    const { model, fullRuns, status, history } = await combinedReduction(problem, { search });
    assertEquals([status, fullRuns], ["converged", { search: 0, snapshots: history.length + 2 }]);
    const [full, reduced] = [await mapEstimate(problem), await mapEstimate({ ...problem, model })];
    assertAlmostEquals(reduced.value, full.value, 0.1 * full.value);
  }
});

Deno.test("without adjoints the data objective is trapped, and the estimate says so", async () => {
  const { model } = await combinedReduction(network, { adjoints: false });
  assertEquals(model.order, 1);
  assertStringIncludes((await mapEstimate({ ...network, model })).warnings.join(), "too poor");
});

Deno.test("the error objective stays in its ball, and is exact at the points that it chose", async () => {
  const options = { objective: "error", maxPasses: 2, tolerance: 0, searchIterations: 5 } as const;
  const { model, parameterBasis, history, status } = await combinedReduction(network, options);
  assertEquals([status, history.length], ["max_passes", 2]);
  for (const { parameters, error } of history) {
    const reduced = model.simulate(
      la.multiplyVector(parameterBasis, parameters, { transposed: true }),
    );
    assertLess(gap(reduced.outputs.data, network.model.simulate(parameters).outputs.data), 1e-10);
    assertLess(la.distance(parameters, network.priorMean), 3 * Math.sqrt(network.prior));
    assertGreater(error, 0.1);
  }
});

Deno.test("padding frees only the first axes", async () => {
  const options = { search: "padded", tolerance: 0, maxPasses: 3 } as const;
  const { parameterBasis: P } = await combinedReduction(network, options);
  const span = la.joinColumns([
    la.columnVector(network.priorMean),
    la.sliceColumns(la.identity(25), 0, 3),
  ]);
  assertEquals(P.columns, 4);
  assertLess(gap(la.multiply(P, la.innerProduct(P, span)).data, span.data), 1e-12);
});

Deno.test("each selection takes its own vector from a trajectory", async () => {
  // The states are (1, 1) and (2, 1).
  const setUp = { B: [[0], [0]], C: [[1, 0]], initialState: [0, 1], timeStep: 1, steps: 2 };
  const problem = { model: affineDynamics(setUp), prior: 0.01, priorMean: [0, 1, 0, 0], noise: 1 };
  const slopes = { mean: 1.5, final: 2, pod: (1 + Math.sqrt(5)) / 2 };
  for (const stateSelection of ["mean", "final", "pod"] as const) {
    const options = { stateSelection, modes: 1, maxPasses: 0 };
    const [first, second] = (await combinedReduction(problem, options)).stateBasis.data;
    assertAlmostEquals(first / second, slopes[stateSelection], 1e-12);
  }
});

Deno.test("combined reduction refuses what does not fit", async () => {
  const idle = affineDynamics({ B: [[1]], C: [[1]], timeStep: 1, steps: 400 });
  await assertRejects(
    () => combinedReduction({ model: idle, prior: 1, noise: 1 }),
    InputError,
    "Give an input",
  );
  const prior = la.tabulate(25, 25, (i, j) => i === j ? 1 : 2);
  await assertRejects(() => combinedReduction({ ...network, prior }), NumericalError, "indefinite");
  await assertRejects(() => mapEstimate({ ...network, data: [1] }), InputError, "data has 1");
  const driven = affineDynamics({ B: [[1]], C: [[1]], input: 1, timeStep: 1, steps: 400 });
  assertThrows(() => driven.simulate([0.9]), NumericalError, "overflows");
});
