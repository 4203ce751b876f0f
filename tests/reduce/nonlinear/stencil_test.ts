import fc from "fast-check";
import { InputError, NumericalError } from "../../../src/core/mod.ts";
import {
  columnOf,
  distance,
  fromColumns,
  maxNorm,
  tabulate,
  vectorNorm,
} from "../../../src/linalg/mod.ts";
import {
  gridStencil,
  steadyStencilInterpolation,
  stencilInterpolation,
} from "../../../src/reduce/nonlinear/stencil/mod.ts";
import {
  fitKriging,
  fitNearestNeighbors,
  fitNeuralNetwork,
  fitPolynomial,
  fitRbf,
  fitSpaceTimePod,
} from "../../../src/surrogate/public.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../../support/assert.ts";

const range = (n) => [...Array(n).keys()];
const relative = (x, truth) => distance(x, truth) / vectorNorm(Float64Array.from(truth));
const polynomial = (degree) => (x, y) => fitPolynomial(x, y, { degree });
const laplacian = (n, c = 1) =>
  tabulate(n, n, (i, j) => i === j ? -2 * c : Math.abs(i - j) === 1 ? c : 0);

/** A black box: explicit Euler steps of y′ = rate(y, node, time). */
function march(initialState, rate, steps = 20, step = 0.1) {
  const columns = [Float64Array.from(initialState)], times = range(steps + 1).map((k) => k * step);
  for (const t of times.slice(0, -1)) {
    const y = columns.at(-1);
    columns.push(y.map((value, i) => value + step * rate(y, i, t)));
  }
  return { states: fromColumns(columns), times, initialState, duration: steps * step };
}

const wave = (n, height, phase) =>
  range(n).map((i) => height * (1.2 + Math.sin(2 * Math.PI * i / n + phase)) / 2.2);
const ring = (n) => gridStencil([n], { boundaries: ["periodic"] });
const fisher = (n, height, phase) =>
  march(
    wave(n, height, phase),
    (y, i) => y.at(i - 1) - 2 * y[i] + y[(i + 1) % n] + y[i] * (1 - y[i]),
  );
const fisherRuns = (n) => range(6).map((k) => fisher(n, 0.4 + 0.1 * k, k));

Deno.test("a grid's stencil has the node, its neighbours, and what lies beyond each end", () => {
  const stencil = gridStencil([3, 2], { boundaries: ["periodic", [7, { input: 1 }]] });
  assertEquals(stencil[0], [0, 2, 1, { value: 7 }, 3]);
  assertEquals(stencil[5], [5, 4, 3, 2, { input: 1 }]);
  assertEquals(gridStencil([3], { offsets: [[-2], [1]] }), [[0, 1], [0, 2], [0, 2]]);
  assertThrows(() => gridStencil([3, 2], { boundaries: [0] }), InputError, "2 axes");
  assertThrows(() => gridStencil([3], { boundaries: [["periodic", 0]] }), InputError, "whole axis");
});

