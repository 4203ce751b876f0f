import fc from "fast-check";
import { CancelledError, InputError, NumericalError } from "../../../src/core/mod.ts";
import { parseModel, serializeModel } from "../../../src/formats/mod.ts";
import { thermalFinModel } from "../../../src/gallery/thermal_fin_model.ts";
import {
  columnNorms,
  dot,
  frobeniusNorm,
  identity,
  innerProduct,
  leastSquares,
  multiply,
  qr,
  singularValues,
  sliceColumns,
  subtract,
  tabulate,
} from "../../../src/linalg/mod.ts";
import {
  continuousGreedy,
  discreteGreedy,
  minimumResidualProjection,
  reduceAtPoints,
  residualBounds,
  residualModel,
} from "../../../src/reduce/parametric/mod.ts";
import { Mismatch } from "../../../src/reduce/parametric/sampling/adjoint/mismatch.ts";
import { Solution } from "../../../src/reduce/parametric/sampling/adjoint/solution.ts";
import { timeEquations } from "../../../src/reduce/parametric/sampling/adjoint/time_equations.ts";
import { LogMismatch } from "../../../src/reduce/parametric/sampling/continuous_search.ts";
import { SteadyBasis } from "../../../src/reduce/parametric/sampling/steady_basis.ts";
import { ParametricModel, simulate } from "../../../src/systems/mod.ts";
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
import { channel, patchedPlate } from "./models.ts";
import { tangled } from "./sampling_models.ts";

const PROJECTIONS = ["galerkin", "minimum-residual"];
const POINT = Float64Array.of(1.3, 0.4, 2.2);
const basisOf = (rows: number, columns: number, seed = 50) => qr(randomReal(rows, columns, seed)).Q;

/** Checks the derivatives of log G in the unit cube, which holds those of G to account too. */
function assertDerivatives(comparison, space) {
  const at = (shares: Float64Array) => new LogMismatch(comparison, space, shares);
  const shares = Float64Array.of(0.3, 0.8, 0.6), h = 1e-5;
  using centre = at(shares);
  const H = [0, 1, 2].map((i) => centre.hessianProduct(shares.map((_, j) => +(i === j))));
  const size = Math.hypot(...centre.gradient);
  assertGreater(size, 0.01);
  shares.forEach((share, i) => {
    using up = at(shares.with(i, share + h)), down = at(shares.with(i, share - h));
    assertAlmostEquals(centre.gradient[i], (up.value - down.value) / (2 * h), 1e-7 * size);
    const column = up.gradient.map((slope, j) => (slope - down.gradient[j]) / (2 * h));
    assertMatrixClose([H[i]], [column], 1e-6);
  });
  assertMatrixClose(H, tabulate(3, 3, (i, j) => H[j][i]), 1e-11);
}

Deno.test("steady adjoint gradients match differences, and Hessian products are symmetric", () => {
  // The larger model's residual goes through the triangular factor, and the smaller one's through V.
  for (const n of [12, 30]) {
    const full = tangled("steady", n);
    for (const projection of PROJECTIONS) {
      for (const objective of ["error", "residual"]) {
        using basis = new SteadyBasis(full, { projection, objective, V: basisOf(n, 3) });
        assertDerivatives(basis.baseline, full.space);
        assertDerivatives(basis.comparison(), full.space);
        using mismatch = new Mismatch(basis.comparison(), POINT);
        const { model, V } = basis.result, { K, B } = full.at(POINT);
        const expected = objective === "error"
          ? subtract(full.output(POINT), model.output(POINT))
          : subtract(B, multiply(K, multiply(V, model.solve(POINT))));
        assertAlmostEquals(mismatch.value / frobeniusNorm(expected) ** 2, 0.5, 1e-12);
      }
    }
  }
});

