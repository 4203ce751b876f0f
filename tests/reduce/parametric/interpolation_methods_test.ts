import fc from "fast-check";
import { InputError } from "../../../src/core/mod.ts";
import { parseModel, serializeModel } from "../../../src/formats/mod.ts";
import { lineModel, syntheticParametricModel } from "../../../src/gallery/mod.ts";
import {
  add,
  complex,
  frobeniusNorm,
  identity,
  multiply,
  scale,
  subtract,
} from "../../../src/linalg/mod.ts";
import {
  balancedTruncation,
  irka,
  matrixInterpolation,
  multiparameterMomentMatching,
  parametricErrors,
  piecewiseTangentialInterpolation,
  transferFunctionInterpolation,
} from "../../../src/reduce/mod.ts";
import { parameterGrid } from "../../../src/reduce/parametric/methods/parameter_grid.ts";
import {
  isDissipative,
  parameterFunction,
  ParameterSpace,
  transferFunction,
} from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertThrows,
} from "../../support/assert.ts";
import { randomReal } from "../../support/matrices.ts";
import { chain, duct, logSpaced, trueError } from "./models.ts";
import { flow, gap, general, lag, structure } from "./method_models.ts";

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
