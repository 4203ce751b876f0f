import fc from "fast-check";
import { InputError, LimitError, localExecutor, NumericalError } from "../../../src/core/mod.ts";
import { parseModel, serializeModel } from "../../../src/formats/mod.ts";
import { lineModel, syntheticParametricModel } from "../../../src/gallery/mod.ts";
import {
  add,
  complex,
  diagonal,
  frobeniusNorm,
  identity,
  innerProduct,
  inverse,
  joinColumns,
  multiply,
  scale,
  singularValues,
  solveSylvester,
  subtract,
  tabulate,
  toDense,
  vectorNorm,
} from "../../../src/linalg/mod.ts";
import {
  balancedTruncation,
  breakEvenCount,
  empiricalCrossGramian,
  globalPod,
  irka,
  matrixInterpolation,
  multiparameterMomentMatching,
  parametricErrors,
  piecewiseTangentialInterpolation,
  podGreedy,
  transferFunctionInterpolation,
} from "../../../src/reduce/mod.ts";
import { parameterGrid } from "../../../src/reduce/parametric/methods/parameter_grid.ts";
import {
  isDissipative,
  LIBRARY_JOBS,
  parameterFunction,
  ParameterSpace,
  parameterTrajectories,
  ParametricModel,
  transferFunction,
} from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertFalse,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../../support/assert.ts";
import { randomReal } from "../../support/matrices.ts";
import { chain, channel, duct, logSpaced, trueError } from "./models.ts";

const gap = (A, B) => frobeniusNorm(subtract(A, B)) / frobeniusNorm(B);
const euler = { duration: 20, steps: 30, integrator: "backward-euler" };
const flow = channel(6), structure = chain(12, 0.05);
const rate = [{ name: "a", lower: 1, upper: 2 }];
const lag = (changes = {}) =>
  new ParametricModel({
    kind: "first-order",
    parameters: rate,
    A: { matrix: [[-1]], coefficient: "a" },
    B: [[1]],
    C: [[1]],
    ...changes,
  });

/** Unsymmetric, with two inputs, a general E, and coefficients that are not linear. */
function general(outputs = 2, n = 30) {
  const noise = (seed) => scale(randomReal(n, n, seed), 0.1);
  return new ParametricModel({
    kind: "first-order",
    parameters: [...rate, { name: "b", lower: 0.5, upper: 2, scale: "log" }],
    A: [diagonal(logSpaced(2, 50, n).map((x) => -x)), { matrix: noise(1), coefficient: "a" }, {
      matrix: noise(2),
      coefficient: "a / b",
    }],
    E: [identity(n), { matrix: noise(3), coefficient: "b / 3" }],
    B: [randomReal(n, 2, 4), { matrix: randomReal(n, 2, 5), coefficient: "sin(b)" }],
    C: randomReal(outputs, n, 6),
  });
}

Deno.test("the synthetic model has the transfer function of its poles", () => {
  const sum = [10, 505, 1000].reduce(
    (sum, b) => sum + 2 * (7 + 0.3 * b) / ((7 + 0.3 * b) ** 2 + b * b),
    0,
  );
  assertAlmostEquals(
    syntheticParametricModel({ pairs: 3 }).response([0.3], 7).get(0, 0).re,
    sum,
    1e-14,
  );
  assertAlmostEquals(syntheticParametricModel().output([0.1]).get(0, 0), 0.46996804, 1e-8);
});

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

