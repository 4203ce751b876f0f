import fc from "fast-check";
import { InputError, localExecutor, NumericalError } from "../../../src/core/mod.ts";
import { parseModel, serializeModel } from "../../../src/formats/mod.ts";
import { ductAreas, eulerDuct } from "../../../src/gallery/duct/euler_duct.ts";
import {
  add,
  columnOf,
  frobeniusNorm,
  fromColumns,
  identity,
  innerProduct,
  outerProduct,
  scale,
  subtract,
  toSparse,
} from "../../../src/linalg/mod.ts";
import { decode, encode } from "../../../src/parallel/plain_data.ts";
import { normalDistribution, uniformDistribution } from "../../../src/random/mod.ts";
import {
  parametricMonteCarlo,
  principalGeometry,
  taylorModel,
  transientGreedy,
} from "../../../src/reduce/parametric/mod.ts";
import {
  ParametricModel,
  sampleInput,
  simulate,
  transferFunction,
} from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertFalse,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../../support/assert.ts";
import { assertMatrixClose, randomReal } from "../../support/matrices.ts";
import { PARAMETERS, tangled } from "./sampling_models.ts";

const SCORES = ["z1", "z2"].map((name) => ({ name, lower: -3, upper: 3 }));
const pulse = (t: number) => Math.exp(-(((t - 1.5) / 0.5) ** 2));
const duct = (z: ArrayLike<number> = []) => eulerDuct(ductAreas(z, 20));

/** Passes arguments and results as a worker would, and counts the calls. */
function travelling() {
  const send = (data) => decode(JSON.parse(JSON.stringify(encode(data, "data"))));
  return {
    ...localExecutor({ concurrency: 3 }),
    jobs: [] as unknown[],
    async run(job, args) {
      this.jobs.push(job);
      return send(await job(...send(args)));
    },
  };
}

