import {
  add,
  DenseMatrix,
  multiplyVector,
  type RealMatrix,
  scale,
  SparseMatrix,
  type SparseTensor,
} from "../../../linalg/mod.ts";
import { rowProduct } from "../../simulation/row_product.ts";
import type { DifferentiableTerm } from "./checked_term.ts";

type Quadratic = { value(x: Float64Array): Float64Array; slope(x: Float64Array): RealMatrix };

/** H(x⊗x) + Σ uₖ·Nₖ·x, for a symmetric H. */
export function quadraticTerm(H: SparseTensor, N: readonly RealMatrix[]): DifferentiableTerm {
  const { value, slope }: Quadratic = H.nonzeros > H.size ** 3 / 8
    ? packed(H)
    : { value: (x) => H.apply(x), slope: (x) => scale(H.contract(x), 2) };
  const present = [...N.keys()].filter((k) => !(N[k] instanceof SparseMatrix) || N[k].nonzeros > 0);
  return {
    evaluate(x, { input }) {
      const sum = value(x);
      for (const k of present) {
        const product = multiplyVector(N[k], x);
        for (let i = 0; i < sum.length; i++) sum[i] += input[k] * product[i];
      }
      return sum;
    },
    jacobian: (x, { input }) => present.reduce((J, k) => add(J, N[k], input[k]), slope(x)),
  };
}

/** A full tensor, as a dense matrix with one column for each product x[j]·x[k] with k ≤ j. */
function packed(H: SparseTensor): Quadratic {
  const n = H.size, { i, j, k, values } = H.entries;
  const matrix = new DenseMatrix(n, n * (n + 1) / 2), { data } = matrix;
  values.forEach((value, p) => {
    const high = Math.max(j[p], k[p]);
    data[i[p] + n * (high * (high + 1) / 2 + Math.min(j[p], k[p]))] += value;
  });
  const times = rowProduct(matrix), products = new Float64Array(matrix.columns);
  return {
    value(x) {
      for (let a = 0, p = 0; a < n; a++) for (let b = 0; b <= a; b++) products[p++] = x[a] * x[b];
      const result = new Float64Array(n);
      times(products, result);
      return result;
    },
    slope(x) {
      const J = new Float64Array(n * n);
      for (let a = 0, p = 0; a < n; a++) {
        for (let b = 0; b <= a; b++) {
          for (let row = 0; row < n; row++, p++) {
            J[row + a * n] += data[p] * x[b];
            J[row + b * n] += data[p] * x[a];
          }
        }
      }
      return new DenseMatrix(n, n, J);
    },
  };
}
