import { InputError, localExecutor, NumericalError } from "../../src/core/mod.ts";
import { metropolisHastings, samplePosterior, summarizeChains } from "../../src/infer/mod.ts";
import type { SamplingResult } from "../../src/infer/mod.ts";
import { gammaDistribution, randomStream } from "../../src/random/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "../support/assert.ts";

/** Within four standard errors, which must themselves be small. */
function assertMoments(result: SamplingResult, mean: number[], covariance: number[][]) {
  assertEquals(result.status, "converged", result.warnings.join());
  mean.forEach((expected, i) => {
    assertAlmostEquals(result.mean[i], expected, 4 * result.meanError[i]);
    covariance[i].forEach((entry, j) => {
      const error = result.covarianceError.get(i, j);
      assertAlmostEquals(result.covariance.get(i, j), entry, 4 * error);
      assertLess(error, 0.15 * Math.sqrt(covariance[i][i] * covariance[j][j]));
    });
  });
}

const correlated = (rho: number) => (a: number, b: number) =>
  -(a * a - 2 * rho * a * b + b * b) / (2 * (1 - rho * rho));
const standard = (x: Float64Array) => -x[0] * x[0] / 2;
const quick = { samples: 2000, warmup: 400 };

Deno.test("the walk learns a Gaussian that is correlated and scaled over twelve decades", async () => {
  const density = correlated(0.999);
  const result = await metropolisHastings({
    logDensity: (x) => density(x[0] / 1e-6 - 30, x[1] / 1e6 + 20),
    x0: [0, 0],
  }, { samples: 2000 });
  assertMoments(result, [3e-5, -2e7], [[1e-12, 0.999], [0.999, 1e12]]);
  assertAlmostEquals(result.acceptance.overall, 0.34, 0.1);
  assertEquals(result.calls, { exact: 4 * 3001, cheap: 0 });
});

Deno.test("a bounded density is sampled, and never called outside its bounds", async () => {
  let outside = 0;
  const result = await metropolisHastings({
    logDensity: ([x]) => (outside += Number(x < 0 || x > 1), 2 * Math.log(x)),
    bounds: { lower: [0], upper: [1] },
  }, quick);
  assertMoments(result, [3 / 4], [[3 / 80]]);
  assertEquals(outside, 0);
});

Deno.test("an asymmetric proposal is corrected for, also behind a screen", async () => {
  for (const cheapLogDensity of [undefined, (x: Float64Array) => -x[0] / 3]) {
    const logDensity = (x: Float64Array) => 2 * Math.log(x[0]) - x[0];
    const result = await metropolisHastings({ logDensity, cheapLogDensity, x0: [1] }, {
      ...quick,
      proposal: {
        draw: (from, random) => [from[0] * Math.exp(random.normal())],
        logDensity: (to, from) => -(Math.log(to[0] / from[0]) ** 2) / 2 - Math.log(to[0]),
      },
    });
    assertMoments(result, [3], [[3]]);
  }
});

Deno.test("a biased cheap model saves calls and leaves no bias", async () => {
  const density = correlated(0.8);
  const problem = {
    logDensity: (x: Float64Array) => density(x[0], x[1]),
    cheapLogDensity: (x: Float64Array) => 0.8 * density(x[0] - 0.5, x[1] - 0.3),
    x0: [0, 0],
  };
  const single = await metropolisHastings(problem, { ...quick, samples: 2500 });
  assertMoments(single, [0, 0], [[1, 0.8], [0.8, 1]]);
  assertLess(single.calls.exact, 0.6 * single.calls.cheap);
  const longer = await metropolisHastings(problem, { samples: 800, warmup: 300, cheapSteps: 5 });
  assertMoments(longer, [0, 0], [[1, 0.8], [0.8, 1]]);
});

Deno.test("the chains reach places where the cheap model fails", async () => {
  const cheapLogDensity = (x: Float64Array) => x[0] > 0.5 ? NaN : standard(x);
  const result = await metropolisHastings(
    { logDensity: standard, cheapLogDensity, x0: [0] },
    quick,
  );
  const beyond = summarizeChains(result.chains.map((c) => c.map(([x]) => Number(x > 0.5))));
  assertAlmostEquals(beyond.mean[0], 0.30854, Math.min(0.15, 4 * beyond.meanError[0]));
  assertStringIncludes(result.warnings.join(), "cheapLogDensity gave NaN");
});

Deno.test("a linear model with a Gaussian prior gives the conjugate posterior", async () => {
  const result = await samplePosterior({
    forward: (x) => x[0] + x[1],
    cheapForward: (x) => [1.1 * x[0] + x[1] + 0.2],
    data: [5],
    noise: 2,
    prior: [1, 1],
    priorMean: [1, 0],
  }, quick);
  assertMoments(result, [2, 1], [[0.75, -0.25], [-0.25, 0.75]]);
});

Deno.test("a prior of distributions keeps the model within its support", async () => {
  const forward = (x: Float64Array) => Math.sqrt(x[0]), prior = [gammaDistribution(3, 1)];
  const result = await samplePosterior({ forward, data: [0], noise: 0.5, prior }, quick);
  assertMoments(result, [1.5], [[0.75]]);
  assertEquals(result.failures, 0);
});

