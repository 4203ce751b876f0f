import { unlessSingular } from "../../core/mod.ts";
import {
  add,
  addVectors,
  distance,
  dot,
  maxNorm,
  subtractVectors,
  vectorNorm,
} from "../../linalg/mod.ts";
import type { Point } from "../evaluation/problem_evaluator.ts";
import type { FreeVariables } from "./free_variables.ts";
import { Interpolation } from "./interpolation.ts";
import { changeOf, movedTo, type Quadratic } from "./quadratic.ts";

/** Points beyond the usual 2n + 1 are kept, up to a full quadratic's or so many. */
const MOST_POINTS = 45;
/** A point that tells less than this that is new replaces another, and is not added. */
const LEAST_NOVELTY = 1e-4;

/** The objective, the inequalities and the equalities of a point, in one row. */
export function outputsOf({ value, inequalities, equalities }: Point): Float64Array {
  const outputs = new Float64Array(1 + inequalities.length + equalities.length);
  outputs[0] = value;
  outputs.set(inequalities, 1);
  outputs.set(equalities, 1 + inequalities.length);
  return outputs;
}

/** Quadratics that interpolate every output at one set of points, expanded about one of them. */
export class Models {
  readonly #variables: FreeVariables;
  /** For each output, how often in a row a model without memory would have predicted far better. */
  readonly #misled: number[] = [];
  points: readonly Point[] = [];
  center!: Point;
  interpolation!: Interpolation;
  /** In the order of {@link outputsOf}. */
  quadratics: Quadratic[] = [];

  constructor(variables: FreeVariables) {
    this.#variables = variables;
  }

  /** Starts afresh from these points. Like every change, it is undone if they are degenerate. */
  reset(points: readonly Point[], center: Point): boolean {
    return this.#fit(points, center, []);
  }

  moveTo(center: Point): boolean {
    return this.#fit(this.points, center, this.quadratics);
  }

  /** Lets go of a point if there are more than 2n + 1. The models remember its curvature. */
  dropSpare(index: number): boolean {
    if (this.points.length <= 2 * this.#variables.size + 1) return false;
    return this.#fit(this.points.toSpliced(index, 1), this.center, this.quadratics);
  }

  /**
   * Takes in a point with the least change of the Hessians. It replaces the one at `index`, or by
   * default whichever leaves the best geometry within `radius` of the new centre.
   */
  include(point: Point, center: Point, radius: number, index?: number): boolean {
    if (this.points.some(({ x }) => distance(x, point.x) === 0)) return false;
    const step = this.#variables.between(this.center.x, point.x);
    const { lagrange, novelty, exchange } = this.interpolation.insertion(step);
    const remembered = this.#trusted(point, step, lagrange);
    if (index === undefined && novelty > LEAST_NOVELTY && this.points.length < this.#capacity) {
      if (this.#fit([...this.points, point], center, remembered)) return true;
    }
    const origin = this.#variables.between(this.center.x, center.x);
    const scores = exchange.map((factor, i) => {
      const far = distance(this.interpolation.offsets[i], origin) / radius;
      return this.points[i] === center ? -1 : factor * Math.max(1, far) ** 6;
    });
    const place = index ?? scores.indexOf(Math.max(...scores));
    return place >= 0 && this.#fit(this.points.with(place, point), center, remembered);
  }

  /** What the models predict at the end of a step, in the order of {@link outputsOf}. */
  predict(step: Float64Array): Float64Array {
    return outputsOf(this.center).map((value, k) => value + changeOf(this.quadratics[k], step));
  }

  /** For each output, how far it lies at most from its value at the centre. */
  spreads(): number[] {
    return this.#rises(this.points, this.center).map(maxNorm);
  }

  get #capacity(): number {
    const n = this.#variables.size;
    return Math.min((n + 1) * (n + 2) / 2, Math.max(2 * n + 1, MOST_POINTS));
  }

  /** The models, but for those that curvature from long ago keeps misleading. */
  #trusted(point: Point, step: Float64Array, lagrange: Float64Array): (Quadratic | undefined)[] {
    const rises = this.#rises(this.points, this.center), base = outputsOf(this.center);
    return Array.from(outputsOf(point), (value, k) => {
      const rise = value - base[k], error = Math.abs(rise - changeOf(this.quadratics[k], step));
      const misled = Math.abs(rise - dot(lagrange, rises[k])) < error / 10;
      this.#misled[k] = misled ? (this.#misled[k] ?? 0) + 1 : 0;
      if (this.#misled[k] < 3) return this.quadratics[k];
      this.#misled[k] = 0;
    });
  }

  /** For each output, its values at the points less that at the centre. */
  #rises(points: readonly Point[], center: Point): Float64Array[] {
    const rows = points.map(outputsOf);
    return Array.from(
      outputsOf(center),
      (base, k) => Float64Array.from(rows, (row) => row[k] - base),
    );
  }

  #fit(points: readonly Point[], center: Point, old: readonly (Quadratic | undefined)[]): boolean {
    const offsets = points.map(({ x }) => this.#variables.between(center.x, x));
    const interpolation = unlessSingular(() => new Interpolation(offsets));
    if (!interpolation) return false;
    const base = outputsOf(center);
    const quadratics = this.#rises(points, center).map((rises, k) => {
      const earlier = old[k] && movedTo(old[k], this.#variables.between(this.center.x, center.x));
      if (!earlier) return { ...interpolation.through(rises), value: base[k] };
      const change = interpolation.through(
        subtractVectors(rises, interpolation.changesOf(earlier)),
      );
      const gradient = addVectors(earlier.gradient, change.gradient);
      return { value: base[k], gradient, hessian: add(earlier.hessian, change.hessian) };
    });
    const finite = ({ gradient, hessian }: Quadratic) =>
      Number.isFinite(vectorNorm(gradient) + vectorNorm(hessian.data));
    if (!quadratics.every(finite)) return false;
    Object.assign(this, { points, center, interpolation, quadratics });
    return true;
  }
}
