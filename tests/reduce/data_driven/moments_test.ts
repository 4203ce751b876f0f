import { FirstOrderModel, InputError, NumericalError, simulate } from "../../../mod.ts";
import {
  blockDiagonal,
  columnNorms,
  diagonal,
  diagonalOf,
  eigenvalues,
  frobeniusNorm,
  identity,
  innerProduct,
  joinColumns,
  joinRows,
  matrixExponential,
  multiply,
  multiplyVector,
  scale,
  scaleDiagonally,
  solveLyapunov,
  subtract,
  subtractVectors,
} from "../../../src/linalg/mod.ts";
import { linearFit, normOf } from "../../../src/reduce/data_driven/moments/linear_fit.ts";
import {
  bestInitialState,
  dataDrivenMomentMatching,
  estimateMoments,
  fitFreeResponse,
  generatorMoments,
  imposeMoments,
  outputErrorBound,
  signalGenerator,
} from "../../../src/reduce/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertMatch,
  assertRejects,
  assertThrows,
} from "../../support/assert.ts";
import { assertMatrixClose, randomReal } from "../../support/matrices.ts";
import { needs, python } from "../../support/outside.ts";
import { drivenOutput } from "../../../bench/papers/driven_output.ts";
import { evenTimes, SINGLE, trueError } from "./support.ts";

const LAGS = new FirstOrderModel({ A: diagonal([-1, -2, -3]), B: [[1], [1], [1]], C: [[1, 1, 1]] });
const COSINE = signalGenerator([1]), THREE = signalGenerator([0, 1.5]), TIMES = evenTimes(0.1, 400);
const assertClose = (actual, expected, tolerance = 1e-12) =>
  assertMatrixClose(diagonal(actual), diagonal(expected), tolerance);

Deno.test("moments, and the input vector that imposes them, are those worked out on paper", async () => {
  const { moments } = await generatorMoments(LAGS, COSINE);
  assertClose(moments, [1.2, -0.8]);
  const { model, canonical } = await imposeMoments(
    { F: diagonal([-1, -2]), H: [1, 1] },
    COSINE,
    moments,
  );
  assertClose(model.B.to1DArray(), [0.8, 2]);
  assertClose(eigenvalues(canonical.A).map(({ re }) => re).sort(), [-1, -2]);
  assertLess(trueError(model, canonical), 1e-12);
});

Deno.test("a repeated frequency adds a derivative, and a feedthrough counts", async () => {
  const lag = new FirstOrderModel({ A: [[-2]], E: [[2]], B: [[2]], C: [[1]], D: [[3]] });
  // 3 + 1/(s + 1), and its derivative, at 0 and at i.
  assertClose((await generatorMoments(lag, signalGenerator([0, 1, 0, 1]))).moments, [
    4,
    3.5,
    -0.5,
    -1,
    0,
    0.5,
  ]);
});

Deno.test("estimated moments improve as the transient decays, and say when they have settled", () => {
  const estimate = (count) => {
    const times = evenTimes(0.1, count);
    return estimateMoments({ times, outputs: drivenOutput(LAGS, COSINE, times) }, COSINE, {
      window: 30,
    });
  };
  const [early, late] = [estimate(80), estimate(400)];
  assertEquals(early.settledAt, undefined);
  assertLess(Math.hypot(early.moments[0] - 1.2, early.moments[1] + 0.8), early.change);
  assertClose(late.moments, [1.2, -0.8]);
  assertAlmostEquals(late.settledAt, 14, 2);
  assertAlmostEquals(late.transient[0], -1.2, 1e-12);
});

for (const loss of ["l2", "l1", "linf", (e) => Math.log1p(e * e)]) {
  Deno.test(`a plant of the generator's order is recovered under the loss ${loss}`, async () => {
    const record = { times: TIMES, outputs: drivenOutput(LAGS, THREE, TIMES, [1, -2, 3]) };
    const { model, status, initialState } = await dataDrivenMomentMatching(record, THREE, {
      loss,
      horizon: 8,
    });
    assertEquals(status, "converged");
    assertLess(trueError(LAGS, model), 1e-6);
    assertClose(drivenOutput(model, THREE, TIMES, initialState), record.outputs, 1e-8);
  });
}

