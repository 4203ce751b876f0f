import { CancelledError, InputError, NumericalError } from "../../../src/core/mod.ts";
import {
  diagonal,
  innerProduct,
  multiply,
  scale,
  sparseIdentity,
  spectralNorm,
  subtract,
  tabulate,
} from "../../../src/linalg/mod.ts";
import { certifiedReducedBasis, greedy, reduce, worstOf } from "../../../src/reduce/mod.ts";
import { asFirstOrder } from "../../../src/reduce/parametric/companion_form.ts";
import {
  errorBounds,
  isDissipative,
  ParametricModel,
  stability,
} from "../../../src/systems/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
  assertRejects,
  assertStringIncludes,
} from "../../support/assert.ts";
import { chain, channel, duct, logSpaced, patchedPlate, trueError, unit } from "./models.ts";

/** Covers the integers from 0 to 8, always choosing the one farthest from those chosen. */
function covering(changes = {}) {
  const chosen = [0], points = [0, 1, 2, 3, 4, 5, 6, 7, 8];
  return {
    size: () => chosen.length,
    findWorst: () => worstOf(points, (x) => Math.min(...chosen.map((y) => Math.abs(x - y)))),
    enrich: ({ point }) => chosen.push(point),
    ...changes,
  };
}

Deno.test("the greedy loop keeps its history, and says why it stopped", async () => {
  const { history, ...rest } = await greedy(covering(), { tolerance: 1 });
  assertEquals(history.map(Object.values), [[8, 8, 2], [4, 4, 3], [2, 2, 4], [6, 2, 5]]);
  assertEquals(rest, { stop: "tolerance", error: 1 });
  const ending = async (changes, options) => {
    const { stop, error, history } = await greedy(covering(changes), options);
    return [stop, error, history.length];
  };
  assertEquals(await ending({}, { maxSize: 3 }), ["size", 2, 2]);
  assertEquals(await ending({}, { maxSteps: 1, finalSearch: false }), ["steps", 8, 1]);
  assertEquals(await ending({ enrich() {} }, { patience: 3 }), ["stagnation", 8, 3]);
  assertEquals(await ending({ findWorst() {} }, {}), ["exhausted", Infinity, 0]);
});

/** Lags at 1, 2, 4, … rad/s, all moved to the right by p. */
const lags = (upper: number, n = 10) =>
  new ParametricModel({
    kind: "first-order",
    parameters: [{ name: "p", lower: 0, upper }],
    A: [
      diagonal(Array.from({ length: n }, (_, k) => -(2 ** k))),
      { matrix: sparseIdentity(n), coefficient: "p" },
    ],
    B: tabulate(n, 1, () => 1),
    C: tabulate(1, n, () => 1),
  });

Deno.test("convection is reduced within the tolerance, and stays dissipative", async () => {
  const full = channel(7), band = [0.01, 10];
  const { model, error, status, stable } = await reduce(full, { tolerance: 1e-2, band });
  assertEquals([status, stable, model.kind, model.reduction.error], [
    "met",
    true,
    full.kind,
    error,
  ]);
  assertLess(model.order, 20);
  assertLess(trueError(full, model, logSpaced(0.01, 10, 10), 4), 1.05 * error);
  const frequencies = logSpaced(0.01, 10, 20), exact = full.responses([1, 1], frequencies);
  model.responses([1, 1], frequencies).forEach((H, k) =>
    assertLess(spectralNorm(subtract(H, exact[k])), 1e-2 * spectralNorm(exact[0]))
  );
  assert(model.space.corners().every((point) => isDissipative(model.at(point))));
});

Deno.test("a lightly damped structure in first-order form stays stable", async () => {
  const full = asFirstOrder(chain(16)), band = [1, 6];
  const { model, status, stable } = await reduce(full, { tolerance: 1e-3, band });
  assertEquals([status, stable, model.kind], ["met", true, "first-order"]);
  assertLessOrEqual(model.order, 16);
  assertLess(trueError(chain(16), model, logSpaced(1, 6, 150), 2), 1e-3);
  assertEquals(stability(model.at([0.7, 0])), "stable");
});

Deno.test("a complex steady model is reduced", async () => {
  const full = duct(60), { model, error, status, band } = await reduce(full, { tolerance: 1e-5 });
  assertEquals([status, band], ["met", [0, 0]]);
  assertLess(model.order, 20);
  assertLess(trueError(full, model, [0], 50), 1.1 * error);
});

