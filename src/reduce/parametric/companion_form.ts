// A structure written in first order, with the state [q; q′]. Projecting it as it stands loses
// stability, so it is reduced as the second-order model that it is.
import {
  blockMatrix,
  DenseMatrix,
  identity,
  indexRange,
  joinColumns,
  joinRows,
  largestEntry,
  type RealMatrix,
  scale,
  sparseIdentity,
  submatrix,
  subtract,
} from "../../linalg/mod.ts";
import { type ParametricMatrix, ParametricModel } from "../../systems/mod.ts";

/** The second-order model behind E = diag(I, M), A = [0, I; −K, −D] and B = [0; F], if there is one. */
export function asSecondOrder(model: ParametricModel): ParametricModel | undefined {
  const { A, E, B, C } = model.matrices, n = model.order / 2;
  if (!A || !E || !Number.isInteger(n) || n === 0) return undefined;
  const halves = [indexRange(0, n), indexRange(n, 2 * n)];
  const block = (sum: ParametricMatrix, i?: number, j?: number, sign = 1) =>
    sum.map((X) => scale(submatrix(X, { rows: halves[i ?? 2], columns: halves[j ?? 2] }), sign));
  const nonzero = (terms: ReturnType<typeof block>) =>
    terms.filter(({ matrix }) => largestEntry(matrix as RealMatrix) > 0);
  const isIdentity = (sum: ParametricMatrix, j: number) => {
    const present = nonzero(block(sum, 0, j));
    if (present.length !== 1) return false;
    const { matrix, coefficient, factor } = present[0] as ParametricMatrix["terms"][number];
    return coefficient.text === "1" && factor === 1 &&
      largestEntry(subtract(matrix, sparseIdentity(n))) === 0;
  };
  const zeros = [block(A, 0, 0), block(E, 0, 1), block(E, 1, 0), block(B, 0)];
  if (nonzero(zeros.flat()).length > 0 || !isIdentity(A, 1) || !isIdentity(E, 0)) return undefined;
  const pruned = (terms: ReturnType<typeof block>) =>
    nonzero(terms).length > 0 ? nonzero(terms) : terms.slice(0, 1);
  const rates = nonzero(block(C, undefined, 1));
  return new ParametricModel({
    kind: "second-order",
    parameters: model.parameters,
    M: pruned(block(E, 1, 1)),
    D: pruned(block(A, 1, 1, -1)),
    K: pruned(block(A, 1, 0, -1)),
    B: block(B, 1),
    C: block(C, undefined, 0),
    Cv: rates.length > 0 ? rates : undefined,
    feedthrough: model.feedthrough,
  });
}

/** The inverse of {@link asSecondOrder}, for a small model. */
export function asFirstOrder(model: ParametricModel): ParametricModel {
  const { M, D, K, B, C, Cv } = model.matrices, n = model.order, zero = new DenseMatrix(n, n);
  const placed = (i: number, j: number, sign = 1) => (X: RealMatrix) =>
    blockMatrix(
      [0, 1].map((row) => [0, 1].map((k) => row === i && k === j ? scale(X, sign) : zero)),
    );
  const unseen = new DenseMatrix(model.outputs, n);
  return new ParametricModel({
    kind: "first-order",
    parameters: model.parameters,
    E: [placed(0, 0)(identity(n)), ...M!.map(placed(1, 1))],
    A: [placed(0, 1)(identity(n)), ...K!.map(placed(1, 0, -1)), ...D!.map(placed(1, 1, -1))],
    B: B.map((X) => joinRows([new DenseMatrix(n, model.inputs), X])),
    C: [
      ...C.map((X) => joinColumns([X, unseen])),
      ...Cv?.map((X) => joinColumns([unseen, X])) ?? [],
    ],
    D: model.feedthrough,
  });
}