Deno.test("a model that is tied to a start from rest follows the record from its own zero state", async () => {
  const times = evenTimes(0.2, 200), outputs = drivenOutput(LAGS, COSINE, times);
  const miss = async (atRest) => {
    const { model } = await dataDrivenMomentMatching({ times, outputs }, COSINE, {
      atRest,
      horizon: 8,
    });
    assertLess(trueError(LAGS, model, [1]), 1e-10);
    return Math.hypot(...subtractVectors(drivenOutput(model, COSINE, times), outputs));
  };
  assertLess(await miss(true), await miss(false));
});

Deno.test("each fit is best in its own norm, and refining never raises the loss", async () => {
  const times = evenTimes(0.1, 80), outputs = times.map((t) => 1 / (1 + t) ** 2), residuals = {};
  for (const loss of ["l2", "l1", "linf"]) {
    const options = { order: 2, loss }, fitted = await fitFreeResponse({ times, outputs }, options);
    const { F, H, initialStates } = fitted;
    residuals[loss] = Float64Array.from(
      times,
      (t, k) =>
        outputs[k] -
        multiply([H], multiply(matrixExponential(scale(F, t)), initialStates)).get(0, 0),
    );
    assertLess(
      fitted.loss,
      (await fitFreeResponse({ times, outputs }, { ...options, maxIterations: 0 })).loss,
    );
  }
  const sizes = {
    l2: (e) => Math.hypot(...e),
    l1: (e) => normOf("l1", e),
    linf: (e) => normOf("linf", e),
  };
  for (const [own, size] of Object.entries(sizes)) {
    for (const other in sizes) {
      if (other !== own) assertLess(size(residuals[own]), size(residuals[other]));
    }
  }
  // Chebyshev's condition: with four unknowns, the error reaches its extreme five times.
  const level = normOf("linf", residuals.linf);
  const signs = residuals.linf.filter((e) => Math.abs(e) > 0.999 * level).map(Math.sign);
  assertEquals(signs.filter((sign, k) => sign !== signs[k - 1]).length, 5);
});

Deno.test("an outlier spoils the ℓ2 fit, but neither the ℓ1 fit nor a heavy-tailed likelihood", async () => {
  const times = evenTimes(0.1, 80),
    outputs = times.map((t, k) => Math.exp(-0.3 * t) * Math.cos(2 * t) + (k === 20 ? 1 : 0));
  const miss = async (loss) =>
    Math.abs((await fitFreeResponse({ times, outputs }, { order: 2, loss })).F.get(0, 0) + 0.3);
  assertGreater(await miss("l2"), 1e-3);
  assertLess(await miss("l1"), 1e-8);
  assertLess(await miss((e) => Math.log1p((e / 0.01) ** 2)), 1e-4);
});

Deno.test("the linear programs reach SciPy's optimum", needs("scipy"), async () => {
  const raw = randomReal(300, 6, 1),
    A = scaleDiagonally(raw, { columns: columnNorms(raw).map((x) => 1 / x) });
  const b = randomReal(300, 1, 2).data, limits = Float64Array.of(0.01, 0.01, 50, 50, 50, 50);
  const expected = await python(
    `
from scipy.optimize import linprog
A, b, box = np.array(data["A"]), np.array(data["b"]), [(-x, x) for x in data["limits"]]
best = lambda S: linprog([0] * 6 + [1] * S.shape[1], np.block([[A, -S], [-A, -S]]), np.r_[b, -b],
                         bounds=box + [(0, None)] * S.shape[1]).fun
result = dict(l1=best(np.eye(300)), linf=best(np.ones((300, 1))))`,
    { A: A.to2DArray(), b: [...b], limits: [...limits] },
  );
  for (const norm of ["l1", "linf"]) {
    const errors = subtractVectors(b, multiplyVector(A, await linearFit(norm, A, b, limits)));
    assertAlmostEquals(normOf(norm, errors) / expected[norm], 1, 1e-7);
  }
});

Deno.test("the loss over all unit initial states is the H2 norm of a Lyapunov equation", async () => {
  const times = evenTimes(0.1, 200),
    outputs = [1, 2, 3].map((a) => times.map((t) => Math.exp(-a * t)));
  const { F, H, initialStates, loss } = await fitFreeResponse({ times, outputs }, { order: 2 });
  const step = matrixExponential(scale(blockDiagonal([LAGS.A, F]), 0.1)),
    C = joinColumns([LAGS.C, scale([H], -1)]);
  const Q = solveLyapunov(step, innerProduct(C, C), { discrete: true, transpose: true });
  const starts = joinRows([identity(3), initialStates]);
  assertAlmostEquals(
    loss ** 2 / diagonalOf(innerProduct(starts, multiply(Q, starts))).reduce((a, b) => a + b),
    1,
    1e-8,
  );
});

