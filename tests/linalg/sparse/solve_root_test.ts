import { identity, sparseCholesky, tabulate, transpose } from "../../../src/linalg/mod.ts";
import { testBothBuilds } from "../../support/kernels.ts";
import { assertMatrixClose, referenceProduct } from "../../support/matrices.ts";

testBothBuilds("solves with the root of a badly scaled matrix whiten it", () => {
  const n = 45, unit = (i) => 10 ** (i % 7 - 3);
  const pattern = (i, j) => i === j ? 4.5 : [1, 9].includes(Math.abs(i - j)) ? -1 : 0;
  const A = tabulate(n, n, (i, j) => pattern(i, j) * (unit(i) * unit(j)));
  using factors = sparseCholesky(A);
  const root = factors.solveRoot(identity(n));
  assertMatrixClose(referenceProduct(root, A, transpose(root)), identity(n), 1e-14);
  const mirrored = factors.solveRoot(identity(n), { operation: "transpose" });
  assertMatrixClose(mirrored, transpose(root), 1e-14);
});
