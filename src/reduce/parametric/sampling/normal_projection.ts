import { NumericalError } from "../../../core/mod.ts";
import {
  add,
  columnOf,
  DenseMatrix,
  innerProduct,
  joinColumns,
  joinRows,
  multiply,
  OrthonormalBasis,
  type RealMatrix,
  scale,
  sliceColumns,
  sliceRows,
  subtract,
  toSparse,
  transpose,
} from "../../../linalg/mod.ts";
import type {
  ParameterSpace,
  ParametricModel,
  ParametricTerm,
  ParametricTermInput,
} from "../../../systems/mod.ts";
import { product } from "./adjoint/equations.ts";

/** Term `left` of K, transposed, times term `right` of K or B, and the projection of that so far. */
interface Pair {
  readonly left: number;
  readonly right: number;
  matrix: DenseMatrix;
}

/** The pairs of terms that share a row. The products of all others are zero. */
function overlaps(lefts: readonly ParametricTerm[], rights: readonly ParametricTerm[]): number[][] {
  const rowsOf = ({ matrix }: ParametricTerm) => new Set(toSparse(matrix).rowIndices);
  const leftRows = lefts.map(rowsOf), rightRows = rights.map(rowsOf);
  return leftRows.flatMap((rows, left) =>
    rightRows.flatMap((others, right) =>
      left + right === 0 || !rows.isDisjointFrom(others) ? [[left, right]] : []
    )
  );
}

function productTerm(
  a: ParametricTerm,
  b: ParametricTerm,
  matrix: DenseMatrix,
  space: ParameterSpace,
): ParametricTermInput {
  const parts = [a.coefficient, b.coefficient];
  const coefficient = parts.every(({ text }) => text !== undefined)
    ? parts.map(({ text }) => `(${text})`).join(" * ")
    : (values: Readonly<Record<string, number>>) => {
      const point = space.names.map((name) => values[name]);
      return parts[0].value(point) * parts[1].value(point);
    };
  return { matrix, coefficient, factor: (a.factor as number) * (b.factor as number) };
}

/**
 * The Petrov–Galerkin projection with W = K(p)·V, onto a growing basis. It is affine in the products
 * of the coefficients. The basis is kept such that K(centre)·V is orthonormal: the normal equations
 * then square only the variation of K over the box, and not its condition number.
 */
export class NormalProjection implements Disposable {
  readonly #full: ParametricModel;
  readonly #central: RealMatrix;
  readonly #span: OrthonormalBasis;
  readonly #images: OrthonormalBasis;
  readonly #pairs: readonly Pair[];
  readonly #loads: readonly Pair[];
  #V: DenseMatrix;
  #model: ParametricModel | undefined;

  constructor(full: ParametricModel) {
    const { K, B } = full.matrices;
    const empty = (columns: number) => ([left, right]: number[]) => ({
      left,
      right,
      matrix: new DenseMatrix(0, columns),
    });
    this.#full = full;
    this.#central = K!.at(full.space.centre) as RealMatrix;
    this.#span = new OrthonormalBasis(full.order);
    this.#images = new OrthonormalBasis(full.order, { tolerance: 0 });
    this.#pairs = overlaps(K!.terms, K!.terms).filter(([p, q]) => p <= q).map(empty(0));
    this.#loads = overlaps(K!.terms, B.terms).map(empty(full.inputs));
    this.#V = new DenseMatrix(full.order, 0);
  }

  get size(): number {
    return this.#V.columns;
  }

  vectors(start = 0): DenseMatrix {
    return sliceColumns(this.#V, start);
  }

  extend(blocks: readonly DenseMatrix[]): void {
    this.#span.append(...blocks);
    while (this.size < this.#span.size) {
      this.#append(this.#conditioned(this.#span.vectors(this.size, this.size + 1)));
    }
  }

  get model(): ParametricModel {
    const full = this.#full, { K, B, C } = full.matrices;
    const termsOf = (pairs: readonly Pair[], rights: readonly ParametricTerm[]) =>
      pairs.map(({ left, right, matrix }) =>
        productTerm(K!.terms[left], rights[right], matrix, full.space)
      );
    return this.#model ??= full.withMatrices({
      K: termsOf(this.#pairs, K!.terms),
      B: termsOf(this.#loads, B.terms),
      C: C.map((matrix) => multiply(matrix, this.#V)),
    });
  }

  #conditioned(direction: DenseMatrix): DenseMatrix {
    const { size } = this;
    const { added, coefficients } = this.#images.append(product(this.#central, direction));
    if (added === 0) {
      throw new NumericalError("singular", "K is singular at the centre of the parameters' box.");
    }
    const known = product(this.#V, sliceRows(coefficients, 0, size));
    return scale(subtract(direction, known), 1 / coefficients.get(size, 0));
  }

  #append(v: DenseMatrix): void {
    const { K, B } = this.#full.matrices, { size } = this;
    const images = K!.terms.map(({ matrix }) => product(matrix, v));
    const back = (p: number, q: number) => product(K!.terms[p].matrix, images[q], true);
    this.#V = joinColumns([this.#V, v]);
    const borders = innerProduct(
      this.#V,
      joinColumns(
        this.#pairs.map(({ left: p, right: q }) =>
          p === q ? back(p, p) : add(back(p, q), back(q, p))
        ),
      ),
    );
    this.#pairs.forEach((pair, k) => {
      const border = columnOf(borders, k), old = pair.matrix;
      pair.matrix = new DenseMatrix(size + 1, size + 1);
      for (let j = 0; j < size; j++) {
        columnOf(pair.matrix, j).set(columnOf(old, j));
        pair.matrix.set(size, j, border[j]);
      }
      columnOf(pair.matrix, size).set(border);
    });
    for (const load of this.#loads) {
      const row = transpose(product(B.terms[load.right].matrix, images[load.left], true));
      load.matrix = joinRows([load.matrix, row]);
    }
    this.#model = undefined;
  }

  [Symbol.dispose](): void {
    this.#span[Symbol.dispose]();
    this.#images[Symbol.dispose]();
  }
}
