import { checkInteger, checkNonNegative, InputError } from "../../core/mod.ts";
import { output, type Resident, Workspace } from "../../wasm/mod.ts";
import { isComplex } from "../matrix/layout.ts";
import {
  type AnyMatrix,
  checkFinite,
  checkSameColumns,
  checkSameRows,
  checkSameShape,
  ComplexMatrix,
  type Dense,
  DenseMatrix,
  joinColumns,
  joinRows,
  type MatrixLike,
  type Promoted,
  sliceColumns,
  sliceRows,
  type SparseMatrix,
  toComplex,
  toDense,
  toSparse,
} from "../matrix/mod.ts";

/** How vectors are orthogonalized. */
export interface OrthogonalizationOptions {
  /** A symmetric positive (semi)definite M, for the inner product xᴴMy. Default: the identity. */
  readonly innerProduct?: MatrixLike;
  /** A vector is dropped when at most this fraction of its norm is new. Default: 1e-12; 1e-14 at least. */
  readonly tolerance?: number;
}

/** What appending a block did to a basis. */
export interface BasisExtension<M> {
  /** The number of new basis vectors. */
  readonly added: number;
  /** The columns of the block that gave them. */
  readonly kept: Int32Array;
  /** The coordinates of the block in the extended basis. */
  readonly coefficients: M;
}

// Room is taken eight columns at a time. Each piece is then a whole number of the allocator's
// 64-byte units, so the next one follows without a gap and the basis never moves.
const COLUMNS_AT_A_TIME = 8;
// A smaller remainder is rounding, and may lie mostly within the basis.
const LEAST_TOLERANCE = 1e-14;
// One extension takes memory for the square of its columns, and works through them one by one.
const MOST_COLUMNS_AT_ONCE = 256, PIECE_COLUMNS = 32;

/**
 * A growing orthonormal basis, kept in WebAssembly memory. It uses block Gram–Schmidt twice, and
 * drops vectors that it already spans. `M` is `ComplexMatrix` for a complex basis.
 *
 * @example
 * ```ts
 * import { OrthonormalBasis } from "@abridge/mor/linalg";
 *
 * const basis = new OrthonormalBasis(3);
 * basis.append([[1, 2], [1, 2], [0, 0]]).added; // 1
 * ```
 */
export class OrthonormalBasis<M extends Dense = DenseMatrix> implements Disposable {
  /** The length of each vector. */
  readonly rows: number;
  /** Whether the vectors are complex. */
  readonly complex: boolean;
  readonly #workspace = new Workspace();
  readonly #tolerance: number;
  readonly #weight: [Resident | null, Resident | null, Resident | null] = [null, null, null];
  readonly #storage: Resident;
  readonly #stride: number;
  #capacity = 0;
  #size = 0;

