import fc from "fast-check";
import { momentError, multimoments } from "../../../bench/papers/multimoments.ts";
import { type Executor, InputError, NumericalError, simulate } from "../../../mod.ts";
import { burgersModel, chafeeInfanteModel } from "../../../src/gallery/mod.ts";
import {
  add,
  columnOf,
  complex,
  type DenseMatrix,
  identity,
  innerProduct,
  inverse,
  multiply,
  orthonormalize,
  scale,
  spectralNorm,
  submatrix,
  subtract,
  tabulate,
  toDense,
} from "../../../src/linalg/mod.ts";
import {
  collectSnapshots,
  deimIndices,
  multimomentMatching,
  piecewiseLinearReduction,
  podDeim,
  podGalerkin,
  snapshotJob,
} from "../../../src/reduce/mod.ts";
import {
  type Conditions,
  liftToQuadratic,
  NonlinearModel,
  QuadraticBilinearModel,
} from "../../../src/systems/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertRejects,
  assertThrows,
} from "../../support/assert.ts";
import { assertMatrixClose, randomReal } from "../../support/matrices.ts";

function randomQuadratic(n: number, inputs = 1, outputs = 1) {
  const square = (seed: number) => scale(randomReal(n, n, seed), 1 / Math.sqrt(n));
  const H = randomReal(n, n * n, 3);
  return new QuadraticBilinearModel({
    E: add(identity(n), square(1), 0.3),
    A: add(square(2), identity(n), -1),
    H: tabulate(n, n * n, (i, j) => (i + 7 * j) % 97 ? 0 : H.get(i, j)),
    N: Array.from({ length: inputs }, (_, k) => square(4 + k)),
    B: randomReal(n, inputs, 8),
    C: randomReal(outputs, n, 9),
  });
}

const random = randomQuadratic(50), point = complex(0.7);
const coarse = (duration: number, count = 60) => ({
  times: Array.from({ length: count + 1 }, (_, k) => k / count * duration),
  tolerance: 1e-4,
  resolution: duration / 100,
});

Deno.test("multimoments match up to the promised order, and no further", async () => {
  for (const [linearMoments, q] of [[1, 1], [2, 2], [3, 2], [4, 3]]) {
    const count = 2 * q + 2, exact = multimoments(random, point, count);
    for (const twoSided of [false, true]) {
      const options = { points: [point], linearMoments, quadraticMoments: q, twoSided };
      const { model, V, W } = await multimomentMatching(random, options);
      const found = multimoments(model, point, count), matched = twoSided ? 2 * q : q;
      assertLess(momentError(exact.atPoint, found.atPoint, linearMoments), 1e-9);
      if (twoSided) assertLess(momentError(exact.atDouble, found.atDouble, linearMoments), 1e-9);
      assertLess(momentError(exact.quadratic, found.quadratic, matched), 1e-9);
      // Spare linear moments on both sides buy one order more.
      const beyond = matched + (twoSided && linearMoments > q ? 2 : 1);
      assertGreater(momentError(exact.quadratic, found.quadratic, beyond), 1e-7);
      for (const U of [V, W]) assertMatrixClose(innerProduct(U, U), identity(model.order), 1e-12);
    }
  }
});

Deno.test("the paper's variant doubles the match only with enough linear moments", async () => {
  const exact = multimoments(random, point, 4).quadratic;
  const error = async (linearMoments: number) => {
    const options = { points: [point], linearMoments, twoSided: true, variant: "paper" as const };
    const { model } = await multimomentMatching(random, options);
    return momentError(exact, multimoments(model, point, 4).quadratic);
  };
  assertGreater(await error(2), 1e-4);
  assertLess(await error(3), 1e-9);
});

Deno.test("several inputs, outputs and points, one complex, match about the initial state", async () => {
  const start = scale(randomReal(50, 1, 12), 0.1).data, points = [complex(0.5), complex(0.4, 2)];
  const full = new QuadraticBilinearModel({ ...randomQuadratic(50, 2, 2), initialState: start });
  const options = { points, linearMoments: 1, twoSided: true };
  const { model, offset } = await multimomentMatching(full, options);
  assertEquals(offset, start);
  assertEquals(model.order, 3 * (2 + 8 + 2)); // Real parts × the left vectors of c, 2 inputs and the constant.
  assertMatrixClose([model.output(model.initialState)], [full.output(start)], 1e-14);
  for (const s of points) {
    for (const input of [0, 1]) {
      const [exact, found] = [full.shift(start), model].map((m) => multimoments(m, s, 2, input));
      assertLess(momentError(exact.quadratic, found.quadratic), 1e-9);
    }
  }
});

