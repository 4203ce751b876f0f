import { dot, vectorNorm } from "../../linalg/mod.ts";

/** y += factor·x, in place. */
export function accumulate(y: Float64Array, x: Float64Array, factor: number): void {
  if (factor === 0) return;
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

/**
 * The factors of the dual active-set method: a basis J with J·Jᵀ = H⁻¹, turned so that Jᵀ·N is the
 * triangle R above zeros, where the columns of N are the normals of the active constraints. The
 * columns of J after the first `size` span the directions that keep those constraints.
 */
export class ActiveBasis {
  readonly columns: readonly Float64Array[];
  /** The columns of R, each as long as it is high. */
  readonly #triangle: Float64Array[] = [];

  /** Takes over the columns of any J. */
  constructor(columns: readonly Float64Array[]) {
    this.columns = columns;
  }

  /** The number of active constraints. */
  get size(): number {
    return this.#triangle.length;
  }

  /** Jᵀ·normal. */
  coordinates(normal: Float64Array): Float64Array {
    const coordinates = new Float64Array(normal.length);
    for (let j = 0; j < normal.length; j++) coordinates[j] = dot(this.columns[j], normal);
    return coordinates;
  }

  /** Σ weights[j]·(column j), over j from `first` on. */
  combine(weights: Float64Array, first = 0): Float64Array {
    const sum = new Float64Array(this.columns.length);
    for (let j = first; j < weights.length; j++) accumulate(sum, this.columns[j], weights[j]);
    return sum;
  }

  /** The weights of the active normals in the normal with these coordinates. */
  activeWeights(coordinates: Float64Array): Float64Array {
    const weights = coordinates.slice(0, this.size);
    for (let j = this.size - 1; j >= 0; j--) {
      const column = this.#triangle[j], weight = weights[j] /= column[j];
      for (let i = 0; i < j; i++) weights[i] -= weight * column[i];
    }
    return weights;
  }

  /** The step, least in the norm of H, that changes the active constraints by these amounts. */
  stepFor(changes: Float64Array): Float64Array {
    const weights = new Float64Array(this.size);
    this.#triangle.forEach((column, j) => {
      weights[j] = (changes[j] - dot(column, weights)) / column[j];
    });
    return this.combine(weights);
  }

  /** Makes a normal active, by one reflection. `freePart` is `combine(coordinates, size)`. */
  add(coordinates: Float64Array, freePart: Float64Array): void {
    const k = this.size, head = coordinates[k], norm = vectorNorm(coordinates.slice(k));
    const diagonal = head > 0 ? -norm : norm, image = freePart.slice();
    accumulate(image, this.columns[k], -diagonal);
    for (let j = k; j < coordinates.length; j++) {
      const entry = j === k ? head - diagonal : coordinates[j];
      accumulate(this.columns[j], image, entry / diagonal / (head - diagonal));
    }
    const column = coordinates.slice(0, k + 1);
    column[k] = diagonal;
    this.#triangle.push(column);
  }

  /** Releases the active normal at this position, and restores the triangle by rotations. */
  remove(position: number): void {
    const triangle = this.#triangle;
    triangle.splice(position, 1);
    for (let j = position; j < triangle.length; j++) {
      const length = Math.hypot(triangle[j][j], triangle[j][j + 1]);
      const c = triangle[j][j] / length, s = triangle[j][j + 1] / length;
      for (let k = j; k < triangle.length; k++) {
        const column = triangle[k], above = column[j], below = column[j + 1];
        column[j] = c * above + s * below;
        column[j + 1] = c * below - s * above;
      }
      triangle[j] = triangle[j].slice(0, j + 1);
      const left = this.columns[j], right = this.columns[j + 1];
      for (let i = 0; i < left.length; i++) {
        const entry = left[i];
        left[i] = c * entry + s * right[i];
        right[i] = c * right[i] - s * entry;
      }
    }
  }
}
