import { checkInteger, InputError } from "../../core/mod.ts";
import {
  columnNorms,
  DenseMatrix,
  indexRange,
  joinColumns,
  joinRows,
  type RealMatrix,
  SparseMatrix,
  submatrix,
  toSparse,
} from "../../linalg/mod.ts";
import { DelayModel, FirstOrderModel } from "../models/mod.ts";
import { checkNotParametric } from "../models/parametric_refusal.ts";

/** Options of {@link padeExpansion}. */
export interface PadeOptions {
  /** The degree of the denominator. It serves up to about ω·delay = degree. Default: 8. */
  readonly degree?: number;
  /** `degree`, which keeps |e^(−iωh)| = 1; or one less, which rolls off. Default: `degree`. */
  readonly numeratorDegree?: number;
}

export function checkDelayModel(model: DelayModel, purpose: string): void {
  checkNotParametric(model);
  if (model instanceof DelayModel) return;
  throw new InputError("unsupported", `${purpose} needs a model with delays, a DelayModel.`);
}

class Entries {
  readonly #lists: [number[], number[], number[]] = [[], [], []];

  add(row: number, column: number, value: number): void {
    [row, column, value].forEach((item, k) => this.#lists[k].push(item));
  }

  /** Adds factor·matrix, in the first rows and from the column `left` on. */
  place(matrix: RealMatrix, factor: number, left = 0): void {
    toSparse(matrix).forEach((i, j, value) => this.add(i, left + j, factor * value));
  }

  toMatrix(size: number): SparseMatrix {
    return SparseMatrix.fromTriplets(size, size, ...this.#lists);
  }
}

/**
 * A sparse first-order model in which a Padé approximant stands for each e^(−sh). It matches
 * degree + numeratorDegree + 1 moments at 0. The original states come first; each delayed term adds
 * `degree` more for every state that it reads.
 *
 * The approximant is realized by its continued fraction, which stays well conditioned at any degree:
 * x(t − h) ≈ x − 2w₁, where h·G·w′ = −diag(2, 6, 10, …)·w + h·e₁·x′ and G is tridiagonal.
 *
 * @example
 * ```ts
 * import { delayedFomModel } from "@abridge/mor/gallery";
 * import { padeExpansion } from "@abridge/mor/systems";
 *
 * padeExpansion(delayedFomModel(), { degree: 4 }).order; // 5030
 * ```
 */
export function padeExpansion(model: DelayModel, options: PadeOptions = {}): FirstOrderModel {
  checkDelayModel(model, "A Padé expansion");
  const degree = checkInteger("degree", options.degree ?? 8, 1, 1000);
  const { numeratorDegree = degree } = options;
  checkInteger("numeratorDegree", numeratorDegree, degree - 1, degree);
  const E = new Entries(), A = new Entries();
  E.place(model.E, 1);
  A.place(model.A, 1);
  let order = model.order;
  for (const [terms, side, sign] of [[model.retarded, A, 1], [model.neutral, E, -1]] as const) {
    for (const { matrix, delay } of terms) {
      const norms = columnNorms(matrix),
        read = indexRange(0, model.order).filter((j) => norms[j] > 0);
      side.place(matrix, sign);
      side.place(submatrix(matrix, { columns: read }), -2 * sign, order);
      read.forEach((state, k) => {
        const chain = indexRange(0, degree).map((level) => order + k + level * read.length);
        addLag(E, A, state, chain, delay, numeratorDegree < degree);
      });
      order += degree * read.length;
    }
  }
  const { B, C, D, inputs, outputs, inputNames, outputNames } = model, added = order - model.order;
  return new FirstOrderModel({
    E: E.toMatrix(order),
    A: A.toMatrix(order),
    B: joinRows([B, new DenseMatrix(added, inputs)]),
    C: joinColumns([C, new DenseMatrix(outputs, added)]),
    D,
    inputNames,
    outputNames,
  });
}

/** The equations of the unknowns w that delay one state. */
function addLag(E: Entries, A: Entries, state: number, w: Int32Array, h: number, rollOff: boolean) {
  E.add(w[0], state, -h);
  E.add(w[0], w[0], h);
  w.forEach((unknown, k) => {
    A.add(unknown, unknown, -(4 * k + 2));
    if (k + 1 < w.length) {
      E.add(unknown, w[k + 1], h);
      E.add(w[k + 1], unknown, -h);
    } else if (rollOff) E.add(unknown, unknown, h);
  });
}
