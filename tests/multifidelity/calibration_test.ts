import fc from "fast-check";
import { maxNorm, subtractVectors } from "../../src/linalg/mod.ts";
import { completeSpan, isPoised } from "../../src/multifidelity/calibration/affine_points.ts";
import { CheapModel } from "../../src/multifidelity/calibration/cheap_model.ts";
import { exactModel } from "../../src/multifidelity/calibration/local_model.ts";
import {
  calibrateRbf,
  RBF_POISEDNESS,
} from "../../src/multifidelity/calibration/rbf_calibration.ts";
import { Region } from "../../src/multifidelity/calibration/region.ts";
import { TaylorCalibrator } from "../../src/multifidelity/calibration/taylor_calibration.ts";
import { expectedImprovement } from "../../src/multifidelity/published/expected_improvement.ts";
import {
  additiveCorrection,
  multiplicativeCorrection,
} from "../../src/multifidelity/published/model_builders.ts";
import { boxOf, Evaluator, vectorReader } from "../../src/optimize/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertGreater,
  assertLess,
  assertLessOrEqual,
} from "../support/assert.ts";

const pair = ([a, b]) => [Math.exp(a) * Math.cos(b), a * b ** 3 + a * a];
const pairJacobian = (
  [a, b],
) => [[Math.exp(a) * Math.cos(b), -Math.exp(a) * Math.sin(b)], [b ** 3 + 2 * a, 3 * a * b * b]];

/** A region whose samples are poised, with `extra` random ones besides. */
async function prepared(
  high,
  lows,
  { radius = 1, extra = 0, at = [0.3, 0.7], bounds = undefined } = {},
) {
  const box = boxOf(bounds, at.length),
    random = randomStream(3),
    scale = new Float64Array(at.length).fill(1);
  const evaluator = (job) => new Evaluator(job, { name: "model", box, read: vectorReader() });
  const costly = evaluator(high), region = new Region(box, Float64Array.from(at), radius, scale);
  await costly.evaluate(at);
  const complete = await completeSpan(region, costly, { ...RBF_POISEDNESS, random });
  for (let k = 0; k < extra; k++) {
    await costly.evaluate(region.pointAt(random.uniforms(region.size).map((u) => 2 * u - 1)));
  }
  const cheap = lows.map((low) => new CheapModel(evaluator(low), box, scale));
  return { region, center: costly.samples[0], costly, cheap, complete };
}

const calibrations = {
  rbf: ({ region, center, costly, cheap }) => calibrateRbf(region, center, costly, cheap),
  likelihood: ({ region, center, costly, cheap }) =>
    calibrateRbf(region, center, costly, cheap, "likelihood"),
  taylor: ({ region, center, costly, cheap }) =>
    new TaylorCalibrator(costly).calibrate(region, center, cheap),
};

async function errorAt({ region, center }, model, high, step) {
  const truth = subtractVectors(high(region.pointAt(Float64Array.from(step))), center.output);
  return maxNorm(subtractVectors(await model.change(Float64Array.from(step)), truth));
}

Deno.test("the RBF calibration interpolates every output at the shared points", async () => {
  const setting = await prepared(pair, [([a, b]) => [a * a, b]], { extra: 5 });
  for (const calibrate of [calibrations.rbf, calibrations.likelihood]) {
    const { model } = await calibrate(setting);
    for (const { x } of setting.costly.samples) {
      assertLess(await errorAt(setting, model, pair, setting.region.stepTo(x)), 1e-8);
    }
  }
});

Deno.test("a cheap model with an affine error is calibrated exactly", async () => {
  const low = (x) => pair(x).map((value, i) => value + 0.1 * x[i] - 3);
  for (const extra of [0, 4]) {
    const setting = await prepared(pair, [low], { extra });
    for (const calibrate of Object.values(calibrations)) {
      assertLess(await errorAt(setting, (await calibrate(setting)).model, pair, [-2, 1.5]), 1e-10);
    }
  }
});

Deno.test("values are right to the square of the radius, and gradients to the radius", async () => {
  for (const calibrate of [calibrations.rbf, calibrations.taylor]) {
    for (const radius of [1e-1, 1e-2, 1e-4]) {
      const setting = await prepared(pair, [([a, b]) => [a - b * b, 2 * a * b]], { radius });
      const { model } = await calibrate(setting), rows = await model.jacobian(new Float64Array(2));
      assertLess(await errorAt(setting, model, pair, [-1, -1]), 10 * radius ** 2);
      pairJacobian(setting.center.x).forEach((row, i) =>
        row.forEach((slope, j) => assertAlmostEquals(rows[i][j] / radius, slope, 3 * radius))
      );
    }
  }
});