Deno.test("the best initial state is the same from the generator and from its input", async () => {
  const times = evenTimes(0.1, 60),
    record = { times, outputs: drivenOutput(LAGS, COSINE, times, [1, 0, 2]) };
  assertClose(
    (await bestInitialState(LAGS, record, { generator: COSINE })).initialState,
    [1, 0, 2],
    1e-9,
  );
  const [first, second] = await Promise.all(
    [{ generator: COSINE }, { input: Math.cos }].map((options) =>
      bestInitialState(SINGLE, record, options)
    ),
  );
  assertClose(first.initialState, second.initialState, 1e-8);
  const { outputs } = await simulate(SINGLE, {
    times,
    input: Math.cos,
    initialState: first.initialState,
  });
  assertAlmostEquals(
    frobeniusNorm(subtract(outputs, [record.outputs])) / Math.hypot(...record.outputs),
    first.error,
    1e-6,
  );
});

Deno.test("the error bound holds with wrong moments, for records of any length", async () => {
  const { model } = await imposeMoments({ F: diagonal([-1, -2]), H: [1, 1] }, COSINE, [1.25, -0.8]);
  for (const count of [5, 400]) {
    const times = evenTimes(0.1, count),
      [y, psi] = [LAGS, model].map((each) => drivenOutput(each, COSINE, times));
    const { bound, steady } = await outputErrorBound({ model: LAGS }, { model }, COSINE, { times });
    assertAlmostEquals(steady, 0.05 * Math.sqrt(count), 1e-12);
    assertLess(Math.hypot(...subtractVectors(y, psi)), bound);
  }
});

Deno.test("an unstable plant is recovered from known moments, or from a loop around it", async () => {
  const ports = { B: [[1], [1]], C: [[1, 1]] },
    plant = new FirstOrderModel({ A: diagonal([0.5, -2]), ...ports });
  const times = evenTimes(0.05, 100), { moments } = await generatorMoments(plant, COSINE);
  const open = await dataDrivenMomentMatching(
    { times, outputs: drivenOutput(plant, COSINE, times) },
    COSINE,
    { moments, stable: false },
  );
  const loop = new FirstOrderModel({ A: [[-2.5, -3], [-3, -5]], ...ports }),
    long = evenTimes(0.1, 700);
  const closed = await dataDrivenMomentMatching(
    { times: long, outputs: drivenOutput(loop, COSINE, long) },
    COSINE,
    { feedback: 3, horizon: 8 },
  );
  for (const { model, stable } of [open, closed]) {
    assertEquals(stable, false);
    assertLess(trueError(plant, model), 1e-6);
  }
});

Deno.test("a short record, and a transient with few modes, still interpolate but are flagged", async () => {
  const generator = signalGenerator([0, 1, 3]),
    match = (times) =>
      dataDrivenMomentMatching(
        { times, outputs: drivenOutput(LAGS, generator, times) },
        generator,
        { horizon: 6 },
      );
  const { model, warnings } = await match(TIMES);
  assertMatch(warnings[0], /only 3 of the 5 states/);
  assertLess(trueError(LAGS, model, [0, 1, 3]), 1e-9);
  assertEquals((await match(evenTimes(0.1, 100))).status, "unsettled");
});

Deno.test("experiments that determine no model are refused", async () => {
  const impose = (F, H) => () => imposeMoments({ F, H }, COSINE, [1, 1]);
  await assertRejects(impose(diagonal([-1, -2]), [1, 0]), NumericalError, "not observable");
  await assertRejects(impose(COSINE.S, [1, 0]), NumericalError, "has a pole at");
  const record = { times: TIMES, outputs: TIMES.map(Math.cos) };
  assertThrows(
    () => estimateMoments(record, { ...THREE, initialState: [0, 1, 0] }),
    InputError,
    "excites every",
  );
  assertThrows(
    () => estimateMoments(record, signalGenerator([40])),
    InputError,
    "needs a step below",
  );
  await assertRejects(() => dataDrivenMomentMatching(record, COSINE), InputError, "no transient");
});
