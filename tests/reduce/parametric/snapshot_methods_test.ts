import { localExecutor } from "../../../src/core/mod.ts";
import {
  diagonal,
  identity,
  innerProduct,
  inverse,
  joinColumns,
  multiply,
  singularValues,
  solveSylvester,
  tabulate,
  toDense,
  vectorNorm,
} from "../../../src/linalg/mod.ts";
import {
  empiricalCrossGramian,
  globalPod,
  parametricErrors,
  podGreedy,
} from "../../../src/reduce/mod.ts";
import { LIBRARY_JOBS, parameterTrajectories, ParametricModel } from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertLessOrEqual,
  assertStringIncludes,
} from "../../support/assert.ts";
import { logSpaced } from "./models.ts";
import { euler, flow, gap, general, lag, rate, structure } from "./method_models.ts";

Deno.test("backward Euler follows its recurrence for every excitation", async () => {
  const last = async (excitation, model = lag({ D: [[5]] })) =>
    (await parameterTrajectories(model, [[2]], { ...euler, duration: 1, steps: 4, excitation }))[0]
      .outputs.data.at(-1);
  const step = (1 - 1.5 ** -4) / 2 + 5;
  assertAlmostEquals(await last("impulse"), 1.5 ** -4, 1e-14);
  for (const excitation of ["step", [0, 1], [() => 1], [{ times: [0, 1], values: [1, 1] }]]) {
    assertAlmostEquals(await last(excitation), step, 1e-14);
  }
  // The velocity of q″ + 3q′ + 2q = δ, whose poles are −1 and −2.
  const mass = new ParametricModel({
    kind: "second-order",
    parameters: rate,
    M: [[1]],
    D: [[3]],
    K: { matrix: [[1]], coefficient: "a" },
    B: [[1]],
    C: [[0]],
    Cv: [[1]],
  });
  assertAlmostEquals(await last("impulse", mass), 2 * 1.5 ** -4 - 1.25 ** -4, 1e-14);
});

Deno.test("global POD misses exactly the singular values that it drops, in any inner product", async () => {
  const weights = logSpaced(1, 100, 36), root = diagonal(weights.map(Math.sqrt));
  const options = { ...euler, points: 4, order: 6, innerProduct: diagonal(weights) };
  const { V, error, points, stable } = await globalPod(flow, options);
  const X = multiply(
    root,
    joinColumns((await parameterTrajectories(flow, points, euler)).map((run) => run.states)),
  );
  const U = multiply(root, V),
    values = singularValues(X),
    missed = (U) => gap(multiply(U, innerProduct(U, X)), X);
  assertLess(gap(innerProduct(U, U), identity(6)), 1e-12);
  assertAlmostEquals(missed(U), vectorNorm(values.subarray(6)) / vectorNorm(values), 1e-12);
  assertAlmostEquals(error, missed(U), 1e-12);
  assert(stable);
  const piecemeal = await globalPod(flow, { ...options, incremental: true });
  assertLessOrEqual(missed(multiply(root, piecemeal.V)), piecemeal.error * (1 + 1e-9));
  assertLess(piecemeal.error, 1.01 * error);
});

Deno.test("trajectories travel as plain data, and the executor does not change the basis", async () => {
  let calls = 0;
  const executor = {
    concurrency: 3,
    serves: (job) => Object.values(LIBRARY_JOBS).includes(job),
    run: (
      job,
      args,
    ) => (calls++, localExecutor().run(job, structuredClone(args)).then(structuredClone)),
  };
  const options = { ...euler, points: 4, order: 5, incremental: true };
  assertEquals(
    (await globalPod(flow, { ...options, executor })).V,
    (await globalPod(flow, options)).V,
  );
  await globalPod(flow, { ...options, executor, excitation: [Math.sin] });
  assertEquals(calls, 4);
});

Deno.test("POD-greedy meets its tolerance in full simulations, and says when an order forbids that", async () => {
  for (const full of [flow, structure]) {
    const options = { ...euler, duration: 5, points: 4, tolerance: 1e-3, modesPerStep: 2 };
    const result = await podGreedy(full, options), { V, model, error, stop } = result;
    const [{ stateL2 }] = await parametricErrors(full, [result], options);
    assertEquals([stop, model.kind, result.warnings], ["tolerance", full.kind, []]);
    assertLess(stateL2, 1e-3);
    assertAlmostEquals(error, stateL2, 1e-6);
    assertLess(gap(innerProduct(V, V), identity(model.order)), 1e-12);
    const short = await podGreedy(full, { ...options, order: 3 });
    assertEquals([short.stop, short.model.order], ["size", 3]);
    assertStringIncludes(short.warnings[0], "above the tolerance");
  }
});

Deno.test("the empirical cross Gramian solves its Sylvester equation, square or not", async () => {
  for (const outputs of [2, 3]) {
    const full = general(outputs, 6),
      point = [1.5, 1],
      { A, B, C, E } = full.at(point),
      back = inverse(toDense(E));
    const pairs = outputs === 2 ? identity(2) : tabulate(2, outputs, () => 1),
      F = multiply(back, A);
    const exact = singularValues(
      solveSylvester(F, F, multiply(multiply(back, B), multiply(pairs, C))),
    );
    const result = await empiricalCrossGramian(full, {
      points: [point],
      duration: 4,
      steps: 2000,
      order: 4,
    });
    for (const k of [0, 1, 2]) assertAlmostEquals(result.singularValues[k] / exact[k], 1, 3e-3);
  }
});
