import * as R from "../../src/random/mod.ts";
import { InputError } from "../../mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertLess,
  assertNotEquals,
  assertThrows,
} from "../support/assert.ts";
import { needs, python } from "../support/outside.ts";

const DISTRIBUTIONS: [string, R.Distribution][] = [
  ["uniform(-2, 5)", R.uniformDistribution(-2, 3)],
  ["loguniform(0.1, 1e3)", R.logUniformDistribution(0.1, 1e3)],
  ["triang(0.25, 1, 4)", R.triangularDistribution(1, 2, 5)],
  ["triang(0, 1, 4)", R.triangularDistribution(1, 1, 5)],
  ["norm(3, 0.5)", R.normalDistribution(3, 0.5)],
  ["lognorm(0.7, scale=np.exp(1))", R.logNormalDistribution(1, 0.7)],
  ["truncnorm(-1, 2, 5, 2)", R.truncatedNormalDistribution(5, 2, 3, 9)],
  ["truncnorm(9, np.inf)", R.truncatedNormalDistribution(0, 1, 9, Infinity)],
  ["expon(scale=3)", R.exponentialDistribution(3)],
  ["gamma(0.3, scale=2)", R.gammaDistribution(0.3, 2)],
  ["gamma(250)", R.gammaDistribution(250)],
  ["beta(0.6, 3)", R.betaDistribution(0.6, 3)],
  ["beta(40, 7)", R.betaDistribution(40, 7)],
  ["t(2.5)", R.studentDistribution(2.5)],
  ["t(300)", R.studentDistribution(300)],
];
const cube = (dimension: number) => ({
  lower: new Float64Array(dimension),
  upper: new Float64Array(dimension).fill(1),
});

/** The Kolmogorov–Smirnov statistic of uniform numbers, times √n. It exceeds 2 once in 1500 times. */
function unevenness(shares: Float64Array) {
  const n = shares.length;
  return Math.sqrt(n) * Math.max(...shares.toSorted().map((u, k) => Math.abs(u - (k + 0.5) / n)));
}

Deno.test(
  "distributions and the plain Sobol sequence agree with SciPy",
  needs("scipy"),
  async () => {
    const probabilities = [1e-4, 0.03, 0.31, 0.5, 0.8, 0.999];
    const { rows, sobol, tail } = await python(
      `from scipy.stats import *
def row(d):
    x = d.ppf(data['probabilities'])
    return dict(x=x, log=d.logpdf(x), moments=[d.mean(), d.var()])
result = dict(rows=[row(eval(name)) for name in data['names']], tail=norm.ppf(1e-200),
              sobol=qmc.Sobol(256, scramble=False).random(4096)[::195])`,
      { probabilities, names: DISTRIBUTIONS.map(([name]) => name) },
    );
    DISTRIBUTIONS.forEach(([name, d], k) => {
      const close = (a: number, b: number) =>
        assertAlmostEquals(a, b, 1e-9 * Math.abs(b) + 1e-14, name);
      probabilities.forEach((p, j) => {
        close(d.quantile(p), rows[k].x[j]);
        close(d.cdf(rows[k].x[j]), p);
        close(d.logDensity(rows[k].x[j]), rows[k].log[j]);
      });
      close(d.mean, rows[k].moments[0]);
      close(d.variance, rows[k].moments[1]);
    });
    assertAlmostEquals(R.normalDistribution().quantile(1e-200), tail, 1e-12);
    const points = R.sobolDesign(cube(256), 4096, { scramble: false });
    assertEquals(points.filter((_, k) => k % 195 === 0).map((point) => [...point]), sobol);
  },
);

Deno.test("samples follow their distribution, and nothing lies outside the support", () => {
  for (const [name, d] of DISTRIBUTIONS) {
    const random = R.randomStream(1).split(name);
    assertLess(unevenness(new Float64Array(4000).map(() => d.cdf(d.sample(random)))), 2, name);
    assertEquals([d.logDensity(d.lower - 1), d.cdf(d.lower - 1), d.cdf(d.upper)], [
      -Infinity,
      0,
      1,
    ]);
  }
});