Deno.test("so do those of the unsteady adjoint, in first and second order", () => {
  const samples = randomReal(2, 9, 3);
  for (const kind of ["first-order", "second-order"]) {
    const full = tangled(kind), V = basisOf(12, 4);
    const [exact, reduced] = [full, full.project(V)].map((x) => timeEquations(x, samples, 0.2));
    assertDerivatives({ full: exact, reduced }, full.space);
    const square = timeEquations(full.project(basisOf(12, 12)), samples, 0.2);
    using lossless = new Mismatch({ full: exact, reduced: square }, POINT);
    assertLess(lossless.value, 1e-24);
  }
});

Deno.test("the time steps converge to the true response of each input at second order", async () => {
  const signal = (t: number) => Math.sin(t) ** 4;
  for (const kind of ["first-order", "second-order"]) {
    const full = tangled(kind, 4), options = { times: [2], tolerance: 1e-9 };
    const truth = await simulate(full.at(POINT), { ...options, input: (t) => [0, 2 * signal(t)] });
    const [coarse, fine] = [80, 160].map((steps) => {
      const samples = tabulate(2, steps, (i, k) => (i + 1) * signal(2 * (k + 1) / steps));
      using run = new Solution(timeEquations(full, samples, 2 / steps), POINT);
      return frobeniusNorm(subtract(sliceColumns(run.output, 2 * steps - 1), truth.outputs));
    });
    assertAlmostEquals(coarse / fine, 4, 0.3);
  }
});