  /** Starts an empty basis, real unless `complex` is set. */
  constructor(rows: number, options: OrthogonalizationOptions & { complex?: boolean } = {}) {
    this.rows = checkInteger("rows", rows);
    this.complex = options.complex ?? false;
    this.#stride = this.complex ? 2 * rows : rows;
    this.#tolerance = Math.max(
      checkNonNegative("tolerance", options.tolerance ?? 1e-12),
      LEAST_TOLERANCE,
    );
    const workspace = this.#workspace;
    if (options.innerProduct) {
      const M = toSparse(options.innerProduct, "innerProduct");
      checkSameShape("innerProduct", M, "the space", { rows, columns: rows });
      this.#weight = [
        workspace.store(M.columnStarts),
        workspace.store(M.rowIndices),
        workspace.store(M.values),
      ];
    }
    this.#storage = workspace.reserve(0);
  }

  /** The number of vectors. */
  get size(): number {
    return this.#size;
  }

  /**
   * Adds what is new in the columns of the blocks. A real basis takes a complex block as twice as many
   * columns: the real and the imaginary part of each in turn.
   */
  append(...blocks: AnyMatrix[]): BasisExtension<M> {
    const given = blocks.map((block) => toDense(block, "The block"));
    const count = given.reduce((sum, { columns }) => sum + columns, 0);
    return count > MOST_COLUMNS_AT_ONCE ? this.#appendInPieces(given) : this.#appendAtOnce(given);
  }

  #appendInPieces(blocks: readonly Dense[]): BasisExtension<M> {
    for (const block of blocks) this.#checkBlock(block);
    const size = this.#size, pieces: Dense[] = [], kept: number[] = [];
    let done = 0;
    for (const block of blocks) {
      for (let first = 0; first < block.columns; first += PIECE_COLUMNS) {
        const end = Math.min(first + PIECE_COLUMNS, block.columns);
        const piece = this.#appendAtOnce([sliceColumns(block, first, end)]);
        for (const column of piece.kept) kept.push(done + column);
        done += piece.coefficients.columns;
        pieces.push(piece.coefficients);
      }
    }
    const padded = pieces.map((H) => joinRows([H, this.#create(this.#size - H.rows, H.columns)]));
    const coefficients = joinColumns(padded) as M;
    return { added: this.#size - size, kept: Int32Array.from(kept), coefficients };
  }

  #checkBlock(block: Dense): void {
    checkSameRows("The block", block, "the basis", { rows: this.rows, columns: this.#size });
    checkFinite("The block", block);
  }

  #appendAtOnce(blocks: readonly Dense[]): BasisExtension<M> {
    const size = this.#size;
    let count = 0;
    for (const given of blocks) {
      const W = this.complex ? toComplex(given) : given, split = isComplex(W) && !this.complex;
      this.#checkBlock(W);
      const first = size + count;
      count += split ? 2 * W.columns : W.columns;
      this.#makeRoom(size + count);
      this.#workspace.write(this.#storage, W.data, first * this.#stride);
      if (split) {
        this.#workspace.call("basisSplitColumns", this.rows, this.#storage, first, W.columns);
      }
    }
    const H = this.#create(size + count, count), kept = new Int32Array(count);
    const added = this.#workspace.call(
      "basisExtend",
      this.complex,
      this.rows,
      this.#storage,
      size,
      count,
      this.#tolerance,
      ...this.#weight,
      output(H.data),
      output(kept),
    );
    this.#size += added;
    const coefficients = sliceRows<Dense>(H, 0, this.#size) as M;
    return { added, kept: kept.slice(0, added), coefficients };
  }

  /** A copy of the vectors from `start` up to, but without, `end`. */
  vectors(start = 0, end: number = this.#size): M {
    checkInteger("start", start, 0, checkInteger("end", end, 0, this.#size));
    const V = this.#create(this.rows, end - start);
    this.#workspace.read(this.#storage, V.data, start * this.#stride);
    return V;
  }

  /** V·Y. A Y with fewer rows than there are vectors combines the leading ones. */
  combine<Y extends AnyMatrix>(Y: Y): Promoted<M, Y> {
    const y = toDense<AnyMatrix>(Y, "Y");
    if (y.rows > this.#size) {
      throw new InputError("shape_mismatch", `Y has ${y.rows} rows for ${this.#size} vectors.`);
    }
    return this.#product(false, 0, y.rows, y) as Promoted<M, Y>;
  }

  /** VᴴX in the Euclidean inner product, for the vectors from `start` up to `end`. */
  adjointTimes<X extends AnyMatrix>(X: X, start = 0, end: number = this.#size): Promoted<M, X> {
    const x = toDense<AnyMatrix>(X, "X");
    checkSameRows("X", x, "the basis", { rows: this.rows, columns: this.#size });
    checkInteger("start", start, 0, checkInteger("end", end, 0, this.#size));
    return this.#product(true, start, end - start, x) as Promoted<M, X>;
  }

  /**
   * VᵀY and sketch·Y for a real basis, where Y holds each matrix or its transpose times the vectors
   * from `start` on, side by side. That extends projections without a long vector leaving the
   * kernels, in one pass over the basis.
   */
  projectImages(
    matrices: readonly { readonly matrix: SparseMatrix; readonly transposed: boolean }[],
    sketch: SparseMatrix,
    start: number,
  ): { projected: DenseMatrix; sketched: DenseMatrix } {
    if (this.complex) throw new InputError("unsupported", "projectImages needs a real basis.");
    const { rows } = this,
      size = this.#size,
      space = { rows, columns: rows },
      workspace = this.#workspace;
    checkSameColumns("sketch", sketch, "the space", space);
    const count = size - checkInteger("start", start, 0, size), width = count * matrices.length;
    const arrays = (M: SparseMatrix) => [M.columnStarts, M.rowIndices, M.values] as const;
    // The images go into the room after the basis, as a block on its way in would.
    this.#makeRoom(size + width);
    matrices.forEach(({ matrix, transposed }, k) => {
      checkSameShape("A matrix", matrix, "the space", space);
      workspace.call(
        "basisImage",
        rows,
        this.#storage,
        start,
        count,
        size + k * count,
        transposed,
        ...arrays(matrix),
      );
    });
    const projected = new DenseMatrix(size, width), sketched = new DenseMatrix(sketch.rows, width);
    workspace.call(
      "basisProjectNext",
      rows,
      this.#storage,
      size,
      width,
      sketch.rows,
      ...arrays(sketch),
      output(projected.data),
      output(sketched.data),
    );
    return { projected, sketched };
  }

  /** Forgets all but the first `size` vectors. */
  truncate(size: number): void {
    this.#size = checkInteger("size", size, 0, this.#size);
  }

  /** Releases the memory now. */
  [Symbol.dispose](): void {
    this.#workspace[Symbol.dispose]();
  }

  #makeRoom(columns: number): void {
    for (; this.#capacity < columns; this.#capacity += COLUMNS_AT_A_TIME) {
      this.#workspace.reserve(COLUMNS_AT_A_TIME * this.#stride);
    }
  }

  #create(rows: number, columns: number): M {
    return new (this.complex ? ComplexMatrix : DenseMatrix)(rows, columns) as M;
  }

  #product(adjoint: boolean, first: number, size: number, X: Dense): Dense {
    if (isComplex(X) && !this.complex) {
      const [real, imaginary] = [X.real(), X.imaginary()]
        .map((part) => this.#product(adjoint, first, size, part) as DenseMatrix);
      return toComplex(real, imaginary);
    }
    const Y = this.#create(adjoint ? size : this.rows, X.columns);
    this.#workspace.call(
      "basisProduct",
      this.complex,
      adjoint,
      this.rows,
      this.#storage,
      first,
      size,
      X.columns,
      (this.complex ? toComplex(X) : X).data,
      output(Y.data),
    );
    return Y;
  }
}
