import {
  add,
  blockMatrix,
  columnNorms,
  type Complex,
  type ComplexMatrix,
  type Dense,
  DenseMatrix,
  frobeniusNorm,
  indexRange,
  joinColumns,
  joinRows,
  multiply,
  OrthonormalBasis,
  scale,
  scaleComplex,
  sliceColumns,
  sliceRows,
  SparseMatrix,
  submatrix,
  svd,
  symmetricPart,
  toComplex,
  transpose,
} from "../../linalg/mod.ts";
import { type AffineSum, applyTerm, type LinearModel, type Resolvent } from "../../systems/mod.ts";
import { affordableSides, INPUTS } from "./sides.ts";

// Each state enters one row in each group, with a random sign (Kane and Nelson, 2014).
const SKETCH_GROUPS = 4;
const GROUP_ROWS = 8;
const SKETCH_ROWS = SKETCH_GROUPS * GROUP_ROWS;
// A direction needs a partner if the projection sees less than this share of what K does to it.
const UNSEEN = 1e-3;
/** Stands for the residual of a side that is not interpolated, and so hardly changes. */
const UNKNOWN = new DenseMatrix(1, 1, Float64Array.of(1));

/** Sketches of the primal and the dual residual, with a column for each input and each output. */
export type Residuals = readonly [primal: Dense, dual: Dense];

export function residualProduct([primal, dual]: Residuals): number {
  return frobeniusNorm(primal) * frobeniusNorm(dual);
}

/** A sparse S with ‖S·x‖ within a small factor of ‖x‖ for any x chosen without knowing S. */
function sketchMatrix(size: number): SparseMatrix {
  const count = SKETCH_GROUPS * size, rows = new Int32Array(count), signs = new Float64Array(count);
  for (let p = 0, state = 1; p < count; p++) {
    state = Math.imul(state, 1664525) + 1013904223;
    rows[p] = (p % SKETCH_GROUPS) * GROUP_ROWS + (state >>> 28 & 7);
    signs[p] = (state | 0) < 0 ? -0.5 : 0.5;
  }
  const starts = new Int32Array(size + 1).map((_, j) => SKETCH_GROUPS * j);
  return new SparseMatrix(SKETCH_ROWS, size, starts, rows, signs);
}

/**
 * The projection of a large model onto one growing basis, kept up to date block by block. It also
 * keeps sketches of each Kₖ·V and Kₖᵀ·V, from which the norms of the residuals at any frequency
 * follow without touching a long vector, and without squaring (Balabanov and Nouy, 2019).
 */
export class GrowingProjection implements Disposable {
  readonly #full: LinearModel;
  readonly #basis: OrthonormalBasis;
  readonly #sketch: SparseMatrix;
  #terms: DenseMatrix[];
  #primal: DenseMatrix;
  #dual: DenseMatrix;
  #B: DenseMatrix;
  /** Cᵀ beside Cvᵀ. */
  readonly #fullOutputs: DenseMatrix;
  #outputs: DenseMatrix;
  readonly #sketchedB: ComplexMatrix;
  readonly #sketchedOutputs: ComplexMatrix;

  constructor(full: LinearModel) {
    const { order, pencil: { terms }, B, C, Cv } = full;
    this.#full = full;
    this.#basis = new OrthonormalBasis(order);
    this.#sketch = sketchMatrix(order);
    this.#terms = terms.map(() => new DenseMatrix(0, 0));
    this.#primal = this.#dual = new DenseMatrix(terms.length * SKETCH_ROWS, 0);
    this.#fullOutputs = transpose(Cv ? joinRows([C, Cv]) : C);
    this.#B = new DenseMatrix(0, B.columns);
    this.#outputs = new DenseMatrix(this.#fullOutputs.columns, 0);
    this.#sketchedB = toComplex(multiply(this.#sketch, B));
    this.#sketchedOutputs = toComplex(multiply(this.#sketch, this.#fullOutputs));
  }

  get size(): number {
    return this.#basis.size;
  }

  /** The sketches of B and of [Cᵀ, Cvᵀ], and those of each Kₖ·V and Kₖᵀ·V one above the other. */
  get sketches(): Readonly<Record<"B" | "outputs" | "primal" | "dual", DenseMatrix>> {
    const ports = { B: this.#sketchedB.real(), outputs: this.#sketchedOutputs.real() };
    return { ...ports, primal: this.#primal, dual: this.#dual };
  }

  /** VᵀX, for the basis V. */
  coordinates(X: Dense): Dense {
    return this.#basis.adjointTimes(X);
  }

  /** A copy of the basis, from vector `start` on. */
  vectors(start = 0): DenseMatrix {
    return this.#basis.vectors(start);
  }

  /** Adds the real and imaginary parts of the blocks, and returns the number of new vectors. */
  extend(blocks: readonly Dense[]): number {
    const basis = this.#basis, old = basis.size, { pencil, B } = this.#full;
    if (basis.append(...blocks).added === 0) return 0;
    const images = this.#images(old), primal: DenseMatrix[] = [], dual: DenseMatrix[] = [];
    this.#terms = pencil.terms.map((_, k) => {
      const symmetric = pencil.symmetricTerms[k], mirrored = images.shift()!;
      const image = symmetric ? mirrored : images.shift()!;
      primal.push(image.sketched);
      dual.push(mirrored.sketched);
      const above = sliceRows(image.projected, 0, old), corner = sliceRows(image.projected, old);
      const beside = transpose(sliceRows(mirrored.projected, 0, old));
      return blockMatrix([
        [this.#terms[k], above],
        [beside, symmetric ? symmetricPart(corner) : corner],
      ]);
    });
    this.#primal = joinColumns([this.#primal, joinRows(primal)]);
    this.#dual = joinColumns([this.#dual, joinRows(dual)]);
    this.#B = joinRows([this.#B, basis.adjointTimes(B, old)]);
    this.#outputs = joinColumns([
      this.#outputs,
      transpose(basis.adjointTimes(this.#fullOutputs, old)),
    ]);
    return basis.size - old;
  }

  /** VᵀY and S·Y for the images Y of the newest vectors under each Kₖᵀ, and Kₖ if that differs. */
  #images(start: number): { projected: DenseMatrix; sketched: DenseMatrix }[] {
    const basis = this.#basis,
      sketch = this.#sketch,
      { pencil } = this.#full,
      count = basis.size - start;
    const wanted = pencil.terms.flatMap((term, k) =>
      (pencil.symmetricTerms[k] ? [true] : [true, false]).map((transposed) => ({
        term,
        transposed,
      }))
    );
    const sparse = wanted.flatMap(({ term: { matrix }, transposed }) =>
      matrix instanceof SparseMatrix ? [{ matrix, transposed }] : []
    );
    const all = basis.projectImages(sparse, sketch, start);
    let next = 0;
    return wanted.map(({ term, transposed }) => {
      if (term.matrix instanceof SparseMatrix) {
        const own = (M: DenseMatrix) => sliceColumns(M, next - count, next);
        next += count;
        return { projected: own(all.projected), sketched: own(all.sketched) };
      }
      const image = applyTerm(term, basis.vectors(start), transposed);
      return { projected: basis.adjointTimes(image), sketched: multiply(sketch, image) };
    });
  }