Deno.test("the draws do not depend on the order in which calls return", async () => {
  const delays = randomStream(3), options = { samples: 40, warmup: 100, seed: 5 };
  async function logDensity(x: Float64Array) {
    for (let k = delays.integer(20); k > 0; k--) await Promise.resolve();
    return standard(x);
  }
  const problem = { logDensity, cheapLogDensity: standard, x0: [1] };
  const executor = localExecutor({ concurrency: 3 });
  const first = await metropolisHastings(problem, options);
  assertEquals(await metropolisHastings(problem, { ...options, executor }), first);
  assert(first.chains[0][39][0] !== first.chains[1][39][0]);
});

Deno.test("chains in separate modes, and chains that never move, have not mixed", async () => {
  const logDensity = ([x]: Float64Array) => -((Math.abs(x) - 1e3) ** 2) / 2, samples = 300;
  const split = await metropolisHastings({ logDensity, x0: [[-1e3], [1e3]] }, {
    samples,
    proposal: 1,
  });
  assertEquals(split.status, "not_mixed");
  assertGreater(split.rHat[0], 1.5);
  assertStringIncludes(split.warnings[0], "different modes");
  const options = { samples, warmup: 0, proposal: 1e30 };
  const stuck = await metropolisHastings({ logDensity: standard, x0: [0.1] }, options);
  assertEquals([stuck.status, stuck.acceptance.overall], ["not_mixed", 0]);
});

Deno.test("a chain on a negligible peak is moved, but not one in a low and wide mode", async () => {
  const run = (height: number, width: number) =>
    metropolisHastings({
      logDensity: (x) => x[0] < 1e9 ? standard(x) : height - ((x[0] - 1e10) / width) ** 2 / 2,
      x0: [[0], [1e10]],
    }, { samples: 200, warmup: 600, proposal: width });
  const moved = await run(-40, 1);
  assertAlmostEquals(moved.mean[0], 0, 0.5);
  assertStringIncludes(moved.warnings.join(), "moved 1 of 2 chains");
  assertGreater((await run(-Math.log(1e6), 1e6)).mean[0], 4e9);
});

Deno.test("a cancelled run keeps the draws that it has", async () => {
  const controller = new AbortController();
  const result = await metropolisHastings({ logDensity: standard, x0: [0] }, {
    warmup: 100,
    signal: controller.signal,
    onProgress: ({ fraction }) => fraction! > 0.05 && controller.abort(),
  });
  assertEquals(result.status, "cancelled");
  assertAlmostEquals(result.chains[0].length, 155, 10);
});

Deno.test("bad covariances, starts and answers are refused with their cause", async () => {
  const problem = { logDensity: standard, x0: [0, 0] }, indefinite = [[1, 2], [2, 1]];
  const refuses = (changes: object, text: string) =>
    assertRejects(() => metropolisHastings({ ...problem, ...changes }), InputError, text);
  await refuses({ logDensity: () => -Infinity }, "(0, 0) has zero probability");
  await refuses({ logDensity: () => JSON.parse("{") }, "logDensity threw");
  await refuses({ logDensity: () => [1] }, "must return a number");
  await refuses({ bounds: { lower: [1, 1], upper: [2, 2] } }, "outside the bounds");
  await refuses({ x0: undefined }, "need a start");
  await refuses({ x0: [[0, 0], [1]] }, "x0[1] has 1 entries");
  for (const [proposal, text] of [[indefinite, "indefinite"], [[1, 0], "singular"]] as const) {
    await assertRejects(() => metropolisHastings(problem, { proposal }), NumericalError, text);
  }
  const inverse = { forward: () => [1], data: [1, 2], noise: 1, x0: [0] };
  await assertRejects(() => samplePosterior(inverse), InputError, "1 numbers for 2 data");
  const noisy = { ...inverse, noise: indefinite };
  await assertRejects(() => samplePosterior(noisy), NumericalError, "noise is indefinite");
  assertThrows(() => summarizeChains([[1, 2, 3, 4], [1]]), InputError, "Chain 1 has 1 draws");
});

function autoregression(rho: number, length: number, seed: number) {
  const random = randomStream(seed);
  let x = random.normal();
  return Array.from({ length }, () => x = rho * x + Math.sqrt(1 - rho * rho) * random.normal());
}

Deno.test("effective sizes and errors are those of an autoregression", () => {
  for (const [rho, length] of [[0, 2000], [0.7, 4000], [0.97, 20000]]) {
    const summary = summarizeChains([1, 2].map((seed) => autoregression(rho, length, seed)));
    const size = 2 * length * (1 - rho) / (1 + rho);
    const varianceError = Math.sqrt((1 + rho * rho) / (1 - rho * rho) / length);
    assertAlmostEquals(summary.effectiveSize[0] / size, 1, 0.25);
    assertAlmostEquals(summary.covarianceError.get(0, 0) / varianceError, 1, 0.25);
  }
});

Deno.test("R-hat sees a shift, a drift and a difference of spread alone", () => {
  const [a, b] = [1, 2].map((seed) => autoregression(0, 2000, seed));
  const rHat = (...chains: number[][]) => summarizeChains(chains).rHat[0];
  assertAlmostEquals(rHat(a, b), 1, 0.003);
  // Four halves with the means 0, 0, 1 and 1 have a variance of 1/3 between them.
  assertAlmostEquals(rHat(a, b.map((x) => x + 1)), Math.sqrt(4 / 3), 0.03);
  assertGreater(rHat(a.map((x, k) => x + k / 1000)), 1.1);
  assertGreater(rHat(a, b.map((x) => 3 * x)), 1.1);
});
