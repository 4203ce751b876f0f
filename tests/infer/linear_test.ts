import fc from "fast-check";
import { inverse, Matrix, SingularValueDecomposition } from "npm:ml-matrix@^6.15.1";
import { CancelledError, InputError, localExecutor, NumericalError } from "../../src/core/mod.ts";
import {
  adjointMismatch,
  gaussianPosterior,
  tikhonov,
  toCovariance,
  truncatedSvd,
} from "../../src/infer/linear/mod.ts";
import {
  distance,
  fromColumns,
  identity,
  multiplyVector,
  outerProduct,
  scale,
  sparseDiagonal,
  tabulate,
  toSparse,
} from "../../src/linalg/mod.ts";
import { randomStream } from "../../src/random/mod.ts";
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
import { assertMatrixClose, randomReal } from "../support/matrices.ts";
import {
  assertVectorClose,
  blur,
  column,
  definite,
  densePosterior,
  differences,
  matrixFree,
  plain,
} from "./inverse_examples.ts";

Deno.test("every way of stating a covariance gives the same products, inverse and variances", () => {
  const L = plain(randomReal(6, 6, 1)).add(Matrix.eye(6).mul(2)), C = L.mmul(L.transpose());
  const factor = { ...matrixFree(L), apply: (z) => L.mmul(column(z)).to1DArray() };
  const precision = inverse(C), x = randomReal(6, 1, 2).data, I = identity(6);
  const statements = [C, C.to2DArray(), toSparse(C), { precision }, { factor: L }, { factor }, {
    precision: toSparse(precision),
  }, { apply: (x) => C.mmul(column(x)).to1DArray() }];
  for (const statement of statements) {
    const covariance = toCovariance(statement, { size: 6 }), { factor, whitening } = covariance;
    assertMatrixClose(covariance.multiply(I), C, 1e-13);
    assertMatrixClose(covariance.solve(I), precision, 1e-13);
    assertMatrixClose(factor.apply(factor.adjoint(I)), C, 1e-13);
    assertMatrixClose(whitening.adjoint(whitening.apply(I)), precision, 1e-13);
    assertVectorClose(covariance.variances(), C.diag(), 1e-13);
    assertAlmostEquals(covariance.squaredNorm(x), precision.mmul(column(x)).dot(column(x)), 1e-13);
  }
  assertEquals([...toCovariance(4, { size: 2 }).variances()], [4, 4]);
  assertEquals([...toCovariance({ precision: [4, 2] }).variances()], [0.25, 0.5]);
});

Deno.test("a covariance that is indefinite, lopsided or of the wrong size is refused", () => {
  const saddle = [[1, 2], [2, 1]];
  const large = { size: 500, apply: (x) => x.map((entry, i) => i === 7 ? -entry : entry) };
  for (const input of [saddle, toSparse(saddle), { precision: saddle }, [1, -1], large]) {
    const error = assertThrows(() => toCovariance(input), NumericalError, "indefinite");
    assertEquals(error.code, "not_positive_definite");
  }
  assertThrows(() => toCovariance([[2, 1], [0, 2]]), InputError, "symmetric");
  assertThrows(() => toCovariance([1, 2], { size: 3, name: "noise" }), InputError, "noise has");
  assertThrows(() => toCovariance(1), InputError, "size");
  assertThrows(() => toCovariance({ variance: 1 }), InputError, "one of");
  assertThrows(() => toCovariance([[1, 1], [1, 1]]).solve([[1], [0]]), NumericalError, "singular");
});

