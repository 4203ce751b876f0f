import * as fc from "fast-check";
import {
  adjoint,
  diagonal,
  identity,
  joinColumns,
  OrthonormalBasis,
  orthonormalize,
  sliceColumns,
  tabulate,
} from "../../../src/linalg/mod.ts";
import { assertEquals } from "../../support/assert.ts";
import { check, seeds, sizes, testBothBuilds } from "../../support/kernels.ts";
import {
  assertMatrixClose,
  randomComplex,
  randomDense,
  randomReal,
  referenceProduct,
} from "../../support/matrices.ts";

testBothBuilds("a basis stays orthonormal, finds the rank and reproduces each block", () => {
  const blocks = fc.array(sizes(9), { maxLength: 6 }), flag = fc.boolean();
  check(
    fc.property(
      flag,
      flag,
      sizes(),
      sizes(30),
      blocks,
      seeds,
      (z, weigh, n, rank, widths, seed) => {
        const M = diagonal(Array.from({ length: n }, (_, i) => weigh ? 1 + i : 1));
        using basis = new OrthonormalBasis(n, { complex: z, innerProduct: weigh ? M : undefined });
        const space = randomDense(z, n, rank, seed);
        for (const [k, width] of widths.entries()) {
          const block = referenceProduct(space, randomDense(z, rank, width, seed + k + 1));
          const { coefficients } = basis.append(block);
          assertMatrixClose(basis.combine(coefficients), block, 2e-12);
        }
        assertEquals(basis.size, Math.min(n, rank, widths.reduce((a, b) => a + b, 0)));
        const V = basis.vectors();
        assertMatrixClose(referenceProduct(adjoint(V), M, V), identity(basis.size), 1e-14);
      },
    ),
    150,
  );
});

testBothBuilds("the nearly dependent columns of a Hilbert matrix come out orthonormal", () => {
  const hilbert = tabulate(200, 70, (i, j) => 1 / (i + j + 1));
  for (const tolerance of [1e-12, 0]) {
    const V = orthonormalize(hilbert, { tolerance });
    assertMatrixClose(referenceProduct(adjoint(V), V), identity(V.columns), 1e-14);
    assertMatrixClose(referenceProduct(V, adjoint(V), hilbert), hilbert, 1e-12);
  }
});

Deno.test("a repeated column is dropped, and the others are named", () => {
  const A = randomReal(9, 2, 1), basis = new OrthonormalBasis(9);
  const { kept } = basis.append(joinColumns([sliceColumns(A, 0, 1), A]));
  assertEquals([...kept], [0, 2]);
});

Deno.test("a real basis spans a complex block", () => {
  const X = randomComplex(20, 3, 1), basis = new OrthonormalBasis(20);
  assertEquals(basis.append(X).added, 6);
  assertMatrixClose(basis.combine(basis.adjointTimes(X)), X, 1e-14);
});

testBothBuilds("a vector is kept even if its squared weighted norm is out of range", () => {
  for (const size of [1e200, 1e-200]) {
    const V = orthonormalize([[3 * size], [2 * size]], { innerProduct: diagonal([1, 4]) });
    assertMatrixClose(V, [[0.6], [0.4]], 1e-15);
  }
});

Deno.test("a basis takes far more columns than their square would leave memory for", () => {
  const X = randomReal(3, 40_000, 1);
  for (let j = 0; j < 30_000; j++) X.set(2, j, 0);
  using basis = new OrthonormalBasis(3);
  const { kept, coefficients } = basis.append(X);
  assertEquals([...kept], [0, 1, 30_000]);
  assertMatrixClose(basis.combine(coefficients), X, 1e-13);
});

testBothBuilds("blocks of closely sampled trajectories are reproduced to rounding", () => {
  const wave = (i, t) => Math.exp(-0.1 * (i + 1) * t) * Math.cos((i + 1) * t + i);
  using basis = new OrthonormalBasis(200, { tolerance: 1e-14 });
  for (let block = 0; block < 4; block++) {
    const X = tabulate(200, 60, (i, j) => wave(i, (60 * block + j) / 200));
    assertMatrixClose(basis.combine(basis.append(X).coefficients), X, 1e-13);
  }
  const V = basis.vectors();
  assertMatrixClose(referenceProduct(adjoint(V), V), identity(basis.size), 1e-13);
});