Deno.test("geometry modes are orthonormal, and scores are uncorrelated with unit variance", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 9 }), (seed, count) => {
    const X = randomReal(5, count, seed % 1000);
    const shapes = Array.from({ length: count }, (_, k) => columnOf(X, k).map((x) => x + 100));
    const geometry = principalGeometry(shapes), rank = Math.min(5, count - 1);
    const Z = fromColumns(shapes.map(geometry.scores));
    assertMatrixClose(innerProduct(geometry.modes, geometry.modes), identity(rank), 1e-13);
    assertMatrixClose(scale(outerProduct(Z, Z), 1 / (count - 1)), identity(rank), 1e-9);
    assertMatrixClose([geometry.shape(columnOf(Z, 1))], [shapes[1]], 1e-14);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

Deno.test("the geometry keeps the modes that explain enough", () => {
  const shapes = [[3, 0], [-3, 0], [0, 1], [0, -1]];
  const { deviations, explained, modes } = principalGeometry(shapes, { explained: 0.85 });
  assertMatrixClose(
    [[...deviations, explained, ...modes.data]],
    [[Math.sqrt(6), 0.9, 1, 0]],
    1e-14,
  );
  assertThrows(() => principalGeometry([[1, 2], [1]]), InputError, "Shape 2");
  assertThrows(() => principalGeometry([[0.1], [0.1], [0.1]]), InputError, "all the same");
});

Deno.test("the Taylor model of an affine one is exact, from 2·parameters + 1 calls on the executor", async () => {
  const [K0, K1, K2] = [1, 2, 3].map((seed) => toSparse(randomReal(3, 3, seed)));
  const linearize = ([a, b]: Float64Array) => ({
    K: { ...add(add(K0, K1, a), K2, b) },
    B: { ...fromColumns([[1, a, 0]]) },
    C: [[0, 1, b]],
  });
  for (const at of [undefined, [0.5, -1, 3]]) {
    const executor = travelling(), options = { kind: "steady", at, executor };
    const model = await parseModel(
      serializeModel(await taylorModel(linearize, PARAMETERS, options)),
    );
    const { K, B, C } = model.at([1.7, 0.9, 1]);
    assertEquals(executor.jobs, new Array(7).fill(linearize));
    assertEquals(model.matrices.K.terms.length, 3);
    assertMatrixClose(K, add(add(K0, K1, 1.7), K2, 0.9), 1e-11);
    assertMatrixClose([[...B.data, ...C.data]], [[1, 1.7, 0, 0, 1, 0.9]], 1e-11);
  }
});

Deno.test("a linearization that changes its size or fails is named with its point", async () => {
  const withA = (A) => () => taylorModel((z) => ({ A: A(z[1]), B: [[1]], C: [[1]] }), SCORES);
  await assertRejects(withA((z) => identity(z > 0 ? 2 : 1)), InputError, '"z2":0.006');
  await assertRejects(withA((z) => [[z < 0 ? NaN : 1]]), InputError, '"z2":-0.006');
  await assertRejects(withA((z) => z < 0 ? undefined : [[1]]), InputError, "not a matrix");
  const stray = () => ({ A: [[1]], M: [[1]], B: [[1]], C: [[1]] });
  await assertRejects(() => taylorModel(stray, SCORES), InputError, "has no M");
});

Deno.test("the duct's flow tends to the isentropic one, and a choked one is refused", () => {
  const [coarse, fine] = [40, 80].map((cells) => Math.max(...eulerDuct(ductAreas([], cells)).mach));
  // The area–Mach relation gives 0.3894 for Mach 0.3 and an area ratio of 0.8.
  assertAlmostEquals(2 * fine - coarse, 0.3894, 1e-3);
  const straight = eulerDuct([2, 2, 2, 2]);
  assertMatrixClose([straight.mach], [[0.3, 0.3, 0.3]], 1e-12);
  assertThrows(() => eulerDuct(ductAreas([], 20), { backPressure: 0.6 }), NumericalError, "choked");
});

Deno.test("the duct's linear model has the steady gain of the nonlinear flow", () => {
  const areas = ductAreas([1], 20).map((area, k) => area + 0.005 * k);
  const at = (backPressure: number) => eulerDuct(areas, { backPressure });
  const gain = (at(0.95001).force - at(0.94999).force) / 2e-5;
  assertAlmostEquals(transferFunction(at(0.95).model)(0).data[0] / gain, 1, 1e-6);
});

Deno.test("halving the scores quarters the Taylor model's error", async () => {
  const model = await taylorModel((z) => duct(z).model, SCORES);
  const errorAt = (z) => frobeniusNorm(subtract(model.at(z).A, duct(z).model.A));
  assertEquals(errorAt([0, 0]), 0);
  assertAlmostEquals(errorAt([2, -1]) / errorAt([1, -0.5]), 4, 0.5);
});

Deno.test("Monte Carlo through the reduced duct has the full model's mean and variance", async () => {
  const full = await taylorModel((z) => duct(z).model, SCORES);
  const training = { input: pulse, duration: 5, steps: 50, innerProduct: duct().energy };
  const { model, status, stable } = await transientGreedy(full, {
    ...training,
    tolerance: 2e-3,
    starts: 2,
  });
  assertEquals([status, stable], ["met", true]);
  assertLess(model.order, full.order / 3);
  const times = Array.from({ length: 26 }, (_, k) => k / 5),
    options = {
      distributions: SCORES.map(() => normalDistribution()),
      count: 5,
      simulation: { input: { times, values: times.map(pulse) }, times },
      quantity: (outputs) => frobeniusNorm(outputs) ** 2,
      checkStability: false,
    };
  const exact = await parametricMonteCarlo(full, options);
  const reduced = await parametricMonteCarlo(model, options);
  assertAlmostEquals(reduced.mean[0] / exact.mean[0], 1, 0.01);
  assertAlmostEquals(reduced.variance[0] / exact.variance[0], 1, 0.05);
});

Deno.test("a model trained on each input alone answers another mixture of them", async () => {
  for (const kind of ["first-order", "second-order"]) {
    const full = tangled(kind, 50), point = [0.7, 0.5, 2.5];
    const options = { input: pulse, duration: 4, steps: 20, tolerance: 1e-2, starts: 2 };
    const { model, status } = await transientGreedy(full, options);
    const run = { input: (t) => [pulse(t), -2 * pulse(t)], times: [1, 2, 3], tolerance: 1e-4 };
    const [exact, reduced] = await Promise.all(
      [full, model].map((x) => simulate(x.at(point), run)),
    );
    assertEquals([model.kind, status], [kind, "met"]);
    assertLess(model.order, 35);
    assertMatrixClose(reduced.outputs, exact.outputs, 3e-2);
  }
});

/** x′ = −p·x + u, whose response to a unit step is (1 − exp(−p·t)) / p. */
const decay = (lower: number) =>
  new ParametricModel({
    kind: "first-order",
    parameters: [{ name: "p", lower, upper: 2 }],
    A: { matrix: [[-1]], coefficient: "p" },
    B: [[1]],
    C: [[1]],
  });

Deno.test("an unstable reduced model is reported, and bad training is refused", async () => {
  const options = { input: 1, duration: 1, steps: 10 };
  const { stable, warnings } = await transientGreedy(decay(-1), options);
  assertFalse(stable);
  assertStringIncludes(warnings[0], "unstable at");
  const refuses = (changes, text: string, model = decay(1)) =>
    assertRejects(() => transientGreedy(model, { ...options, ...changes }), InputError, text);
  await refuses({}, "dynamic", tangled("steady"));
  await refuses({ input: 0 }, "zero");
  await refuses({ input: [1, 2] }, "list of 1");
  await refuses({ duration: undefined }, "duration");
  await refuses({ innerProduct: [[-1]] }, "positive definite");
});

Deno.test("samples of an input are interpolated, and held beyond their ends", () => {
  const { data } = sampleInput({ times: [1, 3], values: [2, 6] }, 1, [0, 1, 2.5, 3, 4]);
  assertEquals([...data], [2, 2, 5, 6, 6]);
});

Deno.test("Monte Carlo counts draws outside the box and unstable ones, on any executor", async () => {
  const options = {
    distributions: { p: uniformDistribution(-1, 3) },
    count: 20,
    simulation: { input: 1, times: [1] },
  };
  const result = await parametricMonteCarlo(decay(1), options), p = result.points.map(([x]) => x);
  const y = p.map((x) => -Math.expm1(-x) / x), mean = y.reduce((a, b) => a + b) / 20;
  assertAlmostEquals(result.mean[0], mean, 1e-9);
  assertAlmostEquals(result.variance[0], y.reduce((sum, x) => sum + (x - mean) ** 2, 0) / 19, 1e-9);
  assertEquals(result.outside, p.filter((x) => x < 1 || x > 2).length);
  assertEquals(result.unstable, p.filter((x) => x < 0).length);
  assertEquals(result.warnings.length, 2);
  const executor = travelling();
  assertEquals(await parametricMonteCarlo(decay(1), { ...options, executor }), result);
  assertGreater(executor.jobs.length, 1);
  const wild = { points: [[1], [-900]], simulation: options.simulation };
  await assertRejects(() => parametricMonteCarlo(decay(1), wild), NumericalError, '{"p":-900}');
});

Deno.test("Monte Carlo through a steady model finds the mean of 1/p", async () => {
  const { parameters, matrices: { B, C } } = decay(1), K = { matrix: [[1]], coefficient: "p" };
  const model = new ParametricModel({ kind: "steady", parameters, K, B, C });
  const distributions = [uniformDistribution(1, 2)];
  const result = await parametricMonteCarlo(model, { distributions, count: 1100 });
  assertAlmostEquals(result.mean[0], Math.LN2, 3 * result.standardError[0]);
  assertAlmostEquals(result.variance[0], 0.5 - Math.LN2 ** 2, 2e-3);
  assert(result.unstable === undefined && result.warnings.length === 0);
  const refuses = (target, options, text: string) =>
    assertRejects(() => parametricMonteCarlo(target, options), InputError, text);
  await refuses(model, {}, "either distributions or points");
  await refuses(model, { distributions: { q: distributions[0] } }, "one for each of p");
  await refuses(model, { distributions, quantity: () => NaN }, "The quantity at");
  await refuses(decay(1), { distributions }, "simulation");
});