Deno.test("on Burgers' equation, IRKA's shift is a fixed point, and two sides beat one", async () => {
  const full = burgersModel({ nodes: 40 }),
    run = { ...coarse(10), input: (t: number) => Math.cos(Math.PI * t) };
  const one = await multimomentMatching(full),
    two = await multimomentMatching(full, { twoSided: true, variant: "paper" });
  assertEquals([one.model.order, two.model.order], [9, 9]);
  const [{ re }] = one.points, [[value], [slope]] = multimoments(full, one.points[0], 2).atPoint;
  assertAlmostEquals(value.data[0] / slope.data[0], 2 * re, 1e-5 * re);
  const { outputs } = await simulate(full, run);
  const error = async (model: NonlinearModel) =>
    spectralNorm(subtract((await simulate(model, run)).outputs, outputs));
  assertLess(await error(two.model), await error(one.model) / 2);
});

Deno.test("a lifted model without inputs is reduced about its start", async () => {
  const full = chafeeInfanteModel({ nodes: 30, controlled: false }), run = coarse(0.02, 5);
  const { model } = await multimomentMatching(liftToQuadratic(full), {
    points: [3],
    linearMoments: 3,
    quadraticMoments: 3,
    twoSided: true,
    variant: "paper",
  });
  assertEquals([model.order, model.inputs], [10, 0]);
  assertMatrixClose(
    (await simulate(model, run)).outputs,
    (await simulate(full, run)).outputs,
    1e-6,
  );
});

Deno.test("DEIM's rows follow their definition, and keep the error bound", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 6 }), fc.nat(1e6), (m, seed) => {
      const U = orthonormalize(randomReal(20, m, seed)), f = randomReal(20, 1, seed + 1);
      const misfit = (basis: DenseMatrix, rows: Int32Array, y: DenseMatrix) =>
        subtract(
          y,
          multiply(basis, multiply(inverse(submatrix(basis, { rows })), submatrix(y, { rows }))),
        );
      const greedy = deimIndices(U, { selection: "greedy" });
      greedy.forEach((row, k) => {
        const before = submatrix(U, { columns: [...greedy.keys()].slice(0, k) });
        const sizes = misfit(before, greedy.slice(0, k), submatrix(U, { columns: [k] })).data.map(
          Math.abs,
        );
        assertEquals(row, sizes.indexOf(Math.max(...sizes)));
      });
      const best = spectralNorm(subtract(f, multiply(U, innerProduct(U, f))));
      for (const rows of [greedy, deimIndices(U)]) {
        const bound = spectralNorm(inverse(submatrix(U, { rows }))) * best;
        assertLessOrEqual(spectralNorm(misfit(U, rows, f)), bound * (1 + 1e-12));
      }
      const turned = multiply(U, orthonormalize(randomReal(m, m, seed + 2)));
      assertEquals(deimIndices(turned), deimIndices(U));
    }),
    { seed: 1, numRuns: 20 },
  );
  assertThrows(() => deimIndices([[1, 2], [2, 4], [0, 0]]), NumericalError, "independent");
});

/** A rod with a reaction and a convection that depends on its neighbours. */
function countingRod(n: number) {
  const calls = new Map<number, number>();
  const nonlinear = {
    dependencies: (i: number) => [Math.max(i - 1, 0), i],
    entry([left, v]: Float64Array, i: number, { parameters: { k } }: Conditions) {
      calls.set(i, (calls.get(i) ?? 0) + 1);
      return -k * v ** 3 - n * v * (v - left);
    },
  };
  const model = new NonlinearModel({
    ...chafeeInfanteModel({ nodes: n }),
    nonlinear,
    parameters: { k: 1 },
  });
  return { model, calls };
}

const rod = countingRod(45),
  drive = { ...coarse(2), input: { times: [0, 1, 2], values: [0, 2, 1] } };
const runs = [1, 5].map((k) => ({ ...drive, parameters: { k } }));
let collected: ReturnType<typeof collectSnapshots> | undefined;
const snapshots = () => collected ??= collectSnapshots(rod.model, runs);

Deno.test("a DEIM model evaluates only its entries, and holds at a new parameter", async () => {
  const between = { ...drive, parameters: { k: 3 } },
    { outputs } = await simulate(rod.model, between);
  for (const [selection, center] of [["qr", true], ["greedy", false]] as const) {
    const { model, indices } = await podDeim(rod.model, await snapshots(), {
      order: 8,
      entries: 10,
      selection,
      center,
    });
    rod.calls.clear();
    model.rightHandSide(model.initialState);
    assertEquals([...rod.calls], Array.from(indices, (i) => [i, 1]));
    assertMatrixClose((await simulate(model, between)).outputs, outputs, 1e-3);
    assertEquals([model.order, rod.calls.size], [8, 10]);
  }
});