Deno.test("the minimum-residual model solves the least-squares problem, and beats Galerkin's residual", () => {
  const property = fc.property(fc.nat(1000), fc.integer({ min: 1, max: 6 }), (seed, order) => {
    const full = tangled("steady", 10, seed), given = basisOf(10, order, seed + 50);
    const { K, B } = full.at(POINT), residualOf = (X) => subtract(B, multiply(K, X));
    const { model, V } = minimumResidualProjection(full, given),
      X = multiply(V, model.solve(POINT));
    assertMatrixClose(X, multiply(given, leastSquares(multiply(K, given), B)), 1e-12);
    const galerkin = residualOf(multiply(given, full.project(given).solve(POINT)));
    assertLessOrEqual(frobeniusNorm(residualOf(X)), frobeniusNorm(galerkin));
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

Deno.test("a saved residual model gives the residual of each projection, and bounds the state", async () => {
  const full = tangled("steady", 30), V = basisOf(30, 3), { K, B } = full.at(POINT);
  const saved = (model) => parseModel(serializeModel(model));
  const smallestSingularValue = singularValues(K).at(-1);
  for (
    const reduced of [
      { V, model: full.project(V) },
      { V, model: full.project(V, basisOf(30, 3, 51)) },
      minimumResidualProjection(full, V),
    ]
  ) {
    const residuals = await saved(residualModel(full, reduced));
    const X = multiply(reduced.V, (await saved(reduced.model)).solve(POINT));
    const { residual, state } = residualBounds(residuals, POINT, { smallestSingularValue });
    assertEquals(residuals.outputs, 2 * 2 + 3 * 3);
    assertMatrixClose([residual], [columnNorms(subtract(B, multiply(K, X)))], 1e-12);
    columnNorms(subtract(full.solve(POINT), X)).forEach((x, j) => assertLessOrEqual(x, state[j]));
  }
});

Deno.test("samples are reproduced, and their online residual is at rounding", async () => {
  const full = thermalFinModel({ cells: 1 }), points = full.space.sample(6);
  for (const projection of PROJECTIONS) {
    const reduced = await reduceAtPoints(full, points, { projection });
    const residuals = residualModel(full, reduced), load = frobeniusNorm(full.at(points[0]).B);
    for (const point of points) {
      assertMatrixClose(multiply(reduced.V, reduced.model.solve(point)), full.solve(point), 1e-10);
      assertLess(residualBounds(residuals, point).residual[0], 1e-10 * load);
    }
  }
  const { V } = await reduceAtPoints(full, points, { duals: true });
  assertMatrixClose(innerProduct(V, V), identity(12), 1e-14);
});

Deno.test("coefficients may be plain functions", () => {
  const full = tangled("steady"), V = basisOf(12, 3);
  const K = full.matrices.K.terms.map((term) => ({
    ...term,
    coefficient: ({ a, b, c }) => term.coefficient.value([a, b, c]),
  }));
  const [exact, plain] = [full, full.withMatrices({ K })].map((x) =>
    minimumResidualProjection(x, V)
  );
  assertMatrixClose(plain.model.output(POINT), exact.model.output(POINT), 1e-13);
});

function worstError(full, model, points) {
  return Math.max(...points.map((p) => frobeniusNorm(subtract(full.output(p), model.output(p)))));
}

Deno.test("the continuous greedy meets its tolerance at fresh points", async () => {
  const cases = [[patchedPlate(8, 4), "galerkin"], [channel(8, "steady"), "minimum-residual"]];
  for (const [full, projection] of [...cases, [tangled("steady", 60), "galerkin"]]) {
    const result = await continuousGreedy(full, { tolerance: 1e-3, projection });
    const points = [...full.space.corners(), ...full.space.sample(30, { seed: 7 })];
    assertEquals([result.status, result.stop], ["met", "tolerance"]);
    assertLess(result.model.order, 0.7 * full.order);
    assertLess(worstError(full, result.model, points), 1e-3 * result.scale);
  }
});

Deno.test("the first sample is where the output is largest", async () => {
  // y = 1 / (1 + (p − 0.3)² + (q − 5)²), whose peak is inside in p and on a bound in q.
  const full = new ParametricModel({
    kind: "steady",
    parameters: [{ name: "p", lower: -1, upper: 1 }, {
      name: "q",
      lower: 1,
      upper: 4,
      scale: "log",
    }],
    K: { matrix: [[1]], coefficient: "1 + (p - 0.3)^2 + (q - 5)^2" },
    B: [[1]],
    C: [[1]],
  });
  const { history, scale, status } = await continuousGreedy(full);
  assertMatrixClose([history[0].point], [[0.3, 4]], 0.01);
  assertAlmostEquals(scale, 0.5, 0.005);
  assertEquals([history.length, status], [1, "met"]);
});

Deno.test("on the residual, each sample costs one factorization, and a limit is reported", async () => {
  const full = patchedPlate(8, 4), options = { objective: "residual", maxOrder: 4 };
  const early = await continuousGreedy(full, options);
  assertEquals([early.factorizations, early.stop, early.status], [4, "size", "missed"]);
  const later = await continuousGreedy(full, { ...options, V: early.V, maxOrder: 6 });
  assertEquals([later.factorizations, later.model.order], [2, 6]);
  assertMatrixClose(sliceColumns(later.V, 0, 4), early.V, 1e-13);
});

Deno.test("the discrete greedy picks the worst trial point, even when it skips some", async () => {
  const full = channel(6, "steady"), points = full.space.sample(15);
  const options = { points, projection: "minimum-residual", objective: "residual" };
  const { history, V, error, scale } = await discreteGreedy(full, { ...options, maxOrder: 6 });
  const largestResidual = (size: number) =>
    Math.max(...points.map((point) => {
      const { K, B } = full.at(point), images = multiply(K, sliceColumns(V, 0, size));
      return frobeniusNorm(subtract(B, multiply(images, leastSquares(images, B))));
    }));
  history.forEach(({ size }, k) =>
    assertAlmostEquals((history[k + 1]?.error ?? error) * scale, largestResidual(size), 1e-10)
  );
});

Deno.test("on the true error, the discrete greedy reports that at its points", async () => {
  const full = tangled("steady", 60), points = full.space.sample(20);
  for (const lazy of [false, true]) {
    const { model, error, scale, status } = await discreteGreedy(full, {
      points,
      lazy,
      tolerance: 1e-2,
    });
    assertEquals(status, "met");
    assertAlmostEquals(error * scale, worstError(full, model, points), 1e-12);
  }
});

Deno.test("a singular Galerkin model is not reported as success, and minimum residual copes", async () => {
  const full = new ParametricModel({
    kind: "steady",
    parameters: [{ name: "p", lower: 1, upper: 2 }],
    K: { matrix: [[0, 1], [-1, 0]], coefficient: "p" },
    B: [[1], [0]],
    C: [[0, 1]],
  });
  const galerkin = await continuousGreedy(full);
  assertEquals([galerkin.status, galerkin.stop, galerkin.error], [
    "missed",
    "stagnation",
    Infinity,
  ]);
  const { model } = await continuousGreedy(full, { projection: "minimum-residual" });
  assertAlmostEquals(model.output([1.6]).get(0, 0), 1 / 1.6, 1e-15);
});

Deno.test("samplers name what is wrong with their input, and can be cancelled", async () => {
  const full = tangled("steady");
  const refuses = (run, text: string) => assertRejects(run, InputError, text);
  await refuses(() => continuousGreedy(tangled("first-order")), "steady");
  await refuses(() => continuousGreedy(full, { projection: "other" }), "minimum-residual");
  await refuses(() => continuousGreedy(full, { V: [[1]] }), "V has 1 row");
  await refuses(
    () =>
      continuousGreedy(full.withMatrices({ C: [new Array(12).fill(0)], feedthrough: [[0, 0]] })),
    "zero",
  );
  await refuses(() => discreteGreedy(full, { points: [] }), "at least one");
  await refuses(() => reduceAtPoints(full, [[9, 0, 2]]), "outside");
  const singular = full.withMatrices({ K: tabulate(12, 12, () => 1) });
  await assertRejects(() => continuousGreedy(singular), NumericalError, "singular");
  const controller = new AbortController(), { signal } = controller;
  const cancelled = { signal, onProgress: () => controller.abort() };
  await assertRejects(() => continuousGreedy(full, cancelled), CancelledError);
});

Deno.test("the fin has the baseline temperatures of an independent computation", () => {
  const fin = thermalFinModel({ parameters: ["Bi"] });
  assertEquals(fin.order, 2705);
  assertAlmostEquals(fin.output({ Bi: 1 }).get(0, 0), 0.06231073, 1e-8);
  assertAlmostEquals(fin.output({ Bi: 0.1 }).get(0, 0), 0.35858674, 1e-8);
  assertAlmostEquals(dot(fin.at([1]).B.data, fin.solve([1]).data), 0.74584162, 1e-8);
  assertThrows(() => thermalFinModel({ parameters: ["k17"] }), InputError, "k17");
  assertThrows(() => thermalFinModel({ parameters: 12 }), InputError, "11, 21 or 34");
});

Deno.test("a stretched fin has the right area, perimeter and conduction", () => {
  const fin = thermalFinModel({ cells: 1, parameters: 34 }), [point] = fin.space.sample(1);
  const p = fin.space.named(point), { K, B, C } = fin.at(point);
  const ones = tabulate(fin.order, 1, () => 1), b = (level, i) => p[`b${4 * level + i}`];
  const sides = [0, 1, 2, 3].reduce((sum, l) => sum + b(l, 1) + b(l, 2) + b(l, 3) + b(l, 4), 0);
  assertEquals(fin.matrices.K.terms.length, 49);
  assertAlmostEquals(multiply(C, ones).get(0, 0), 1, 1e-13);
  assertAlmostEquals(dot(B.data, ones.data), p.b17, 1e-13);
  assertAlmostEquals(dot(ones.data, multiply(K, ones).data), p.Bi * (2 * sides + p.b17), 1e-11);
  // The lowest piece of the post, as a rod: with a slope of 1 in it alone, the energy is k·area.
  const rise = tabulate(fin.order, 1, (node) => p.b1 * Math.min(1, Math.floor(node / 5) / 3));
  const uncooled = fin.at({ ...p, Bi: 0 }, { extrapolate: true }).K;
  assertAlmostEquals(dot(rise.data, multiply(uncooled, rise).data), p.k9 * p.b1 * p.b17, 1e-11);
});