Deno.test("fusion weighs each output by the inverse variances, in any order", async () => {
  // Errors of d and 3d have variances in the ratio 1 : 9.
  const lows = [[1, 3], [3, 1]].map((sizes) => (x) =>
    pair(x).map((value, i) => value + sizes[i] * x[0] ** 2)
  );
  const { weights } = await calibrations.rbf(await prepared(pair, lows, { extra: 5 }));
  const swapped = await calibrations.rbf(await prepared(pair, lows.toReversed(), { extra: 5 }));
  for (const shares of [weights[0], swapped.weights[1]]) {
    assertAlmostEquals(shares[0], 0.9, 1e-8);
    assertAlmostEquals(shares[1], 0.1, 1e-8);
  }
});

Deno.test("the Taylor calibration finds a cheap model's factor, and drops a useless one", async () => {
  const lows = [
    (x) => pair(x).map((value, i) => [-1e6, 1e-3][i] * value),
    ([a, b]) => [Math.sin(40 * a), Math.cos(30 * b)],
  ];
  const { weights } = await calibrations.taylor(await prepared(pair, lows, { extra: 12 }));
  assertAlmostEquals(weights[0][0] * -1e6, 1, 1e-3);
  assertAlmostEquals(weights[0][1] * 1e-3, 1, 1e-3);
  assertLess(maxNorm(weights[1]), 1e-3);
});

Deno.test("the Taylor calibration recovers a quadratic, and the size of noise on it", async () => {
  const bowl = ([a, b]) => [3 * a * a - a * b + b * b + a], random = randomStream(1);
  const exact = await prepared(bowl, [], { extra: 15 });
  assertLess(
    await errorAt(exact, (await calibrations.taylor(exact)).model, bowl, [0.5, -0.9]),
    1e-3,
  );
  const noisy = await prepared((x) => [bowl(x)[0] + 0.03 * random.normal()], [], { extra: 20 });
  assertAlmostEquals((await calibrations.taylor(noisy)).noise[0], 0.03, 0.015);
});

Deno.test("poising any corner of any box takes one call for each free variable", async () => {
  const sides = fc.array(fc.tuple(fc.constantFrom(0, 1e-9, 0.3, 50), fc.constantFrom(0, 0.01, 7)), {
    minLength: 1,
    maxLength: 6,
  });
  const poises = async (rooms) => {
    const bounds = {
      lower: rooms.map(([below]) => -below),
      upper: rooms.map(([, above]) => above),
    };
    const { region, costly, complete } = await prepared((x) => x, [], {
      at: rooms.map(() => 0),
      bounds,
    });
    assert(complete && isPoised(region, costly, RBF_POISEDNESS));
    assertEquals(costly.count, 1 + rooms.filter(([below, above]) => below + above > 0).length);
  };
  await fc.assert(fc.asyncProperty(sides, poises), { seed: 1, numRuns: 25 });
});

Deno.test("a failed calibration point gives way to the opposite one, and then to shorter ones", async () => {
  const tried = [], failing = (limit) => ([x]) => (tried.push(x), Math.abs(x) > limit ? NaN : [x]);
  assert((await prepared(failing(0.24), [], { at: [0] })).complete);
  const t = tried[3];
  assert(t >= 0.25 && t <= 0.75);
  assertEquals(tried.slice(0, 6), [0, 1, -1, t, -t, t ** 2]);
  tried.length = 0;
  assert(!(await prepared(failing(0), [], { at: [0] })).complete);
  assertLessOrEqual(tried.length, 13);
});

Deno.test("both first-order corrections match the costly gradient, and are exact for their own errors", async () => {
  const { region, cheap: [cheap], center } = await prepared(pair, [pair]);
  const low = {
    values: center.output,
    jacobian: pairJacobian(center.x).map((row) => Float64Array.from(row)),
  };
  const cases = [
    [
      additiveCorrection,
      (value, [a]) => value + 2 * a,
      (slope, _value, j) => slope + (j === 0 ? 2 : 0),
    ],
    [
      multiplicativeCorrection,
      (value, [a]) => value * (1 + a),
      (slope, value, j) => 1.3 * slope + (j === 0 ? value : 0),
    ],
  ];
  for (const [correct, distort, distortSlope] of cases) {
    const high = (x) => pair(x).map((value) => distort(value, x)),
      values = Float64Array.from(high(center.x));
    const jacobian = low.jacobian.map((row, i) =>
      row.map((slope, j) => distortSlope(slope, low.values[i], j))
    );
    const model = correct(exactModel(region, cheap, low.values), low, { values, jacobian });
    assertLess(
      await errorAt({ region, center: { output: values } }, model, high, [0.8, -0.6]),
      1e-12,
    );
    const rows = await model.jacobian(region.origin);
    rows.forEach((row, i) => assertLess(maxNorm(subtractVectors(row, jacobian[i])), 1e-5));
  }
});

Deno.test("the expected improvement has its closed forms", () => {
  assertAlmostEquals(expectedImprovement(1, 1, 2), 2 / Math.sqrt(2 * Math.PI), 1e-14);
  assertAlmostEquals(expectedImprovement(1, 0, 1), 1.0833154705876864, 1e-12);
  assertEquals([expectedImprovement(1, 0.25, 0), expectedImprovement(1, 2, 0)], [0.75, 0]);
  assertGreater(expectedImprovement(0, 5, 1), 0);
});
