import fc from "fast-check";
import { SingularValueDecomposition } from "npm:ml-matrix@^6.15.1";
import * as L from "../../../src/linalg/mod.ts";
import { InputError } from "../../../mod.ts";
import {
  assertAlmostEquals,
  assertEquals,
  assertLessOrEqual,
  assertThrows,
} from "../../support/assert.ts";
import { assertMatrixClose, randomReal } from "../../support/matrices.ts";

/** Snapshots whose singular values fall by about half each. */
function graded(rows: number, columns: number, seed: number) {
  const weights = new Float64Array(rows).map((_, k) => 2 ** -k);
  const mixing = L.scaleDiagonally(randomReal(rows, rows, seed), { columns: weights });
  return L.multiply(mixing, randomReal(rows, columns, seed + 1));
}

function projectionError(X: L.DenseMatrix, V: L.DenseMatrix) {
  return L.frobeniusNorm(L.subtract(X, L.multiply(V, L.innerProduct(V, X)))) / L.frobeniusNorm(X);
}

const size = fc.integer({ min: 1, max: 30 }),
  seed = fc.nat(1e6),
  settings = { seed: 1, numRuns: 25 };

Deno.test("POD has the singular values of the weighted snapshots, and modes orthonormal in the weight", () => {
  fc.assert(
    fc.property(size, size, seed, (rows, columns, seed) => {
      const X = graded(rows, columns, seed), roots = new Float64Array(rows).map((_, i) => 1 + i);
      const M = L.sparseDiagonal(roots.map((root) => root ** 2));
      const { basis, values, error } = L.pod(X, { innerProduct: M, order: 4 });
      const weighted = (A: L.DenseMatrix) => L.scaleDiagonally(A, { rows: roots });
      const { diagonal } = new SingularValueDecomposition(weighted(X).to2DArray(), {
        autoTranspose: true,
      });
      values.forEach((value, k) => assertAlmostEquals(value, diagonal[k], 1e-13 * values[0]));
      assertMatrixClose(
        L.innerProduct(basis, L.multiply(M, basis)),
        L.identity(basis.columns),
        1e-13,
      );
      assertAlmostEquals(error, projectionError(weighted(X), weighted(basis)), 1e-13);
    }),
    settings,
  );
});

Deno.test("incremental POD bounds its error, meets the tolerance, and needs at most one more mode", () => {
  fc.assert(
    fc.property(size, fc.integer({ min: 1, max: 9 }), seed, (rows, width, seed) => {
      const X = graded(rows, 12 * width, seed), tolerance = 1e-4;
      const incremental = new L.IncrementalPod({ tolerance });
      for (let k = 0; k < 12; k++) incremental.add(L.sliceColumns(X, k * width, (k + 1) * width));
      const { basis, error } = incremental.result();
      assertLessOrEqual(projectionError(X, basis), error + 1e-13);
      assertLessOrEqual(error, tolerance);
      assertLessOrEqual(basis.columns, L.pod(X, { tolerance }).basis.columns + 1);
    }),
    settings,
  );
});

Deno.test("zero snapshots give no modes, and bad ones are refused", () => {
  const incremental = new L.IncrementalPod();
  assertThrows(() => incremental.result(), InputError, "No snapshots");
  incremental.add([[0], [0]]);
  assertEquals([incremental.result().basis.columns, incremental.result().error], [0, 0]);
  assertThrows(() => incremental.add([[1], [2], [3]]), InputError, "rows");
  assertThrows(() => L.pod([[NaN]]), InputError, "snapshots");
});

Deno.test("a matrix times a plain vector is the product with a column", () => {
  const A = randomReal(5, 3, 2);
  for (const transposed of [false, true]) {
    const x = randomReal(transposed ? 5 : 3, 1, 3),
      expected = (transposed ? A.transpose() : A).mmul(x);
    for (const stored of [A, L.toSparse(A)]) {
      assertMatrixClose(
        L.columnVector(L.multiplyVector(stored, x.data, { transposed })),
        L.toDense(expected),
        1e-15,
      );
    }
  }
  assertThrows(() => L.multiplyVector(A, [1]), InputError, "1 entries, not 3");
});