Deno.test("the posterior is the textbook one for any shape, method and form of the map", async () => {
  const size = fc.integer({ min: 1, max: 14 });
  const method = fc.constantFrom("direct", "lanczos", "randomized");
  const property = fc.asyncProperty(size, size, method, fc.nat(), async (r, n, method, seed) => {
    const G = randomReal(r, n, seed), noise = definite(r, seed + 1), prior = definite(n, seed + 2);
    const data = randomReal(r, 1, seed + 3).data, priorMean = randomReal(n, 1, seed + 4).data;
    const forms = [G, toSparse(G), matrixFree(G), { ...matrixFree(G), adjoint: undefined }];
    const problem = { forward: forms[seed % 4], data, noise, prior, priorMean };
    const posterior = await gaussianPosterior(problem, { method });
    const { mean, covariance } = densePosterior(G, data, noise, inverse(prior), priorMean);
    assertVectorClose(posterior.mean, mean, 1e-11);
    assertMatrixClose(posterior.covariance.multiply(identity(n)), covariance, 1e-11);
    assertMatrixClose(posterior.covariance.solve(covariance), identity(n), 1e-11);
    assertVectorClose(posterior.variances(), covariance.diag(), 1e-11);
    assertEquals(posterior.status, "converged");
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("a low rank overstates the covariance by the known amount, and keeps the mean", async () => {
  const G = blur(50, 60), data = multiplyVector(G, randomReal(60, 1, 1).data), beta = 1e-3;
  const exact = densePosterior(G, data, identity(50), scale(identity(60), beta));
  const next = new SingularValueDecomposition(plain(G).transpose()).diagonal[6] ** 2;
  const problem = { forward: matrixFree(G), data, noise: 1, prior: 1 / beta };
  for (const method of ["lanczos", "randomized"]) {
    const posterior = await gaussianPosterior(problem, { maxRank: 6, method });
    const excess = plain(posterior.covariance.multiply(identity(60))).sub(exact.covariance);
    const expected = next / (beta * (beta + next));
    assertAlmostEquals(new SingularValueDecomposition(excess).norm2, expected, 1e-6 * expected);
    assertAlmostEquals(posterior.error, next / beta, 1e-3 * next / beta);
    assertVectorClose(posterior.mean, exact.mean, 1e-8);
    assertEquals(posterior.status, "max_rank");
    assertStringIncludes(posterior.warnings[0], "overstated");
  }
});

Deno.test("samples have the posterior's mean and covariance", async () => {
  const problem = { forward: [[1, 2, 0], [0, 1, -1]], data: [1, 2], noise: [0.1, 0.5] };
  const precision = toSparse([[2, -1, 0], [-1, 2, -1], [0, -1, 2]]), count = 4000;
  const posterior = await gaussianPosterior({ ...problem, prior: { precision } });
  const exact = densePosterior(problem.forward, [1, 2], Matrix.diag(problem.noise), precision);
  const draws = plain(fromColumns(posterior.sample(count))).subColumnVector(exact.mean);
  assertMatrixClose(scale(outerProduct(draws, draws), 1 / count), exact.covariance, 0.07);
  assertLess(Math.hypot(...draws.mean("row")), 4 * Math.sqrt(exact.covariance.trace() / count));
  assertEquals(posterior.sample(2, { seed: 5 })[0], posterior.sample(1, { seed: 5 })[0]);
});

Deno.test("20 000 unknowns with an operator prior and repeated singular values", async () => {
  // Each of 20 entries is read alone, so that each has a posterior of its own.
  const n = 20_000, variances = new Float64Array(n).map((_, i) => 1 + i % 2), rows = 20;
  const forward = {
    rows,
    columns: n,
    apply: (x) => x.slice(0, rows),
    adjoint: (y) => new Float64Array(n).map((_, i) => y[i] ?? 0),
  };
  const prior = { apply: (x) => x.map((entry, i) => variances[i] * entry), variances };
  const data = new Float64Array(rows).fill(6);
  const posterior = await gaussianPosterior({ forward, data, noise: 1, prior }, {
    method: "lanczos",
  });
  assertVectorClose(posterior.mean.slice(18, 22), [3, 4, 0, 0], 1e-12);
  assertVectorClose(posterior.variances().slice(18, 22), [1 / 2, 2 / 3, 1, 2], 1e-12);
  const normals = randomStream().split(0).normals(n);
  const draw = posterior.variances().map((variance, i) => Math.sqrt(variance) * normals[i]);
  assertLess(distance(posterior.covariance.sample(1)[0], draw), 1e-9);
});

Deno.test("a vague prior, a singular prior and data in two batches are all exact", async () => {
  const forward = [[1, 0], [1, 1], [1, 2]], data = [1, 2, 2];
  const vague = await gaussianPosterior({ forward, data, noise: 1e-4, prior: 1e12 });
  assertVectorClose(vague.variances(), [5e-4 / 6, 1e-4 / 2], 1e-7);
  const tied = await gaussianPosterior({ forward, data, noise: 1, prior: [[1, 1], [1, 1]] });
  assertVectorClose(tied.mean, [11 / 15, 11 / 15], 1e-11);
  const first = await gaussianPosterior({ forward: [[1, 0]], data: [1], noise: 1, prior: 2 });
  const rest = { forward: forward.slice(1), data: [2, 2], noise: 1 };
  const second = await gaussianPosterior({
    ...rest,
    prior: first.covariance,
    priorMean: first.mean,
  });
  const exact = densePosterior(forward, data, identity(3), scale(identity(2), 0.5));
  assertVectorClose(second.mean, exact.mean, 1e-13);
});

Deno.test("a map that sees nothing leaves the prior", async () => {
  for (const method of ["direct", "lanczos", "randomized"]) {
    const problem = { forward: [[0, 0]], data: [1], noise: 1, prior: [2, 3], priorMean: 5 };
    const posterior = await gaussianPosterior(problem, { method });
    assertEquals([...posterior.mean, ...posterior.variances()], [5, 5, 2, 3]);
  }
});

Deno.test("a wrong adjoint, an affine map and bad data are named", async () => {
  const map = matrixFree([[1, 2], [3, 4]]), problem = { data: [1, 2], noise: 1, prior: 1 };
  const solving = (changes, options?) => () =>
    gaussianPosterior({ ...problem, forward: map, ...changes }, options);
  assertLess(await adjointMismatch(map), 1e-15);
  await assertRejects(
    solving({ forward: { ...map, adjoint: map.apply } }),
    InputError,
    "transpose",
  );
  const affine = { rows: 2, columns: 2, apply: ([a, b]) => [a + 1, b] };
  await assertRejects(solving({ forward: affine }), InputError, "not linear");
  await assertRejects(solving({ forward: { ...map, apply: () => [NaN, 1] } }), InputError, "apply");
  await assertRejects(solving({ forward: (x) => x }), InputError, "bare function");
  await assertRejects(solving({ data: [1] }), InputError, "data has 1 entries, not 2");
  await assertRejects(solving({ prior: undefined }), InputError, "lacks prior");
  await assertRejects(solving({ noise: [1, 0] }), NumericalError, "noise is singular");
  await assertRejects(solving({}, { signal: AbortSignal.abort() }), CancelledError);
});

Deno.test("an executor gets the user's own functions, and changes nothing", async () => {
  const forward = matrixFree(blur(12, 9)), problem = { forward, data: randomReal(12, 1, 1).data };
  const local = localExecutor({ concurrency: 3 }), seen = new Set();
  const executor = { ...local, run: (job, args) => (seen.add(job), local.run(job, args)) };
  assertEquals((await tikhonov(problem, { executor })).x, (await tikhonov(problem)).x);
  assertEquals(seen, new Set([forward.apply, forward.adjoint]));
});

function noisyBlur(rows: number, columns: number) {
  const forward = blur(rows, columns), deviation = 0.01, noise = randomStream(3).normals(rows);
  const truth = new Float64Array(columns).map((_, j) => 1 + Math.sin(7 * j / columns));
  const data = multiplyVector(forward, truth).map((value, i) => value + deviation * noise[i]);
  return { forward, data, truth, deviation };
}

Deno.test("Tikhonov's solution solves the normal equations, with any penalty", async () => {
  for (const n of [30, 201]) {
    const { forward, data } = noisyBlur(45, n), ones = tabulate(n, 1, () => 1);
    const weights = sparseDiagonal(new Float64Array(n).map((_, j) => 1 + j / n));
    for (
      const given of [{ penalty: weights }, { penalty: toSparse(differences(n)), nullSpace: ones }]
    ) {
      const problem = { forward: matrixFree(forward), data, ...given };
      const { x, status } = await tikhonov(problem, { weight: 0.3, maxRank: 5 });
      const G = plain(forward), R = plain(given.penalty);
      const balance = R.transpose().mmul(R.mmul(column(x))).mul(0.09);
      assertMatrixClose(G.transpose().mmul(column(data).sub(G.mmul(column(x)))), balance, 1e-8);
      assertEquals(status, "converged");
    }
  }
  const blind = { forward: [[1, -1]], data: [1], penalty: [[1, -1]] };
  await assertRejects(() => tikhonov(blind, { weight: 1 }), NumericalError, "not unique");
});

Deno.test("each rule finds the weight that dense algebra says it should", async () => {
  const { forward, data, truth, deviation } = noisyBlur(40, 24), G = plain(forward);
  for (const penalty of [identity(24), differences(24)]) {
    const R = plain(penalty), problem = { forward, data, penalty };
    const at = (weight) => {
      const precision = R.transpose().mmul(R).mul(weight ** 2);
      const { mean, gain } = densePosterior(G, data, identity(40), precision);
      const misfit = G.mmul(mean).sub(column(data)).norm();
      return {
        misfit,
        size: R.mmul(mean).norm(),
        gcv: (misfit / (40 - G.mmul(gain).trace())) ** 2,
      };
    };
    const curvature = (weight) => {
      const [a, b, c] = [0.99, 1, 1 / 0.99].map((factor) => at(factor * weight));
      const slope = (key) => Math.log(c[key] / a[key]) / 2;
      const bend = (key) => Math.log(a[key] * c[key] / b[key] ** 2);
      return (slope("misfit") * bend("size") - slope("size") * bend("misfit")) /
        Math.hypot(slope("misfit"), slope("size")) ** 3;
    };
    const fitted = await tikhonov({ ...problem, noise: deviation ** 2 });
    assertAlmostEquals(at(fitted.weight * deviation).misfit, deviation * Math.sqrt(40), 1e-11);
    const validated = await tikhonov(problem),
      corner = await tikhonov(problem, { weight: "l-curve" });
    for (const factor of [0.01, 0.95, 1.05, 30]) {
      assertLess(at(validated.weight).gcv, at(factor * validated.weight).gcv);
      assertGreater(curvature(corner.weight), curvature(factor * corner.weight));
    }
    assertAlmostEquals(corner.curve.penaltyNorms[70], at(corner.curve.weights[70]).size, 1e-9);
    for (const { x } of [fitted, validated]) assertVectorClose(x, truth, 0.1);
    for (const { status } of [fitted, validated, corner]) assertEquals(status, "converged");
  }
});

Deno.test("understated noise is reported, and the discrepancy principle needs some", async () => {
  const { forward, data } = noisyBlur(40, 10);
  for (const invert of [tikhonov, truncatedSvd]) {
    const { status, warnings } = await invert({ forward, data, noise: 1e-10 });
    assertEquals(status, "rule_failed");
    assertStringIncludes(warnings[0], "understated");
  }
  await assertRejects(() => tikhonov({ forward, data }, { weight: "discrepancy" }), InputError);
});

Deno.test("a truncated SVD is that of ml-matrix, at the rank asked for or chosen", async () => {
  const { forward, data, truth, deviation } = noisyBlur(60, 50);
  const svd = new SingularValueDecomposition(plain(forward));
  const solution = (rank) => {
    const gains = Matrix.diag(svd.diagonal.map((value, k) => k < rank ? 1 / value : 0));
    return svd.rightSingularVectors.mmul(
      gains.mmul(svd.leftSingularVectors.transpose().mmul(column(data))),
    );
  };
  const residual = (rank) => plain(forward).mmul(solution(rank)).sub(column(data)).norm();
  const free = await truncatedSvd({ forward: matrixFree(forward), data }, { rank: 12 });
  assertVectorClose(free.x, solution(12), 1e-10);
  assertAlmostEquals(free.residualNorm, residual(12), 1e-12);
  assertEquals(free.status, "converged");
  const { rank } = await truncatedSvd({ forward, data, noise: deviation ** 2 });
  const target = deviation * Math.sqrt(60);
  assert(residual(rank) <= target && residual(rank - 1) > target);
  assertVectorClose((await truncatedSvd({ forward, data }, { rank: "gcv" })).x, truth, 0.15);
  const { weight } = await tikhonov({ forward, data }, { weight: "l-curve" });
  const corner = await truncatedSvd({ forward, data }, { rank: "l-curve" });
  assertEquals(corner.rank, svd.diagonal.filter((value) => value >= weight).length);
  const tolerance = 0.99 * svd.diagonal[4] / svd.diagonal[0];
  const coarse = await truncatedSvd({ forward: matrixFree(forward), data }, { tolerance });
  assertVectorClose(coarse.x, solution(5), 1e-10);
});

Deno.test("on a large problem with no low rank, the rules agree with the closed form", async () => {
  // A diagonal map is its own SVD, so that each rule is a sum over the entries.
  const n = 1500,
    random = randomStream(2),
    values = new Float64Array(n).map((_, i) => 100 ** (-i / n));
  const data = values.map((value) => value * random.normal() + 0.1 * random.normal());
  const problem = { forward: sparseDiagonal(values), data };
  const damping = (weight) => values.map((value) => 1 / (1 + (value / weight) ** 2));
  const residual = (weight) => Math.hypot(...damping(weight).map((share, i) => share * data[i]));
  const gcv = (weight) => residual(weight) / damping(weight).reduce((a, b) => a + b);

  const fitted = await tikhonov(problem, { targetResidual: 3 });
  assertAlmostEquals(residual(fitted.weight), 3, 1e-3);
  assertVectorClose(
    fitted.x,
    data.map((d, i) => d * values[i] / (values[i] ** 2 + fitted.weight ** 2)),
    1e-8,
  );
  const validated = await tikhonov(problem);
  for (const factor of [0.97, 1.03]) {
    assertLess(gcv(validated.weight), gcv(factor * validated.weight));
  }
  assertEquals([fitted.status, validated.status], ["converged", "converged"]);
  assertLess(fitted.runs.forward, n / 4);
  assertEquals(
    (await tikhonov(problem, { targetResidual: 3, maxRank: 5 })).status,
    "not_converged",
  );
});