Deno.test("grid weights are cardinal, sum to one, and reproduce what they should", () => {
  const space = new ParameterSpace([{ name: "x", lower: -9, upper: 9 }, {
    name: "y",
    lower: 1e-8,
    upper: 1,
    scale: "log",
  }]);
  const nodes = fc.uniqueArray(fc.integer({ min: -9, max: 9 }), { minLength: 2, maxLength: 5 });
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(
      nodes,
      fc.constantFrom("linear", "lagrange"),
      share,
      share,
      (x, kind, ...shares) => {
        const { parameters, points, weights } = parameterGrid(space, { x, y: 3 }, kind);
        const at = (point) => weights.map((text) => parameterFunction(text, space).value(point));
        at(points[4]).forEach((weight, j) => assertAlmostEquals(weight, Number(j === 4), 1e-12));
        const point = new ParameterSpace(parameters).fromUnit(shares), values = at(point);
        const f = ([x, y]) =>
          kind === "linear" ? (1 + x) * Math.log(y) : (1 + x) * Math.log(y) ** 2;
        assertAlmostEquals(values.reduce((sum, weight) => sum + weight), 1, 1e-10);
        assertAlmostEquals(
          values.reduce((sum, weight, j) => sum + weight * f(points[j]), 0),
          f(point),
          1e-7,
        );
        assert(kind === "lagrange" || values.every((weight) => weight >= 0));
      },
    ),
    { seed: 8, numRuns: 30 },
  );
});

Deno.test("matrix interpolation equals the local models at the nodes, whatever their coordinates", async () => {
  const full = general(), locals = new Map();
  const plain = async (local, { order, point }) =>
    locals.get(point.join()) ??
      locals.set(point.join(), await irka(local, { order, maxIterations: 3 })).get(point.join());
  const mixed = async (local, options) => {
    const { model, V, W } = await plain(local, options),
      seed = Math.round(10 * options.point[0] + 2 * options.point[1]);
    const [S, T] = [seed, seed + 50].map((seed) => add(identity(4), randomReal(4, 4, seed), 0.3));
    return { model: model.project(S, T), V: multiply(V, S), W: multiply(W, T) };
  };
  for (const stabilize of [true, false]) {
    const options = { grid: 2, localOrder: 4, stabilize }, s = complex(0, 3);
    const { model, points } = await matrixInterpolation(full, { ...options, reducer: plain });
    const other = await matrixInterpolation(full, { ...options, reducer: mixed });
    for (const point of points) {
      assertLess(
        gap(model.response(point, s), transferFunction(locals.get(point.join()).model)(s)),
        1e-10,
      );
    }
    assertLess(gap(other.model.response([1.3, 0.7], s), model.response([1.3, 0.7], s)), 1e-9);
    assertEquals(model.space.sample(5).every((point) => isDissipative(model.at(point))), stabilize);
  }
});

Deno.test("the stable variant is stable between two models whose mean is not", async () => {
  const A = [scale(identity(2), -1), { matrix: [[0, 9], [0, 0]], coefficient: "a - 1" }, {
    matrix: [[0, 0], [9, 0]],
    coefficient: "2 - a",
  }];
  const full = lag({ A, B: [[1], [1]], C: [[1, 0]] });
  const options = { grid: 2, localOrder: 2, reducer: (model) => ({ model, V: identity(2) }) };
  const plain = await matrixInterpolation(full, { ...options, stabilize: false });
  assertEquals([plain.stable, plain.warnings], [false, [
    "The reduced model is unstable at a = 1.5.",
  ]]);
  assert((await matrixInterpolation(full, options)).stable);
});

Deno.test("matrix interpolation keeps a structure, its states, and the range of its nodes", async () => {
  const result = await matrixInterpolation(structure, {
    grid: { k: [1, 1.1], c: 2 },
    localOrder: 3,
  });
  const { model, basisAt } = result, point = { k: 1.05, c: 0.005 };
  assertEquals([model.kind, model.order, result.stable], ["second-order", 3, true]);
  assertLess(gap(multiply(basisAt(point), model.solve(point)), structure.solve(point)), 0.1);
  assertThrows(() => model.at({ k: 2, c: 0 }), InputError, "outside");
});