Deno.test("POD-Galerkin converges, and keeps a quadratic model quadratic", async () => {
  const { outputs } = await simulate(rod.model, drive);
  const { model, projectionError } = await podGalerkin(rod.model, await snapshots(), {
    tolerance: 1e-6,
  });
  assertLess(projectionError, 1e-6);
  assertLess(model.order, 20);
  assertMatrixClose((await simulate(model, drive)).outputs, outputs, 1e-4);
  const flow = burgersModel({ nodes: 30, controlled: false }),
    run = await simulate(flow, { ...coarse(0.3), states: true });
  const reduced = (await podGalerkin(flow, run, { center: true })).model;
  assertEquals(reduced.kind, "quadratic-bilinear");
  assertMatrixClose((await simulate(reduced, coarse(0.3))).outputs, run.outputs, 1e-4);
});

Deno.test("a piecewise-linear model is exact for an affine term, and near on its trajectory", async () => {
  const A = randomReal(4, 4, 1),
    states = randomReal(4, 9, 2),
    z = columnOf(states, 0).map(Math.sin);
  const affine = new NonlinearModel({
    A,
    B: randomReal(4, 1, 3),
    nonlinear: { formula: "3*x - 2*u + 1" },
  });
  const pieces = await piecewiseLinearReduction(affine, { states, inputs: randomReal(1, 9, 4) }, {
    order: 3,
    center: true,
  });
  const at = affine.conditions({ input: 2 }), exact = affine.project(pieces.V, pieces.V, pieces);
  assertEquals(pieces.indices.length, 9);
  assertMatrixClose([pieces.model.rightHandSide(z.slice(1), at)], [
    exact.rightHandSide(z.slice(1), at),
  ], 1e-9);

  const [first] = await snapshots(),
    { model } = await piecewiseLinearReduction(rod.model, first, { order: 6, sharpness: 5 });
  const run = await simulate(model, { ...drive, states: true });
  assertMatrixClose(run.outputs, (await simulate(rod.model, drive)).outputs, 5e-3);
  const differenced = new NonlinearModel({ ...model, nonlinear: model.nonlinear.evaluate });
  const [given, expected] = [model, differenced].map((m) =>
    toDense(m.nonlinear.jacobian(columnOf(run.states!, 25).map((x) => 1.03 * x), at))
  );
  assertMatrixClose(given, expected, 1e-5);
});

Deno.test("snapshot runs travel as plain data to a function that the executor serves", async () => {
  const job = snapshotJob(rod.model);
  let sent = 0;
  const executor: Executor = {
    concurrency: 2,
    serves: (other) => other === job,
    async run(served, args) {
      const result = await served(...structuredClone(args));
      assertEquals(structuredClone(result), result); // An instance of a class would lose its prototype.
      sent++;
      return result;
    },
  };
  const remote = await collectSnapshots(job, runs, { executor });
  await collectSnapshots(rod.model, [{ duration: 1 }], { executor });
  assertEquals(sent, 2);
  assertEquals(
    (await podDeim(rod.model, remote)).V,
    (await podDeim(rod.model, await snapshots())).V,
  );
});

Deno.test("what cannot be reduced is refused by name", async () => {
  const { model } = rod, states = randomReal(45, 3, 1);
  const refused = (run: () => Promise<unknown>, text: string) =>
    assertRejects(run, InputError, text);
  await refused(() => podGalerkin(model, { times: [0] }), "states: true");
  await refused(() => podGalerkin(model, { states: randomReal(3, 45, 1) }), "must be 45×45");
  await refused(() => podGalerkin(model, { states: scale(states, 0) }), "no motion");
  await refused(
    () => podDeim(new NonlinearModel({ order: 45, nonlinear: (x) => x }), { states }),
    "single entries",
  );
  await refused(async () => piecewiseLinearReduction(model, await snapshots()), "k differs");
  await refused(() => multimomentMatching(model as QuadraticBilinearModel), "liftToQuadratic");
  await refused(
    () => multimomentMatching(new QuadraticBilinearModel({ A: [[-1]] })),
    "Nothing moves",
  );
  await refused(
    () => multimomentMatching(random, { linearMoments: 1, quadraticMoments: 2 }),
    "quadraticMoments",
  );
});