Deno.test("on a periodic grid, a step and its opposite lead back", () => {
  const axis = fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: -7, max: 7 }));
  const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 3 }), (axes) => {
    const stencil = gridStencil(axes.map(([size]) => size), {
      offsets: [1, -1].map((sign) => axes.map(([, step]) => sign * step)),
      boundaries: axes.map(() => "periodic"),
    });
    return stencil.every(([forth], node) => stencil[forth][1] === node);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("a linear stencil is recovered exactly, with a field and a driven boundary", async () => {
  const n = 12,
    run = (a) => {
      const input = (t) => Math.sin(a * t), heat = (i, t) => Math.cos(a * i + t);
      const rate = (y, i, t) =>
        2 * (y[i - 1] ?? input(t)) - 3 * y[i] + (y[i + 1] ?? 5) + heat(i, t);
      const made = march(wave(n, a, a), rate);
      return { ...made, input, inputs: [made.times.map(input)], fields: { heat } };
    };
  const model = await stencilInterpolation([run(1), run(2), run(3)], {
    stencil: gridStencil([n], { boundaries: [[{ input: 0 }, 5]] }),
    regressor: polynomial(1),
    reduced: false,
  });
  const truth = run(1.7);
  assertLess(relative((await model.simulate(truth)).states.data, truth.states.data), 1e-10);
});

Deno.test("an input with no known part is learnt, from plain arrays", async () => {
  const run = (a) => {
    const input = (t) => Math.sin(a * t),
      loss = range(5).map((i) => range(21).map((k) => i + k % 3));
    const rate = (y, i, t) => input(t) * y[i] - loss[i][Math.round(10 * t)] / 9;
    const { states, ...made } = march(wave(5, a, a), rate);
    const inputs = made.times.map(input);
    return { ...made, states: states.to2DArray(), input, inputs, fields: { loss } };
  };
  const options = { stencil: range(5).map((i) => [i]), regressor: fitPolynomial, reduced: false };
  const model = await stencilInterpolation([run(1), run(3)], options), truth = run(2);
  const { states } = await model.simulate(truth);
  assertLess(relative(states.to1DArray(), truth.states.flat()), 1e-10);
});

Deno.test("recorded corrections replay a run, whatever the known part", async () => {
  const run = fisher(9, 0.7, 0.3);
  const model = await stencilInterpolation(run, {
    stencil: ring(9),
    A: laplacian(9, 3),
    regressor: (x, y) => fitNearestNeighbors(x, y, { degree: 0 }),
    reduced: false,
  });
  const replay = await model.simulate(run);
  assertLess(relative(replay.states.data, run.states.data), 1e-10);
  assertEquals(replay.warnings, []);
  assert(Number.isNaN(model.testError));
});

Deno.test("if the known part is all of the physics, nothing is evaluated", async () => {
  // Backward Euler halves the state in each step of y′ = −y.
  const states = [[8, 4, 2, 1], [16, 8, 4, 2]], A = [[-1, 0], [0, -1]];
  const model = await stencilInterpolation({ states, times: [0, 1, 2, 3] }, {
    stencil: [[0], [1]],
    A,
    regressor: fitRbf,
  });
  assertEquals(model.indices.length, 0);
  const { states: result } = await model.simulate({ initialState: [4, 8], duration: 2 });
  assertLess(relative(result.data, [4, 8, 2, 4, 1, 2]), 1e-14);
});

Deno.test("each regressor gives a reduced model that predicts a new run", async () => {
  const runs = fisherRuns(40), truth = fisher(40, 0.65, 2.4);
  for (
    const [regressor, samples] of [
      [fitPolynomial, 100],
      [fitRbf, 100],
      [(x, y) => fitKriging(x, y, { starts: 1 }), 30],
      [fitNearestNeighbors, 1000],
      [(x, y) => fitNeuralNetwork(x, y, { units: 3, maxIterations: 30 }), 200],
    ]
  ) {
    const model = await stencilInterpolation(runs, { stencil: ring(40), regressor, samples });
    assertLess(model.order, 15);
    assertLess(relative((await model.simulate(truth)).states.data, truth.states.data), 0.01);
  }
});

Deno.test("groups of nodes learn different laws", async () => {
  const n = 8,
    run = (a) =>
      march(
        [...wave(n, a, a), ...wave(n, 1, -a)],
        (y, i) => i < n ? y[i] * (1 - y[i + n]) : y[i] * (y[i - n] - 1) + y[n + (i + 1) % n] / 5,
      );
  const model = await stencilInterpolation([run(1), run(2)], {
    stencil: range(2 * n).map((i) => i < n ? [i, i + n] : [i, i - n, n + (i + 1) % n]),
    groups: range(2 * n).map((i) => Math.floor(i / n)),
    regressor: fitPolynomial,
    reduced: false,
  });
  const truth = run(1.4);
  assertLess(relative((await model.simulate(truth)).states.data, truth.states.data), 1e-9);
});

Deno.test("an implicit correction follows an implicit black box, over a parameter", async () => {
  // Backward Euler for y′ = −k·y² has a closed form.
  const run = (k) => {
    const next = (y) => (Math.sqrt(1 + 2 * k * y) - 1) / k;
    const made = march(wave(30, 2, 0), (y, i) => (next(y[i]) - y[i]) / 0.5, 8, 0.5);
    return { ...made, parameters: { k, unused: 3 } };
  };
  const truth = run(1.5), stencil = range(30).map((i) => [i]);
  for (const reduced of [true, false]) {
    const model = await stencilInterpolation([1, 1.3, 1.7, 2].map(run), {
      stencil,
      regressor: polynomial(3),
      correction: "implicit",
      tolerance: 1e-8,
      reduced,
    });
    const { states, warnings } = await model.simulate({ ...truth, parameters: { k: 1.5 } });
    assertLess(relative(states.data, truth.states.data), 1e-6);
    assertEquals(warnings, []);
    const changed = await model.simulate({ ...truth, parameters: { k: 1.5, unused: 4 } });
    assertStringIncludes(changed.warnings[0], "the parameter unused is 4");
  }
});

Deno.test("the online work is the same on a grid ten times as large", async () => {
  const work = async (n) => {
    const counts = { regressor: 0, field: 0 };
    const counted = (name, f) => (...values) => (counts[name]++, f(...values));
    const fields = { height: counted("field", (i) => i / n) };
    const options = {
      stencil: ring(n),
      order: 4,
      entries: 6,
      samples: 100,
      regressor(x, y) {
        const fit = fitPolynomial(x, y, { degree: 1 });
        return { ...fit, value: counted("regressor", fit.value) };
      },
    };
    const runs = fisherRuns(n).slice(0, 3).map((run) => ({ ...run, fields }));
    const evolution = await stencilInterpolation(runs, options);
    const steady = await steadyStencilInterpolation(runs, options);
    // Anything of the full size that is still read now spoils the result.
    for (const { V, offset } of [evolution, steady]) [V.data, offset].forEach((x) => x.fill(NaN));
    counts.regressor = counts.field = 0;
    const initialCoordinates = [1, 0, 0, 0];
    const { coordinates } = await evolution.simulate({ duration: 1, fields, initialCoordinates });
    const stepping = { ...counts };
    const solved = steady.solve({ fields, maxIterations: 1 });
    assert(Number.isFinite(maxNorm(coordinates.data) + maxNorm(solved.coordinates)));
    return [stepping, counts];
  };
  const small = await work(40);
  assertEquals(small[0].regressor, 10 * 6);
  assertEquals(await work(400), small);
});

Deno.test("a rollout warns outside the training data, and says when it blows up", async () => {
  const run = march([0.1, 0.2, 0.3], (y, i) => y[i] ** 2, 10);
  const options = { stencil: [[0], [1], [2]], regressor: fitPolynomial, reduced: false };
  const model = await stencilInterpolation(run, options);
  assertEquals((await model.simulate(run)).warnings, []);
  const outside = await model.simulate({ initialState: [0.1, 0.2, 1], duration: 0.1 });
  assertStringIncludes(outside.warnings[0], "at t = 0, the state is 1, but was sampled from 0.1");
  const top = run.states.get(2, 9);
  assertAlmostEquals(outside.extrapolation, (1 - top) / (top - 0.1), 1e-12);
  const error = await assertRejects(
    () => model.simulate({ ...run, duration: 10 }),
    NumericalError,
    "blows up at t = 4",
  );
  assertEquals(error.code, "unstable");
});

/** The exact solution of (K·p′)′ = 0 with p = 3 and 1 beyond the ends, and K averaged on links. */
function layered(n, a, b) {
  const K = range(n).map((i) => Math.exp(a * Math.sin(3 * i / n) + b * i / n));
  const links = range(n + 1).map((i) => 2 / ((K[i - 1] ?? K[0]) + (K[i] ?? K[n - 1])));
  const upTo = (end) => links.slice(0, end).reduce((sum, r) => sum + r);
  return { states: range(n).map((i) => 3 - 2 * upTo(i + 1) / upTo(n + 1)), fields: { K } };
}

Deno.test("the elliptic form finds the pressure in new rock", async () => {
  const n = 40, truth = layered(n, 0.3, -0.4);
  const runs = [-1, -0.3, 0.4, 1].flatMap((a) => [-1, 0, 1].map((b) => layered(n, a, b)));
  const options = { stencil: gridStencil([n], { boundaries: [[3, 1]] }), regressor: polynomial(3) };
  const features = ({ state: p, fields: { K } }) => [p[1] - p[2], K[1] / K[0], K[2] / K[0]];
  const straight = relative(range(n).map((i) => 3 - 2 * (i + 1) / (n + 1)), truth.states);
  for (const more of [{ reduced: false }, { features }, { features, projection: "galerkin" }]) {
    const model = await steadyStencilInterpolation(runs, { ...options, ...more });
    const { state, status, warnings } = model.solve(truth);
    assertEquals([status, warnings], ["converged", []]);
    assertLess(relative(state, truth.states), straight / 10);
  }
  const leaky = await steadyStencilInterpolation(runs, {
    ...options,
    regressor: polynomial(1),
    features: ({ state }) => state,
  });
  assertStringIncludes(leaky.warnings.join(), "cancel the known part");
});

Deno.test("the steady form learns an unknown reaction, and owns up to no solution", async () => {
  // y = a·sin(πx) solves A·y − y³ + f = 0 for this f.
  const n = 30, A = laplacian(n, (n + 1) ** 2), h = Math.PI / (n + 1);
  const run = (a) => {
    const states = range(n).map((i) => a * Math.sin(h * (i + 1)));
    const f = states.map((y) => y ** 3 + 2 * (n + 1) ** 2 * (1 - Math.cos(h)) * y);
    return { states, inputs: f, input: f };
  };
  const B = tabulate(n, n, (i, j) => +(i === j)), stencil = range(n).map((i) => [i]);
  for (const more of [{ reduced: false }, {}, { projection: "galerkin" }]) {
    const options = { stencil, A, B, regressor: polynomial(3), ...more };
    const model = await steadyStencilInterpolation([1, 2, 3].map(run), options);
    assertLess(relative(model.solve(run(2.5)).state, run(2.5).states), 1e-9);
    assertEquals(model.solve({ ...run(1), maxIterations: 1 }).status, "failed");
    assertGreater(model.solve(run(6)).extrapolation, 0.9);
  }
});

Deno.test("bad runs and options are refused by name", async () => {
  const run = fisher(6, 1, 0), options = { stencil: ring(6), regressor: polynomial(1) };
  for (
    const [runs, more, text] of [
      [[], {}, "no runs"],
      [run, { regressor: "rbf" }, "regressor must be a function"],
      [run, { stencil: ring(5) }, "are 6×21, but need 5 rows"],
      [run, { stencil: ring(6).with(2, [2, 1, 6]) }, "stencil[2]"],
      [run, { stencil: ring(6).with(2, [2]) }, "different groups"],
      [run, { A: [[1]] }, "A is 1×1"],
      [run, { B: tabulate(6, 1, () => 1) }, "inputs of run 1 are missing"],
      [run, { features: () => [NaN] }, "result of features"],
      [run, { features: () => [1] }, "No feature differs"],
      [{ states: run.states }, {}, "times that increase"],
      [[run, { ...run, times: run.times.map((t) => 2 * t) }], {}, "run 2 steps by 0.2"],
      [[{ ...run, parameters: { k: 1 } }, run], {}, "parameter k is missing from run 2"],
      [{ ...run, fields: { K: [1, 2] } }, {}, "Field K of run 1 must be 6 numbers"],
      [{ ...run, fields: { K: () => NaN } }, {}, "Field K of run 1 at node"],
    ]
  ) {
    await assertRejects(
      () => stencilInterpolation(runs, { ...options, ...more }),
      InputError,
      text,
    );
  }
  const model = await stencilInterpolation(run, options);
  await assertRejects(() => model.simulate({ ...run, parameters: { k: 1 } }), InputError, "k");
  await assertRejects(() => model.simulate({ ...run, input: 1 }), InputError, "runs had none");
  await assertRejects(() => model.simulate({ duration: 1, initialState: [1] }), InputError, "6");
});

Deno.test("the space-time surrogate finds a solution's modes, and interpolates it", async () => {
  const solution = ([a, b]) =>
    tabulate(20, 9, (i, k) => 5 + a * Math.sin(i) * k + b * Math.cos(i) * Math.exp(-k));
  const points = [[0, 0], [1, 0], [0, 1], [2, 3]], solutions = points.map(solution);
  const model = await fitSpaceTimePod(points, solutions);
  assertEquals([model.spaceBasis.columns, model.timeBasis.columns], [2, 2]);
  assertLess(relative(model.predict([0.3, 2]).data, solution([0.3, 2]).data), 1e-12);
  assertGreater((await fitSpaceTimePod(points, solutions, { timeModes: 1 })).projectionError, 0.01);
  const few = await fitSpaceTimePod(points.slice(2), solutions.slice(2));
  assertLess(relative(columnOf(few.predict([2, 3]), 4), columnOf(solutions[3], 4)), 1e-12);
  await assertRejects(() => fitSpaceTimePod(points, solutions.with(1, [[1]])), InputError, "1×1");
});
