import fc from "fast-check";
import { InputError } from "../../src/core/mod.ts";
import { fitRbf, selectKernelPoints } from "../../src/surrogate/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { needs, python } from "../support/outside.ts";
import { assertAllClose, assertGradient, cloud, largestError, wave } from "./support.ts";

const SCIPY_KERNELS = {
  "linear": "linear",
  "cubic": "cubic",
  "quintic": "quintic",
  "thin-plate": "thin_plate_spline",
  "multiquadric": "multiquadric",
  "inverse-multiquadric": "inverse_multiquadric",
  "gaussian": "gaussian",
};
const KERNELS = [...Object.keys(SCIPY_KERNELS), "matern32", "matern52"];
const points = cloud(25, 2), probes = cloud(6, 2, 1), values = points.map(wave);

Deno.test(
  "RBF fits, their variance and their points agree with SciPy",
  needs("scipy"),
  async () => {
    const pairs = points.map((x) => [wave(x), x[0] * x[1]]), crowd = cloud(60, 2, 2);
    const expected = await python(
      `
from scipy.interpolate import RBFInterpolator
from scipy.linalg import null_space
X, Y, T, C = (np.array(data[k]) for k in ("points", "pairs", "probes", "crowd"))
fits = {k: [RBFInterpolator(X, Y, kernel=v, epsilon=2.5, degree=2, smoothing=s)(T) for s in (0, .01)]
        for k, v in data["kernels"].items()}
gram = lambda A, B, l: np.exp(-((A[:, None] - B[None]) ** 2).sum(2) / l**2)
tail = lambda A: np.c_[np.ones(len(A)), A]
K, P, y = gram(X, X, .4), tail(X), Y[:, 0]
Z = null_space(P.T); M = Z.T @ K @ Z; m = len(M)
s2 = y @ Z @ np.linalg.solve(M, Z.T @ y) / m
from scipy.stats import multivariate_normal
b = np.c_[gram(T, X, .4), tail(T)].T
S = np.block([[K, P], [P.T, np.zeros((3, 3))]])
def logdet(i):
    Z = null_space(tail(C[i]).T)
    return np.linalg.slogdet(Z.T @ gram(C[i], C[i], 1) @ Z)[1]
kept = [0, 1, 2]
for i in range(3, len(C)):
    if np.exp((logdet(kept + [i]) - logdet(kept)) / 2) >= 1e-3: kept.append(i)
result = dict(fits=fits, kept=kept, variances=s2 * (1 - (b * np.linalg.solve(S, b)).sum(0)),
              likelihood=multivariate_normal(cov=s2 * M).logpdf(Z.T @ y))`,
      { points, pairs, probes, crowd, kernels: SCIPY_KERNELS },
    );
    for (const kernel in SCIPY_KERNELS) {
      [0, 0.01].forEach((smoothing, k) => {
        const fit = fitRbf(points, pairs, { kernel, lengths: 0.4, degree: 2, smoothing });
        probes.forEach((x, i) =>
          assertAllClose(fit.values(x), expected.fits[kernel][k][i], 1e-9, kernel)
        );
      });
    }
    const fit = fitRbf(points, values, { kernel: "gaussian", lengths: 0.4 });
    assertAllClose(probes.map((x) => fit.variance(x)), expected.variances, 1e-10);
    assertAlmostEquals(fit.logLikelihood, expected.likelihood, 1e-8);
    const kept = selectKernelPoints(crowd, { kernel: "gaussian", lengths: 1, threshold: 1e-3 });
    assertEquals(kept, expected.kept);
    assertLess(kept.length, 40);
  },
);

Deno.test("the cubic kernel in one input is the natural spline", () => {
  assertAlmostEquals(fitRbf([[0], [1], [2], [3]], [0, 1, 4, 9]).value([1.5]), 2.2, 1e-13);
});

Deno.test("every kernel interpolates, is certain at its samples, and has exact gradients", () => {
  for (const kernel of KERNELS) {
    const fit = fitRbf(points, values, { kernel, lengths: [0.3, 0.4] }), x = probes[0];
    assertLess(largestError(fit, wave, points), 1e-10, kernel);
    for (const point of points) assertLess(fit.variance(point), 1e-10 * fit.processVariances[0]);
    assertGradient(fit.value, fit.gradient(x), x, 1e-6, kernel);
    assertGradient(fit.variance, fit.varianceGradient(x), x, 1e-5, kernel);
    assertEquals(fit.warnings, []);
  }
});

Deno.test("RBF fits reproduce affine functions and do not depend on units", () => {
  const exponent = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(fc.constantFrom(...KERNELS), exponent, exponent, (kernel, a, b) => {
      const convert = ([x, y]) => [(x + 5) * 10 ** a, y * 10 ** b];
      const affine = ([x, y]) => 3 - x + 2 * y, plain = fitRbf(points, values, { kernel });
      const fit = fitRbf(points.map(convert), points.map((x) => [wave(x), affine(x)]), { kernel });
      for (const x of probes) {
        assertAllClose(fit.values(convert(x)), [plain.value(x), affine(x)], 1e-8);
        assertEquals(fit.variance(convert(x), 1), 0);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("repeated and nearly repeated points are averaged", () => {
  const twins = [points[0], [points[1][0] + 1e-12, points[1][1]]];
  const fit = fitRbf([...points, ...twins], [...values, values[0] + 1, values[1] - 1]);
  assertAlmostEquals(fit.value(points[0]), values[0] + 0.5, 1e-9);
  assertAlmostEquals(fit.value(points[1]), values[1] - 0.5, 1e-9);
  assertStringIncludes(fit.warnings[0], "averaged");
});

Deno.test("a kernel too flat for rounding still fits smooth data, and owns up to rough data", () => {
  const many = cloud(80, 2), options = { kernel: "gaussian", lengths: 2 };
  assertLess(largestError(fitRbf(many, many.map(wave), options), wave, probes), 1e-3);
  assertStringIncludes(fitRbf(many, many.map((_, i) => i % 2), options).warnings[0], "misses");
});

Deno.test("an input that never varies is ignored, and n + 1 points give their plane", () => {
  const flat = fitRbf(points.map((x) => [...x, 7]), values);
  assertAlmostEquals(flat.value([...probes[0], 7]), fitRbf(points, values).value(probes[0]), 1e-10);
  assertStringIncludes(flat.warnings[0], "never varies");
  const plane = fitRbf([[0, 0], [1, 0], [0, 1]], [1, 3, 0], { kernel: "gaussian" });
  assertAllClose(plane.gradient([4, 5]), [2, -1], 1e-13);
  assertEquals(plane.logLikelihood, -Infinity);
});

Deno.test("bad samples and options are refused by name", () => {
  const refused = (run, text) => assertThrows(run, InputError, text);
  refused(() => fitRbf([], []), "at least one point");
  refused(() => fitRbf(points, [1]), "25 points, but 1 values");
  refused(() => fitRbf([[0], [1, 2]], [1, 2]), "points[1] has 2 entries");
  refused(() => fitRbf([[0], [1]], [1, NaN]), "values[1]");
  refused(() => fitRbf([[0, 0], [1, 1]], [1, 2]), "needs 3 distinct samples");
  refused(() => fitRbf(points, values, { degree: 0 }), "for the cubic kernel");
  refused(() => fitRbf(points, values, { kernel: "bell" }), "kernel must be one of");
  refused(() => fitRbf(points, values, { lengths: [1, 0] }), "lengths[1]");
  refused(() => fitRbf(points, values).value([1]), "has 2 inputs");
  refused(() => fitRbf(points, values).value([1, 1], 1), "output");
});
