import {
  addVectors,
  fromColumns,
  leastSquares,
  scaleVector,
  subtractVectors,
  vectorNorm,
} from "../../linalg/mod.ts";

/**
 * Accelerates an iteration u ← g(u) by mixing its last images so that the mixed residual is least
 * (Anderson, 1965). With a full memory it solves a linear map in n + 1 steps, even one that diverges.
 */
export class Anderson {
  #last: { readonly image: Float64Array; readonly residual: Float64Array } | undefined;
  /** The changes of the image and of the residual, the latest first. */
  #changes: { readonly image: Float64Array; readonly residual: Float64Array }[] = [];

  constructor(private readonly memory: number) {}

  /** The next point, given g(u) and the scaled residual g(u) − u. */
  next(image: Float64Array, residual: Float64Array): Float64Array {
    const last = this.#last, change = last && subtractVectors(residual, last.residual);
    const norm = change ? vectorNorm(change) : 0;
    this.#last = { image, residual };
    if (norm > 1e-150 && norm < Infinity) {
      const imageChange = scaleVector(subtractVectors(image, last!.image), 1 / norm);
      const latest = { image: imageChange, residual: scaleVector(change!, 1 / norm) };
      this.#changes = [latest, ...this.#changes].slice(0, this.memory);
    }
    if (this.#changes.length === 0) return image;
    const changes = fromColumns(this.#changes.map((each) => each.residual));
    const { data } = leastSquares(changes, fromColumns([residual]), { tolerance: 1e-8 });
    return this.#changes.reduce((sum, each, k) => addVectors(sum, each.image, -data[k]), image);
  }
}
