import fc from "fast-check";
import { CancelledError, InputError } from "../../src/core/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import { fitKernel } from "../../src/surrogate/kernel/kernel_fit.ts";
import { comparableLikelihood, likelihoodGradient } from "../../src/surrogate/kernel/likelihood.ts";
import { CORRELATION_KERNELS, RADIAL_KERNELS } from "../../src/surrogate/kernel/radial_kernels.ts";
import { PolynomialBasis } from "../../src/surrogate/polynomial_basis.ts";
import { scalingOf } from "../../src/surrogate/samples.ts";
import { fitKriging, fitRbf, selectKernelPoints } from "../../src/surrogate/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";
import { needs, python } from "../support/outside.ts";
import {
  assertAllClose,
  assertGradient,
  cloud,
  largestError,
  wave,
  waveGradient,
} from "./support.ts";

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
b = np.c_[gram(T, X, .4), tail(T)].T
S = np.block([[K, P], [P.T, np.zeros((3, 3))]])
def logdet(i):
    Z = null_space(tail(C[i]).T)
    return np.linalg.slogdet(Z.T @ gram(C[i], C[i], 1) @ Z)[1]
kept = [0, 1, 2]
for i in range(3, len(C)):
    if np.exp((logdet(kept + [i]) - logdet(kept)) / 2) >= 1e-3: kept.append(i)
result = dict(fits=fits, kept=kept, variances=s2 * (1 - (b * np.linalg.solve(S, b)).sum(0)),
              likelihood=-(np.linalg.slogdet(2 * np.pi * s2 * M)[1] + m) / 2)`,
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

Deno.test("kriging agrees with the textbook formulas in NumPy", needs("scipy"), async () => {
  const few = points.slice(0, 6),
    rough = points.map(([x, y]) => Math.sin(9 * x) + Math.abs(y - 0.5));
  const gradients = few.map((x, i) => i % 2 ? null : waveGradient(x));
  const expected = await python(
    `
from scipy.optimize import minimize
X, T, y = (np.array(data[k]) for k in ("points", "probes", "rough"))
def covariance(p, a, q, b, xi):
    r = p - q; phi = np.exp(-xi @ r**2)
    if a < 0: return phi if b < 0 else 2 * xi[b] * r[b] * phi
    if b < 0: return -2 * xi[a] * r[a] * phi
    return (2 * xi[a] * (a == b) - 4 * xi[a] * xi[b] * r[a] * r[b]) * phi
known = [(X[i], -1, data["values"][i]) for i in range(6)]
known += [(X[i], a, g[a]) for i, g in enumerate(data["gradients"]) if g for a in range(2)]
xi = 1 / np.array([.5, .8]) ** 2
Ri = np.linalg.inv([[covariance(p, a, q, b, xi) for q, b, _ in known] for p, a, _ in known])
d, z = np.array([v for *_, v in known]), np.array([a < 0 for _, a, _ in known], float)
mean = z @ Ri @ d / (z @ Ri @ z); e = d - mean * z; s2 = e @ Ri @ e / (len(d) - 1)
ks = [np.array([covariance(t, -1, q, b, xi) for q, b, _ in known]) for t in T]
def deviance(t):
    r = np.sqrt(5 * (((X[:, None] - X[None]) / np.exp(t)) ** 2).sum(2))
    R = (1 + r + r * r / 3) * np.exp(-r); Ri = np.linalg.inv(R); e = y - (Ri @ y).sum() / Ri.sum()
    return (len(y) - 1) * np.log(e @ Ri @ e) + np.linalg.slogdet(R)[1] + np.log(Ri.sum())