Deno.test("transfer function interpolation keeps the truncations' bounds, and is exact for polynomials", async () => {
  const { model, points } = await transferFunctionInterpolation(flow, {
    grid: 2,
    localOrder: 3,
    weights: "linear",
  });
  const { bound } = await balancedTruncation(flow.at(points[2]), { order: 3 });
  for (const s of logSpaced(0.01, 10, 5).map((omega) => complex(0, omega))) {
    assertLessOrEqual(
      frobeniusNorm(subtract(model.response(points[2], s), flow.response(points[2], s))),
      bound,
    );
  }
  const cubic = lag({
    A: [[-1]],
    B: { matrix: [[1]], coefficient: "a^3" },
    D: { matrix: [[1]], coefficient: "a" },
  });
  const exact = await transferFunctionInterpolation(cubic, { localOrder: 1 });
  assertAlmostEquals(exact.model.response([1.2], 1).get(0, 0).re, 1.2 ** 3 / 2 + 1.2, 1e-13);
});

Deno.test("interpolated models are saved and read like any other", async () => {
  for (const method of [matrixInterpolation, transferFunctionInterpolation]) {
    const { model } = await method(flow, { grid: 2, localOrder: 2 });
    const read = await parseModel(serializeModel(model));
    assertEquals(read.response([0.3, 1], 0.5), model.response([0.3, 1], 0.5));
  }
});

/** The power of the distance from (s, point) at which the error falls off, along one line. */
function orderOfContact(full, reduced, point, s, step = 0.02) {
  const errorAt = (h) => {
    const moved = point.map((x, i) => x * (1 + h / (i + 1))), z = complex(s.re + h, s.im);
    return gap(reduced.response(moved, z), full.response(moved, z));
  };
  return Math.log2(errorAt(step) / errorAt(step / 2));
}

Deno.test("piecewise interpolation matches the value at each shift, and if two-sided all slopes", async () => {
  const whole = general(1), { B } = whole.matrices, points = [[1.2, 0.7], [1.8, 1.5]];
  const full = whole.withMatrices({ B: B.map((X) => multiply(X, [[1], [0]])), D: undefined });
  for (const twoSided of [false, true]) {
    const { model } = await piecewiseTangentialInterpolation(full, {
      points,
      localOrder: 2,
      twoSided,
    });
    assertEquals(model.order, 4);
    for (const point of points) {
      for (const s of (await irka(full.at(point), { order: 2 })).points) {
        assertLess(gap(model.response(point, s), full.response(point, s)), 1e-10);
        assertAlmostEquals(orderOfContact(full, model, point, s, 1e-3), twoSided ? 2 : 1, 0.1);
      }
    }
  }
  const { model, stable } = await piecewiseTangentialInterpolation(structure, {
    points: 2,
    localOrder: 4,
  });
  assertEquals([model.kind, stable], ["second-order", true]);
  assertLess(trueError(structure, model, logSpaced(0.1, 5, 10), 2), 0.05);
});

Deno.test("a circuit with algebraic equations is interpolated, and has a finite H2 error", async () => {
  const { A, B, C, E } = lineModel({ sections: 8 });
  const full = lag({ A, B, C, E: { matrix: E, coefficient: "a" } }), points = [[1.5]];
  const { model } = await piecewiseTangentialInterpolation(full, { points, localOrder: 4 });
  for (const s of (await irka(full.at([1.5]), { order: 4 })).points) {
    assertLess(gap(model.response([1.5], s), full.response([1.5], s)), 1e-9);
  }
  const whole = await transferFunctionInterpolation(full, { grid: 2, localOrder: full.order });
  assertLess((await parametricErrors(full, [whole], { points: 2, h2: true }))[0].h2, 1e-7);
});

Deno.test("moment matching has contact of the order asked, for every kind of model", async () => {
  const cases = [
    [general(2, 80), [1.5, 1], complex(2), 0.02],
    [chain(80, 0.05), [1, 0.005], complex(0, 40), 0.002],
    [duct(60), [10, 2], complex(0), 0.04],
  ];
  for (const [full, point, s, step] of cases) {
    for (const moments of [1, 2, 3]) {
      const { model } = await multiparameterMomentMatching(full, {
        points: [point],
        shifts: [s],
        moments,
      });
      assertLess(model.order, full.order);
      const contact = orderOfContact(full, model, point, s, step);
      assertGreater(contact, moments - 0.1, `${full.kind}, ${moments}`);
    }
  }
  const linear = await multiparameterMomentMatching(syntheticParametricModel({ pairs: 20 }), {
    points: 2,
    shifts: [10, 500],
  });
  assertEquals(linear.model.order, 2 * 2 * 3);
});

