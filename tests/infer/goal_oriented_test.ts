import fc from "fast-check";
import { inverse, Matrix, pseudoInverse, SingularValueDecomposition } from "npm:ml-matrix@^6.15.1";
import { AbridgeError, FileError, InputError } from "../../src/core/mod.ts";
import { parseModel, parsePredictor, serializePredictor } from "../../src/formats/mod.ts";
import {
  goalOrientedInference,
  predict,
  predictionCovariance,
  truncatePredictor,
} from "../../src/infer/goal_oriented/mod.ts";
import { diagonal, identity } from "../../src/linalg/mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLessOrEqual,
  assertRejects,
  assertThrows,
} from "../support/assert.ts";
import { assertMatrixClose, randomReal } from "../support/matrices.ts";
import {
  assertVectorClose,
  column,
  definite,
  densePosterior,
  differences,
  matrixFree,
  plain,
} from "./inverse_examples.ts";

const G = plain(randomReal(11, 20, 1)), P = plain(randomReal(4, 20, 2));
const data = randomReal(11, 1, 3).data, R = plain(differences(20));
const noise = definite(11, 4), prior = definite(20, 5), priorMean = randomReal(20, 1, 6).data;
const norm = (A) => new SingularValueDecomposition(A, { autoTranspose: true }).norm2;

function formulations() {
  const penalty = R.transpose().mmul(R).mul(0.25);
  const smooth = densePosterior(G, data, identity(11), penalty);
  const gaussian = densePosterior(G, data, noise, inverse(prior), priorMean);
  return [{
    options: { formulation: "truncated-svd" },
    estimate: pseudoInverse(G).mmul(column(data)),
    hessian: G.transpose().mmul(G),
  }, {
    given: { penalty: R },
    options: { weight: 0.5 },
    estimate: smooth.mean,
    hessian: inverse(smooth.covariance),
  }, {
    given: { noise, prior, priorMean },
    estimate: gaussian.mean,
    hessian: inverse(gaussian.covariance),
  }];
}

Deno.test("predictions equal the full inversion's, and the basis balances both Hessians", async () => {
  for (const { given, options, estimate, hessian } of formulations()) {
    for (const method of ["direct", "lanczos", "randomized"]) {
      const problem = { forward: matrixFree(G), prediction: matrixFree(P), ...given };
      const { predictor, basis } = await goalOrientedInference(problem, { ...options, method });
      assertVectorClose(predict(predictor, data), P.mmul(estimate), 1e-10);
      const W = plain(basis), seen = P.mmul(W), { values } = predictor;
      assertMatrixClose(
        W.transpose().mmul(hessian).mmul(W),
        diagonal(values.map((v) => 1 / v)),
        1e-10,
      );
      assertMatrixClose(seen.transpose().mmul(seen), diagonal(values), 1e-10);
      assertEquals(values.length, 4);
    }
  }
});

Deno.test("the covariance of the predictions is exact, and truncation errs as it says", async () => {
  const problem = { forward: G, prediction: P, noise: 1, prior };
  const { predictor } = await goalOrientedInference(problem);
  const { covariance, gain } = densePosterior(G, data, identity(11), inverse(prior));
  const exact = P.mmul(covariance).mmul(P.transpose()), short = truncatePredictor(predictor, 2);
  assertMatrixClose(predictionCovariance(predictor), exact, 1e-11);
  assertAlmostEquals(norm(plain(predictionCovariance(short)).sub(exact)), short.error ** 2, 1e-10);
  const mapOf = ({ decoder, encoder }) => plain(decoder).mmul(plain(encoder));
  assertLessOrEqual(norm(mapOf(short).sub(P.mmul(gain))), short.error);

  const options = { rank: 11, order: 2 };
  const least = (await goalOrientedInference({ forward: G, prediction: P }, options)).predictor;
  assertAlmostEquals(norm(mapOf(least).sub(P.mmul(pseudoInverse(G)))), least.error, 1e-12);
  assertThrows(() => predictionCovariance(least), InputError, "gaussian");
});

Deno.test("a prior that is only an operator gives the data-space formulas", async () => {
  const n = 450, variances = new Float64Array(n).map((_, i) => 1 / (1 + i));
  const forward = plain(randomReal(5, n, 1)), prediction = plain(randomReal(2, n, 2));
  const prior = { apply: (x) => x.map((entry, i) => variances[i] * entry) };
  const { predictor } = await goalOrientedInference({ forward, prediction, noise: 1, prior });
  const cross = (A, B) => A.clone().mulRowVector([...variances]).mmul(B.transpose());
  const gain = cross(prediction, forward).mmul(inverse(cross(forward, forward).add(Matrix.eye(5))));
  const exact = cross(prediction, prediction).sub(gain.mmul(cross(forward, prediction)));
  assertVectorClose(
    predict(predictor, data.slice(0, 5)),
    gain.mmul(column(data.slice(0, 5))),
    1e-11,
  );
  assertMatrixClose(predictionCovariance(predictor), exact, 1e-11);
});

Deno.test("mixed formulations and mismatched maps are refused", async () => {
  const problem = { forward: G, prediction: P };
  await assertRejects(() => goalOrientedInference(problem), InputError, "lacks noise and prior");
  const both = { rank: 3, weight: 1 };
  await assertRejects(() => goalOrientedInference(problem, both), InputError, "takes no rank");
  const narrow = { forward: G, prediction: [[1]] };
  await assertRejects(() => goalOrientedInference(narrow, { rank: 1 }), InputError, "1 columns");
});

const saved = () =>
  Deno.readFileSync(new URL("../fixtures/version_1/predictor.json", import.meta.url));

Deno.test("a predictor comes back bit for bit, and a file of version 1 still predicts", async () => {
  const { predictor } = await goalOrientedInference({
    forward: G,
    prediction: P,
    noise,
    prior,
    priorMean,
  });
  for (const each of [predictor, truncatePredictor(predictor, 0)]) {
    assertEquals(parsePredictor(serializePredictor(each)), each);
  }
  // It predicts the sum of three N(1, 1) unknowns from two sums of neighbours, with noise 1.
  assertVectorClose(predict(parsePredictor(saved()), [3, 5]), [5], 1e-14);
  assertMatrixClose(predictionCovariance(parsePredictor(saved())), [[1]], 1e-14);
  await assertRejects(() => parseModel(saved()), InputError, "parsePredictor");
  assertThrows(() => predict(predictor, [1]), InputError, "data has 1 entries, not 11");
  assertThrows(() => predict(predictor, data.with(2, NaN)), InputError, "data[2]");
});

Deno.test("a damaged predictor is refused, or still has shapes that fit", () => {
  const text = new TextDecoder().decode(saved()),
    parse = (s) => parsePredictor(new TextEncoder().encode(s));
  assertThrows(() => parse(text.replace('"priorData": [', "$&1,")), FileError, "1×3");
  assertThrows(() => parse(text.replace("gaussian", "other")), FileError, "formulation");
  const damage = fc.property(
    fc.nat(text.length),
    fc.nat(30),
    fc.constantFrom("", "-", "1,"),
    (at, cut, put) => {
      try {
        const predictor = parse(text.slice(0, at) + put + text.slice(at + cut));
        assertEquals(predict(predictor, predictor.priorData), predictor.priorPrediction);
      } catch (error) {
        if (!(error instanceof AbridgeError)) throw error;
      }
    },
  );
  fc.assert(damage, { seed: 1, numRuns: 200 });
});