Deno.test("the whole state can be the output", async () => {
  const full = patchedPlate(6, 2).withMatrices({ C: sparseIdentity(36), feedthrough: unit(36, 0) });
  const { model, status } = await reduce(full, { tolerance: 1e-3 });
  assertEquals([status, model.order < 12], ["met", true]);
  assertLess(trueError(full, model), 1e-3);
});

Deno.test("an order is kept to, and a missed tolerance is reported with the true error", async () => {
  const full = lags(0.5), band = [0.1, 1e3];
  for (const goal of [{ order: 2 }, { tolerance: 1e-6, maxOrder: 2 }]) {
    const { model, error, status } = await reduce(full, { ...goal, band });
    assertEquals([model.order, status], [2, goal.order ? "met" : "missed"]);
    assertAlmostEquals(trueError(full, model, logSpaced(0.1, 1e3, 40), 2) / error, 1, 0.05);
  }
});

Deno.test("a model that is unstable in part of its box is said to be", async () => {
  const { stable, unstablePoles, warnings } = await reduce(lags(1.5, 4), {
    tolerance: 1e-3,
    band: [0.1, 10],
  });
  assertEquals([stable, unstablePoles.length], [false, 1]);
  assertStringIncludes(warnings.join(), "unstable at");
});

Deno.test("reduce refuses what does not apply, and can be cancelled", async () => {
  const tolerance = 1e-3, signal = AbortSignal.abort();
  await assertRejects(() => reduce(duct(4), { tolerance, band: [1, 2] }), InputError, "no band");
  await assertRejects(() => reduce(lags(1), { tolerance, method: "irka" }), InputError, ".at(");
  await assertRejects(() => reduce(lags(1), { tolerance, signal }), CancelledError);
});

/** Asserts that both bounds hold at fresh points, and gives the most that the state's is too large by. */
function checkBounds(full, { model, V }) {
  const X = full.at(full.space.centre).K;
  return Math.max(
    ...full.space.sample(15, { seed: 5 }).map((point) => {
      const { state, output } = errorBounds(model, point);
      const miss = subtract(full.solve(point), multiply(V, model.solve(point)));
      const energy = Math.sqrt(innerProduct(miss, multiply(X, miss)).get(0, 0));
      assertLessOrEqual(energy, state[0]);
      subtract(full.output(point), model.output(point)).data
        .forEach((error, k) => assertLessOrEqual(Math.abs(error), output.data[k]));
      return state[0] / energy;
    }),
  );
}

Deno.test("certified bounds hold, and exceed the error by at most the condition", async () => {
  const full = patchedPlate(8, 3), points = full.space.sample(40);
  for (const options of [{ maxOrder: 3 }, { tolerance: 1e-9, target: "state" }]) {
    const result = await certifiedReducedBasis(full, { ...options, points });
    assertEquals(result.status, options.maxOrder ? "missed" : "met");
    const excess = checkBounds(full, result);
    if (options.maxOrder) assertLess(excess, 100);
  }
  const { model } = await certifiedReducedBasis(full, { maxOrder: 1, points });
  assertAlmostEquals(errorBounds(model, [0.3, 2, 5]).coercivity, 0.3, 1e-8);
});

Deno.test("certified bounds hold with convection, and with a coefficient that changes sign", async () => {
  const plate = patchedPlate(6, 2), [left, right] = plate.matrices.K.terms.map((t) => t.matrix);
  const tilted = (upper: number) =>
    new ParametricModel({
      kind: "steady",
      parameters: [{ name: "t", lower: -upper, upper }],
      K: [left, right, { matrix: subtract(left, right), coefficient: "t" }],
      B: [unit(36, 3), { matrix: unit(36, 30), coefficient: "t" }],
      C: unit(36, 20, 35).transpose(),
    });
  for (const full of [channel(6, "steady"), tilted(0.8)]) {
    const points = full.space.sample(30);
    assertGreater(checkBounds(full, await certifiedReducedBasis(full, { maxOrder: 5, points })), 1);
  }
  await assertRejects(() => certifiedReducedBasis(tilted(2)), NumericalError, "cannot be proven");
  const negative = plate.withMatrices({ K: scale(left, -1) });
  await assertRejects(() => certifiedReducedBasis(negative), NumericalError, "not coercive");
  await assertRejects(() => certifiedReducedBasis(duct(4)), InputError, "real, steady");
});