Deno.test("a split depends on the seed and key alone, and neighbours are independent", () => {
  const used = R.randomStream(5), first = (random: R.RandomStream) => random.uniform();
  used.normals(7);
  assertEquals(first(used.split(3)), first(R.randomStream(5).split(3)));
  assertNotEquals(first(used.split(1).split(2)), first(used.split(2).split(1)));
  assertNotEquals(first(used.split(1)), first(used.split("1")));
  assertNotEquals(first(R.randomStream(1)), first(R.randomStream(2 ** 32 + 1)));
  for (const make of [R.randomStream, (k: number) => used.split(k)]) {
    const draws = new Float64Array(5001).map((_, k) => first(make(k)));
    assertLess(unevenness(draws), 2);
    assertLess(unevenness(draws.subarray(1).map((u, k) => (u - draws[k] + 1) % 1)), 2);
  }
});

Deno.test("every permutation is equally likely", () => {
  const random = R.randomStream();
  const orders = Object.groupBy(
    Array.from({ length: 6000 }, () => random.permutation(3).join()),
    String,
  );
  assertEquals(Object.keys(orders).length, 6);
  for (const group of Object.values(orders)) assertAlmostEquals(group!.length, 1000, 120);
});

Deno.test("Latin hypercube and scrambled Sobol designs put one point in each slice", () => {
  const space = [R.normalDistribution(), R.logUniformDistribution(1, 100), R.gammaDistribution(2)];
  for (const design of [R.latinHypercube, R.sobolDesign]) {
    const points = design(space, 64, { seed: 4 });
    space.forEach((d, i) =>
      assertEquals(new Set(points.map((x) => Math.floor(64 * d.cdf(x[i])))).size, 64)
    );
    assertEquals(design(space, 64, { seed: 4 }), points);
    assertNotEquals(design(space, 64, { seed: 5 }), points);
  }
  const cells = R.sobolDesign(cube(2), 64).map((x) => x.map((u) => Math.floor(8 * u)).join());
  assertEquals(new Set(cells).size, 64);
  for (const design of [R.randomDesign, R.sobolDesign]) {
    assertEquals(design(space, 9).slice(0, 5), design(space, 5));
  }
});

Deno.test("a centroidal Voronoi design on a line is the midpoints of equal parts", () => {
  const points = R.voronoiDesign({ lower: [2], upper: [10] }, 4).map(([x]) => x).sort((a, b) =>
    a - b
  );
  points.forEach((x, k) => assertAlmostEquals(x, 3 + 2 * k, 0.15));
  assert(R.voronoiDesign(cube(3), 0).length === 0);
});

Deno.test("bad seeds, parameters and spaces are named", () => {
  assertThrows(() => R.randomStream(0.5), InputError, "seed");
  assertThrows(() => R.normalDistribution(0, -1), InputError, "deviation");
  assertThrows(() => R.uniformDistribution(2, 1), InputError, "below upper");
  assertThrows(() => R.triangularDistribution(0, 2, 1), InputError, "mode");
  assertThrows(() => R.truncatedNormalDistribution(0, 1, 50, 60), InputError, "too far");
  assertThrows(() => R.betaDistribution(1, 1).quantile(1.5), InputError, "probability");
  assertThrows(() => R.latinHypercube({ lower: [0], upper: [Infinity] }, 3), InputError, "finite");
  assertThrows(() => R.latinHypercube({ lower: [0, 0], upper: [1] }, 3), InputError, "1 upper");
  assertThrows(() => R.sobolDesign(cube(257), 3), InputError, "256");
});

Deno.test("sampleEach draws each entry from its own distribution, independently", () => {
  const inputs = [R.uniformDistribution(2, 4), R.exponentialDistribution(5)];
  const random = R.randomStream(1), count = 4000;
  const draws = Array.from({ length: count }, () => R.sampleEach(inputs, random));
  const mean = (f) => draws.reduce((sum, draw) => sum + f(draw), 0) / count;
  const fourErrors = 4 / Math.sqrt(count), deviation = 1 / Math.sqrt(3);
  assertAlmostEquals(mean(([u]) => u), 3, fourErrors * deviation);
  assertAlmostEquals(mean(([, e]) => e), 5, fourErrors * 5);
  assertAlmostEquals(mean(([u, e]) => (u - 3) * (e - 5)), 0, fourErrors * deviation * 5);
});