  /**
   * Keeps the projection of a constrained model regular. The space picks up directions, such as a
   * pure pressure or multiplier, on which K(s) acts strongly but outside the space. Adding their
   * images pairs them up, as supremizers do in a Stokes problem (Rozza and Veroy, 2007).
   * `pencil` may weight the same terms differently.
   */
  stabilize(s: number, pencil: AffineSum = this.#full.pencil): void {
    const weights = pencil.weights(s).map(({ re }) => re);
    const combined = (part: (k: number) => DenseMatrix) =>
      weights.map((weight, k) => scale(part(k), weight)).reduce((sum, term) => add(sum, term));
    const { U, values, V } = svd(combined((k) => this.#terms[k]));
    const images = [this.#primal, this.#dual].map((sketches, side) => {
      const vectors = side === 0 ? V : U;
      const action = combined((k) => sliceRows(sketches, k * SKETCH_ROWS, (k + 1) * SKETCH_ROWS));
      const sizes = columnNorms(multiply(action, vectors));
      const columns = indexRange(0, values.length).filter((j) => values[j] < UNSEEN * sizes[j]);
      const directions = this.#basis.combine(submatrix(vectors, { columns }));
      return pencil.apply(s, directions, { transposed: side === 1 });
    });
    this.extend(pencil.symmetric ? images.slice(0, 1) : images);
  }

  /** The projected model. */
  model(): LinearModel {
    const { outputs, Cv } = this.#full;
    return this.#full.withMatrices({
      terms: this.#terms,
      B: this.#B,
      C: sliceRows(this.#outputs, 0, outputs),
      Cv: Cv && sliceRows(this.#outputs, outputs),
    });
  }

  /** The residuals of the empty projection at iω. */
  initialResiduals(omega: number): Residuals {
    const full = this.#full, results: [Dense, Dense] = [UNKNOWN, UNKNOWN];
    for (const side of affordableSides(full)) {
      results[side] = side === INPUTS ? full.B : transpose(full.outputMatrix({ re: 0, im: omega }));
    }
    return results;
  }

  /**
   * Sketches of B − K·V·x and Cᵀ − Kᵀ·V·y for the present projection, where x and y solve the
   * projected equations. The error of its transfer function is at most ‖K(s)⁻¹‖ times their norms.
   */
  residuals(inverse: Resolvent): (points: readonly Complex[]) => Residuals[] {
    const { pencil, outputs, Cv } = this.#full;
    const residual = (given: ComplexMatrix, { data: images, rows }: ComplexMatrix, s: Complex) => {
      const result = given.clone(), sums = result.data;
      pencil.weights(s).forEach(({ re, im }, k) => {
        for (let j = 0, p = 0; j < given.columns; j++) {
          for (let i = 0, q = 2 * (k * SKETCH_ROWS + j * rows); i < SKETCH_ROWS; i++, q += 2) {
            sums[p++] -= re * images[q] - im * images[q + 1];
            sums[p++] -= re * images[q + 1] + im * images[q];
          }
        }
      });
      return result;
    };
    const sides = affordableSides(this.#full).map((side) => {
      const images = side === INPUTS
        ? inverse.between(this.#primal, this.#B)
        : inverse.between(this.#dual, transpose(this.#outputs), true);
      const residualOf = (image: ComplexMatrix, s: Complex) => {
        if (side === INPUTS) return residual(this.#sketchedB, image, s);
        const both = residual(this.#sketchedOutputs, image, s);
        return Cv
          ? add(sliceColumns(both, 0, outputs), scaleComplex(sliceColumns(both, outputs), s))
          : both;
      };
      return { side, images, residualOf };
    });
    return (points) => {
      const results = points.map((): [Dense, Dense] => [UNKNOWN, UNKNOWN]);
      for (const { side, images, residualOf } of sides) {
        images(points).forEach((image, k) => results[k][side] = residualOf(image, points[k]));
      }
      return results;
    };
  }

  [Symbol.dispose](): void {
    this.#basis[Symbol.dispose]();
  }
}