Deno.test("the five errors have their closed forms, and are infinite for an unstable model", async () => {
  const candidates = [{ model: lag({ A: [[-3]] }), V: identity(1) }, {
    model: lag({ A: [[400]] }),
  }];
  const options = { points: 2, duration: 12, steps: 6000, frequencies: [0, 1], h2: true };
  const [errors, unstable] = await parametricErrors(lag(), candidates, options);
  // At a = 1 the error is exp(−t) − exp(−3t), whose energy is 1/6.
  for (const name of ["stateL2", "outputL2"]) {
    assertAlmostEquals(errors[name], Math.sqrt(1 / 3), 1e-3);
  }
  assertAlmostEquals(errors.outputPeak, 2 / Math.sqrt(27), 1e-5);
  assertAlmostEquals(errors.hInfinity, 2 / 3, 1e-12);
  assertAlmostEquals(errors.h2, Math.sqrt(1 / 3), 1e-12);
  assertAlmostEquals(errors.atPoints[1].hInfinity, 1 / 3, 1e-12);
  assertEquals([unstable.outputL2, unstable.hInfinity, unstable.h2], [
    Infinity,
    Infinity,
    Infinity,
  ]);
  assertFalse("stateL2" in unstable);
});

Deno.test("break-even counts are those that Baur et al. print", () => {
  assertEquals(breakEvenCount({ offline: 4.64, full: 0.77, reduced: 0.25 }), 9);
  assertEquals(breakEvenCount({ offline: 110.6, full: 5.25, reduced: 0.01 }), 22);
  assertEquals(breakEvenCount({ offline: 1, full: 1, reduced: 1 }), Infinity);
  assertThrows(() => breakEvenCount({ offline: 1, full: 1 }), InputError, "reduced");
});

Deno.test("the parametric methods name what is wrong with their arguments", async () => {
  const refusals = [
    [() => globalPod(flow.at([0, 1]), euler), "needs a ParametricModel"],
    [() => globalPod(flow), "duration must be"],
    [() => globalPod(flow, { ...euler, excitation: 1 }), "excitation must be"],
    [() => globalPod(flow, { ...euler, excitation: [0] }), "excite nothing"],
    [() => globalPod(flow, { ...euler, points: [{ v: 2, d: 1 }] }), "outside"],
    [() => globalPod(flow, { ...euler, points: [] }), "at least one point"],
    [() => podGreedy(duct(4), euler), "this one is steady"],
    [() => podGreedy(flow, { ...euler, points: 1, snapshots: [identity(36)] }), "call for 31"],
    [() => empiricalCrossGramian(structure, euler), "needs a first-order model"],
    [() => matrixInterpolation(flow, {}), "localOrder must be"],
    [() => matrixInterpolation(flow, { localOrder: 2, grid: { w: 3 } }), '"w"'],
    [
      () => matrixInterpolation(flow, { localOrder: 2, grid: 2, reducer: balancedTruncation }),
      "basis V",
    ],
    [
      () => transferFunctionInterpolation(flow, { localOrder: 2, grid: { v: [0, 0] } }),
      "two different",
    ],
    [() => multiparameterMomentMatching(flow, { shifts: [NaN] }), "A shift"],
    [() => parametricErrors(flow, [{ model: flow }], {}), "what to measure"],
    [() => parametricErrors(flow, [{ model: structure }], { h2: true }), "ports and parameters"],
  ];
  for (const [run, text] of refusals) await assertRejects(run, InputError, text);
  await assertRejects(
    () => matrixInterpolation(flow, { localOrder: 2, grid: 200 }),
    LimitError,
    "40000",
  );
  const growing = { localOrder: 1, reducer: (model) => ({ model, V: identity(1) }) };
  await assertRejects(
    () => matrixInterpolation(lag({ A: [[1]] }), growing),
    NumericalError,
    "at a = 1 is not stable",
  );
});
