import fc from "fast-check";
import { CancelledError, InputError } from "../../src/core/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import { KdTree } from "../../src/surrogate/kd_tree.ts";
import { fitNearestNeighbors, fitNeuralNetwork, fitPolynomial } from "../../src/surrogate/mod.ts";
import { Network } from "../../src/surrogate/network.ts";
import { trainingProblem } from "../../src/surrogate/network_training.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { needs, python } from "../support/outside.ts";
import { assertAllClose, assertGradient, cloud, largestError, wave } from "./support.ts";

Deno.test("a polynomial fit recovers a cubic far from the origin, with its gradient", () => {
  const shift = ([x, y, z]) => [1e4 + x, 1e-3 * y, z];
  const cubic = ([x, y, z]) => (x - 1e4) ** 3 - 2e3 * (x - 1e4) * y * z + z * z - 4;
  const points = cloud(30, 3).map(shift), probes = cloud(5, 3, 1).map(shift);
  const fit = fitPolynomial(points, points.map((x) => [cubic(x), x[2]]), { degree: 3 });
  assertLess(largestError(fit, cubic, probes), 1e-11);
  const [x, y, z] = probes[0], t = x - 1e4;
  const expected = [3 * t * t - 2e3 * y * z, -2e3 * t * z, 2 * z - 2e3 * t * y];
  assertAllClose(fit.gradient(probes[0]), expected, 1e-8);
  assertAllClose(fit.gradient(probes[0], 1), [0, 0, 1], 1e-9);
});

Deno.test("a line has the slope Sxy/(Sxx + λ) and passes through the mean", () => {
  for (const ridge of [0, 3]) {
    const fit = fitPolynomial([[-1], [0], [1]], [1, 5, 3], { degree: 1, ridge });
    assertAlmostEquals(fit.gradient([0])[0], 2 / (2 + ridge), 1e-14);
    assertAlmostEquals(fit.value([0]), 3, 1e-14);
  }
});

Deno.test("a polynomial that the points leave open is refused or flagged", () => {
  assertThrows(() => fitPolynomial(cloud(5, 2), [1, 2, 3, 4, 5]), InputError, "needs 6");
  const fit = fitPolynomial([[0, 1], [1, 1], [2, 1]], [0, 2, 4], { degree: 1 });
  assertAllClose(fit.gradient([1, 1]), [2, 0], 1e-14);
  assertStringIncludes(fit.warnings[0], "do not determine");
});

Deno.test("the k-d tree finds what a full search finds, ties included", () => {
  const point = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 3, maxLength: 3 });
  const points = fc.array(point, { minLength: 5, maxLength: 150, size: "max" });
  fc.assert(
    fc.property(points, point, fc.integer({ min: 1, max: 5 }), (points, x, count) => {
      const square = (y) => y.reduce((sum, entry, a) => sum + (entry - x[a]) ** 2, 0);
      const found = [...new KdTree(points).nearest(x, count)];
      assertEquals(new Set(found).size, count);
      const expected = points.map(square).sort((a, b) => a - b).slice(0, count);
      assertEquals(found.map((i) => square(points[i])), expected);
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("nearest neighbours reproduce affine functions, even from collinear neighbours", () => {
  const affine = ([x, y]) => 1 + 2 * x - 3 * y;
  const tracks = cloud(200, 1).map(([t], i) => [t, i % 2]);
  assertLess(
    largestError(fitNearestNeighbors(tracks, tracks.map(affine)), affine, cloud(9, 2)),
    1e-12,
  );
});

Deno.test("nearest neighbours interpolate when asked to, and converge", () => {
  const points = cloud(2000, 2), values = points.map(wave), probes = cloud(20, 2, 1);
  for (const options of [{ neighbors: 3, ridge: 0 }, { degree: 0 }]) {
    const fit = fitNearestNeighbors(points, values, options);
    assertLess(largestError(fit, wave, points.slice(0, 20)), 1e-12);
  }
  const fit = fitNearestNeighbors(points, values);
  assertLess(largestError(fit, wave, probes), 5e-3);
  assertGradient(fit.value, fit.gradient(probes[0]), probes[0]);
  assertEquals(fitNearestNeighbors([[1], [1]], [2, 4]).value([9]), 3);
});

Deno.test("the compressed training problem has the gradient of its loss", () => {
  const points = cloud(300, 2), targets = points.map((x) => [wave(x), x[0]]);
  const set = { points, targets, decay: 0.3 };
  const { x0, residuals, residualJacobian } = trainingProblem(
    new Network(2, 3, 2),
    set,
    randomStream(),
  );
  const gradient = residualJacobian(x0).getRow(0).map((slope) => 2 * residuals(x0)[0] * slope);
  assertGradient((x) => residuals(x)[0] ** 2, gradient, [...x0]);
});

Deno.test("a network recovers another network, in any units, and a constant exactly", async () => {
  const teacher = ([x, y]) =>
    50 + 7 * Math.tanh(2 * x - 0.01 * y) - 3 * Math.tanh(x + 0.02 * y - 1);
  const stretch = ([x, y]) => [x, 100 * y];
  const points = cloud(100, 2).map(stretch), probes = cloud(10, 2, 1).map(stretch);
  const values = points.map((x) => [teacher(x), 4]);
  const fit = await fitNeuralNetwork(points, values, { units: 2, weightDecay: 0, starts: 2 });
  assertLess(largestError(fit, teacher, probes), 1e-6);
  assertGradient(fit.value, fit.gradient(probes[0]), probes[0]);
  assertEquals(fit.value(probes[0], 1), 4);
});

Deno.test("weight decay keeps a network from fitting noise, and training can be cancelled", async () => {
  const points = cloud(20, 1), noise = randomStream(1).normals(20), line = ([x]) => x;
  const values = points.map(([x], i) => x + 0.05 * noise[i]), errors = [];
  for (const weightDecay of [0, 0.01]) {
    const fit = await fitNeuralNetwork(points, values, {
      weightDecay,
      units: 6,
      maxIterations: 60,
    });
    errors.push(largestError(fit, line, cloud(100, 1, 1)));
  }
  assertLess(errors[1], errors[0] / 2);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await assertRejects(() => fitNeuralNetwork(points, values, options), CancelledError);
});

Deno.test(
  "a network ends at the minimum that SciPy finds for its loss",
  needs("scipy"),
  async () => {
    const x = Array.from({ length: 21 }, (_, i) => i / 10 - 1), y = x.map((t) => t ** 3);
    const expected = await python(
      `
from scipy.optimize import least_squares
x, y = np.array(data["x"]), np.array(data["y"])
net = lambda p: np.tanh(np.outer(x, p[:2]) + p[2:4]) @ p[4:6] + p[6]
starts = np.random.default_rng(0).normal(size=(3, 7))
fits = [least_squares(lambda p: np.r_[net(p) - y, .1 * p], p, ftol=1e-13) for p in starts]
result = net(min(fits, key=lambda fit: fit.cost).x)`,
      { x, y },
    );
    const fit = await fitNeuralNetwork(x.map((t) => [t]), y, {
      units: 2,
      weightDecay: 0.01,
      starts: 4,
    });
    assertAllClose(x.map((t) => fit.value([t])), expected, 1e-4);
  },
);