result = dict(means=[mean + k @ Ri @ e for k in ks],
    variances=[s2 * (1 - k @ Ri @ k + (1 - z @ Ri @ k) ** 2 / (z @ Ri @ z)) for k in ks],
    lengths=np.exp(minimize(deviance, [-1, 0], method="Nelder-Mead").x))`,
    { points, probes, values, gradients, rough },
  );
  const fit = await fitKriging(few, few.map(wave), { gradients, lengths: [0.5, 0.8] });
  assertAllClose(probes.map((x) => fit.value(x)), expected.means, 1e-9);
  assertAllClose(probes.map((x) => fit.variance(x)), expected.variances, 1e-9);
  const { lengths } = await fitKriging(points, rough, { kernel: "matern52" });
  assertAllClose(lengths.map((length, a) => length / expected.lengths[a]), [1, 1], 2e-3);
});

Deno.test("kriging matches values everywhere and the gradients it is given", async () => {
  const few = points.slice(0, 7), x = probes[0];
  for (const kernel of CORRELATION_KERNELS) {
    for (const count of [1, 7]) {
      const gradients = few.map((x, i) => i < count ? waveGradient(x) : null);
      const fit = await fitKriging(few, few.map(wave), { kernel, gradients, lengths: 0.5 });
      assertLess(largestError(fit, wave, few), 1e-9);
      for (const x of few.slice(0, count)) assertAllClose(fit.gradient(x), waveGradient(x), 1e-8);
      assertGradient(fit.value, fit.gradient(x), x, 1e-6, kernel);
      assertGradient(fit.variance, fit.varianceGradient(x), x, 1e-5, kernel);
    }
  }
});

Deno.test("the likelihood's gradient is that of its values", () => {
  const few = points.slice(0, 8).map((x) => Float64Array.from(x));
  const observations = few.map((point, i) => ({
    point,
    values: [wave(point), point[0] ** 3],
    gradients: i % 3 ? undefined : [waveGradient(point), [3 * point[0] ** 2, 0]],
    noise: 0,
  }));
  for (const name of CORRELATION_KERNELS) {
    const trend = new PolynomialBasis(scalingOf(few), 1), kernel = RADIAL_KERNELS[name];
    const at = (t) => {
      const [a, b, nugget] = t.map(Math.exp);
      return fitKernel({ observations, kernel, trend, lengths: Float64Array.of(a, b), nugget });
    };
    const t = [-1, -0.3, -5];
    assertGradient((t) => comparableLikelihood(at(t)), likelihoodGradient(at(t)), t, 1e-7, name);
  }
});

Deno.test("kriging finds the input that does not matter, and its error bars hold", async () => {
  const many = cloud(40, 3), fit = await fitKriging(many, many.map(wave));
  assertGreater(fit.lengths[2], 20 * fit.lengths[0]);
  for (const x of cloud(30, 3, 1)) {
    assertAlmostEquals(fit.value(x), wave(x), Math.min(2e-3, 5 * Math.sqrt(fit.variance(x))));
  }
});

Deno.test("a fitted nugget finds the noise, with replicates too", async () => {
  const sites = cloud(40, 1), twice = [...sites, ...sites], noise = randomStream(3).normals(80);
  const f = ([x]) => Math.sin(6 * x);
  const fit = await fitKriging(twice, twice.map((x, i) => f(x) + 0.1 * noise[i]), {
    nugget: "fit",
  });
  assertAlmostEquals(Math.sqrt(fit.fittedNugget * fit.processVariances[0]), 0.1, 0.02);
  assertLess(largestError(fit, f, sites), 0.1);
  assertEquals(fit.warnings, []);
});

Deno.test("kriging copes with constant data and a single point, and can be cancelled", async () => {
  const level = await fitKriging(points, points.map(() => 1e6));
  assertAlmostEquals(level.value([3, 3]), 1e6, 1e-3);
  assertEquals(level.variance([3, 3]), 0);
  const lone = await fitKriging([[1, 2]], [5], { gradients: [[3, -4]] });
  assertAllClose([lone.value([1, 2]), ...lone.gradient([1, 2])], [5, 3, -4], 1e-9);
  const signal = AbortSignal.abort();
  await assertRejects(() => fitKriging(points, values, { signal }), CancelledError);
  await assertRejects(
    () => fitKriging([[1]], [1], { gradients: [[1, 2]] }),
    InputError,
    "gradients[0]",
  );
});
