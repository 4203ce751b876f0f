import { dot, vectorNorm } from "../../linalg/mod.ts";
import { type Box, projectOnto, stepToBoundary } from "../box.ts";
import type { Point } from "../evaluation/problem_evaluator.ts";
import type { DescentContext, LocalModel, ModelStep } from "./descend.ts";
import type { HessianProduct } from "./hessian_products.ts";
import {
  addMapped,
  type Mapped,
  minimumInSubspace,
  newtonSubspace,
  scaleMapped,
} from "./newton_subspace.ts";

/**
 * Coleman and Li's model: the step is D·s, where D shrinks with the root of the distance to the
 * bound that descent heads for, and s minimizes (D·g)·s + ½ sᵀM s with M = D·H·D + diag(|g|).
 */
export class ReflectiveModel implements LocalModel {
  readonly firstRadius = 1;
  readonly #product: HessianProduct;
  readonly #stretch: Float64Array;
  /** The diagonal term of M. */
  readonly #barrier: Float64Array;
  /** D·g. */
  readonly #slopes: Float64Array;
  /** The bounds on s, drawn in a little so that no step quite reaches one. */
  readonly #box: Box;
  readonly #forcing: number;
  readonly isOptimal: (lastDecrease: number) => boolean;
  #subspace: Mapped[] | undefined;

  constructor(
    { problem: { box: { lower, upper } }, source: { scale }, test }: DescentContext,
    { x, value }: Point,
    gradient: Float64Array,
    product: HessianProduct,
  ) {
    const residual = test.residual(x, gradient), progress = residual / test.level(value);
    // A bound farther than the variable's size is as good as none.
    const room = gradient.map((slope, i) =>
      (slope > 0 ? x[i] - lower[i] : upper[i] - x[i]) / scale[i]
    );
    const stretch = room.map((distance, i) => scale[i] * Math.sqrt(Math.min(distance, 1)));
    const reach = 1 - Math.min(progress, 0.005);
    const limit = (bound: number, i: number): number =>
      stretch[i] && reach * (bound - x[i]) / stretch[i];
    this.isOptimal = (lastDecrease) => test.passes(value, residual, lastDecrease);
    this.#product = product;
    this.#stretch = stretch;
    this.#barrier = gradient.map((slope, i) => room[i] < 1 ? Math.abs(slope) * scale[i] : 0);
    this.#slopes = gradient.map((slope, i) => slope * stretch[i]);
    this.#box = { lower: lower.map(limit), upper: upper.map(limit) };
    this.#forcing = Math.min(0.1, Math.sqrt(progress));
  }

  async step(radius: number): Promise<ModelStep> {
    const slopes = this.#slopes;
    this.#subspace ??= await newtonSubspace((s) => this.#map(s), slopes, this.#forcing, radius);
    const newton = minimumInSubspace(this.#subspace, slopes, radius);
    const { vector, image } = (await this.#candidates(newton, this.#subspace[0], radius))
      .reduce((best, other) => this.#change(other) < this.#change(best) ? other : best);
    const barrier = vector.reduce((sum, entry, i) => sum + this.#barrier[i] * entry ** 2, 0);
    return {
      step: vector.map((entry, i) => entry * this.#stretch[i]),
      length: vectorNorm(vector),
      predicted: barrier / 2 - this.#change({ vector, image }),
    };
  }

  /** The step itself if it fits; or else cut short, reflected, projected, and steepest descent. */
  async #candidates(newton: Mapped, descent: Mapped, radius: number): Promise<Mapped[]> {
    const box = this.#box, origin = scaleMapped(newton, 0), { vector } = newton;
    const share = stepToBoundary(box, origin.vector, vector);
    if (share >= 1) return [newton];
    const cut = scaleMapped(newton, share);
    const mirrored = vector.map((entry, i) =>
      (entry > 0 ? box.upper[i] : box.lower[i]) / entry <= share ? -entry : entry
    );
    return [
      cut,
      this.#bestAlong(cut, await this.#map(mirrored), radius),
      await this.#map(projectOnto(box, vector)),
      this.#bestAlong(origin, descent, radius),
    ];
  }

  #bestAlong(from: Mapped, direction: Mapped, radius: number): Mapped {
    const { vector: s } = from, { vector: d } = direction, squares = dot(d, d), outward = dot(s, d);
    const inside = Math.max(radius ** 2 - dot(s, s), 0);
    const toSphere = (Math.sqrt(outward ** 2 + squares * inside) - outward) / squares;
    const slope = dot(this.#slopes, d) + dot(from.image, d), curvature = dot(d, direction.image);
    const toMinimum = curvature > 0 ? Math.max(-slope / curvature, 0) : Infinity;
    return addMapped(
      from,
      direction,
      Math.min(toSphere, toMinimum, stepToBoundary(this.#box, s, d)),
    );
  }

  #change({ vector, image }: Mapped): number {
    return dot(this.#slopes, vector) + dot(vector, image) / 2;
  }

  /** Where the product cannot be had, the model goes without that curvature. */
  async #map(vector: Float64Array): Promise<Mapped> {
    const stretch = this.#stretch;
    const product = await this.#product(vector.map((entry, i) => entry * stretch[i]));
    const image = vector.map((entry, i) =>
      stretch[i] * (product?.[i] ?? 0) + this.#barrier[i] * entry
    );
    return { vector, image };
  }
}
