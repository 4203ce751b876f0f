import { checkInteger } from "../../../core/mod.ts";
import {
  checkedVector,
  checkSameRows,
  columnNorms,
  columnVector,
  type DenseMatrix,
  dot,
  fromColumns,
  identity,
  type MatrixLike,
  symmetricPart,
  toDense,
} from "../../../linalg/mod.ts";
import { randomStream, type SeedOptions } from "../../../random/mod.ts";
import { columnsOf, unitColumns } from "../blocks.ts";
import { matrixParts, symmetricAction } from "./explicit.ts";
import { matrixPower } from "./matrix_function.ts";
import type { BlockAction, Covariance, CovarianceParts } from "./types.ts";

/** Up to this size, a covariance is formed as a matrix when something is missing from its parts. */
export const SMALL_COVARIANCE = 400;
const COLUMNS_AT_A_TIME = 40;

/** Completes the parts, when and if each is needed. */
export class CovarianceFromParts implements Covariance {
  readonly size: number;
  readonly factor: BlockAction | undefined;
  readonly #name: string;
  readonly #parts: CovarianceParts;
  #whitening: BlockAction | undefined;
  #variances: Float64Array | undefined;

  constructor(name: string, parts: CovarianceParts) {
    this.size = parts.size;
    this.factor = parts.factor;
    this.#name = name;
    this.#parts = parts;
    this.#whitening = parts.whitening;
  }

  get whitening(): BlockAction {
    const { size, multiply } = this.#parts;
    return this.#whitening ??= size <= SMALL_COVARIANCE
      ? matrixParts(this.#name, symmetricPart(multiply(identity(size)))).whitening
      : symmetricAction(size, matrixPower(this.#name, multiply, -1 / 2));
  }

  multiply(X: MatrixLike): DenseMatrix {
    return this.#parts.multiply(this.#checked(X));
  }

  solve(X: MatrixLike): DenseMatrix {
    const B = this.#checked(X);
    return this.#parts.solve?.(B) ?? this.whitening.adjoint(this.whitening.apply(B));
  }

  squaredNorm(x: ArrayLike<number>): number {
    const X = columnVector(checkedVector("The vector", x, this.size));
    if (!this.#parts.whitening) return dot(x, this.solve(X).data);
    const { data } = this.whitening.apply(X);
    return dot(data, data);
  }

  variances(): Float64Array {
    return (this.#variances ??= this.#parts.variances?.() ?? this.#probedDiagonal()).slice();
  }

  sample(count: number, { seed }: SeedOptions = {}): Float64Array[] {
    const length = checkInteger("count", count), random = randomStream(seed);
    const root = this.factor ??
      symmetricAction(this.size, matrixPower(this.#name, this.#parts.multiply, 1 / 2));
    const normals = Array.from({ length }, (_, k) => random.split(k).normals(root.columns));
    return columnsOf(root.apply(fromColumns(normals, root.columns)));
  }

  #checked(X: MatrixLike): DenseMatrix {
    const block = toDense(X, "X"), { size } = this;
    checkSameRows("X", block, this.#name, { rows: size, columns: size });
    return block;
  }

  #probedDiagonal(): Float64Array {
    const { size, factor } = this, diagonal = new Float64Array(size);
    for (let first = 0; first < size; first += COLUMNS_AT_A_TIME) {
      const E = unitColumns(size, first, Math.min(COLUMNS_AT_A_TIME, size - first));
      const entries = factor
        ? columnNorms(factor.adjoint(E)).map((norm) => norm * norm)
        : columnsOf(this.multiply(E)).map((column, j) => column[first + j]);
      diagonal.set(entries, first);
    }
    return diagonal;
  }
}

/** The covariance L·Lᵀ, with whatever else is known of it. */
export function covarianceOfFactor(
  name: string,
  size: number,
  factor: BlockAction,
  known: Partial<CovarianceParts> = {},
): Covariance {
  const multiply = (X: DenseMatrix) => factor.apply(factor.adjoint(X));
  return new CovarianceFromParts(name, { ...known, size, factor, multiply });
}
