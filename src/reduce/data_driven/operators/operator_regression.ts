import {
  columnNorms,
  DenseMatrix,
  joinColumns,
  joinRows,
  largestEntry,
  multiply,
  outerProduct,
  scale,
  scaleDiagonally,
  sliceColumns,
  svd,
  tabulate,
  transpose,
} from "../../../linalg/mod.ts";
import type { ProjectedTrajectory } from "./trajectories.ts";

/** The terms of the model beside A·x and B·u. */
export interface Terms {
  readonly quadratic: boolean;
  readonly bilinear: boolean;
  readonly constant: boolean;
}

/** The least-squares problem for the operators, decomposed once for every regularization. */
export function operatorRegression(trajectories: readonly ProjectedTrajectory[], terms: Terms) {
  const [X, U, rates] = (["states", "inputs", "rates"] as const)
    .map((name) => joinColumns(trajectories.map((trajectory) => trajectory[name])));
  const { rows: order, columns: count } = X;
  // States share one unit, so that the penalty holds back the operators of the weak modes.
  const unit = largestEntry(X), x = scale(X, 1 / unit);
  const perInput = columnNorms(transpose(U)).map((norm) => Math.sqrt(count) / norm).map((f) =>
    f < Infinity ? f : 0
  );
  const u = scaleDiagonally(U, { rows: perInput });
  const pairs = terms.quadratic
    ? Array.from({ length: order }, (_, i) => Array.from({ length: i + 1 }, (_, j) => [i, j]))
      .flat()
    : [];
  const blocks = [
    x,
    u,
    tabulate(Number(terms.constant), count, () => 1),
    tabulate(pairs.length, count, (p, k) => x.get(pairs[p][0], k) * x.get(pairs[p][1], k)),
    ...Array.from(
      { length: terms.bilinear ? U.rows : 0 },
      (_, j) => scaleDiagonally(x, { columns: u.getRow(j) }),
    ),
  ];
  const data = joinRows(blocks), { U: left, values, V } = svd(data), projected = multiply(rates, V);

  function operators(regularization: number) {
    const ridge = Math.max(regularization, 1e-15) * values[0];
    const columns = values.map((value) => value / (value ** 2 + ridge ** 2));
    const all = outerProduct(scaleDiagonally(projected, { columns }), left);
    let start = 0;
    const [A, B, constant, products, ...N] = blocks.map(({ rows }) =>
      sliceColumns(all, start, start += rows)
    );
    const H = new DenseMatrix(order, terms.quadratic ? order ** 2 : 0);
    pairs.forEach(([i, j], p) => H.setColumn(i * order + j, products.getColumn(p)));
    return {
      A: scale(A, 1 / unit),
      B: scaleDiagonally(B, { columns: perInput }),
      constant: terms.constant ? constant.data : undefined,
      H: terms.quadratic ? scale(H, 1 / unit ** 2) : undefined,
      N: terms.bilinear ? N.map((each, j) => scale(each, perInput[j] / unit)) : undefined,
    };
  }
  const determined = values.filter((value) => value > 1e-12 * values[0]).length;
  return { operators, unknowns: data.rows, determined };
}
