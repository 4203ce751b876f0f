import { callKernel, output } from "../../wasm/mod.ts";
import {
  checkSameColumns,
  checkSameRows,
  checkSquare,
  complex,
  ComplexMatrix,
  type MatrixLike,
  type Scalar,
  toDense,
} from "../matrix/mod.ts";

/**
 * L·(αI + βT)⁻¹·R for each pair [α, β], where T is real and upper quasi-triangular, as in a Schur
 * form. It costs 2n² flops for each pair and column of R, nearly all in the matrix product.
 */
export function triangularResolvent(
  L: MatrixLike,
  T: MatrixLike,
  R: MatrixLike,
  pairs: readonly (readonly [alpha: Scalar, beta: Scalar])[],
): ComplexMatrix[] {
  const l = toDense(L, "L"), t = toDense(T, "T"), r = toDense(R, "R");
  checkSquare("T", t);
  checkSameColumns("L", l, "T", t);
  checkSameRows("R", r, "T", t);
  const numbers = new Float64Array(4 * pairs.length);
  pairs.forEach(([alpha, beta], k) => {
    const a = complex(alpha), b = complex(beta);
    numbers.set([a.re, a.im, b.re, b.im], 4 * k);
  });
  const length = 2 * l.rows * r.columns, results = new Float64Array(length * pairs.length);
  callKernel(
    "triangularResolvent",
    t.rows,
    l.rows,
    r.columns,
    pairs.length,
    t.data,
    l.data,
    r.data,
    numbers,
    output(results),
  );
  return pairs.map((_, k) =>
    new ComplexMatrix(l.rows, r.columns, results.subarray(k * length, (k + 1) * length))
  );
}
