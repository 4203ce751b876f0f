import {
  type DenseMatrix,
  diagonal,
  identity,
  maxNorm,
  multiply,
  outerProduct,
  scaleDiagonally,
  symmetricEigen,
} from "../../linalg/mod.ts";
import type { Box } from "../../optimize/mod.ts";
import { Region } from "../calibration/region.ts";

/** A range this much wider than the start says nothing of a variable's scale. */
const LOOSE_BOUNDS = 1e3;

/** A first guess at each variable's scale: its range, or else twice the size of the start. */
export function guessScale({ lower, upper }: Box, x0: Float64Array): Float64Array {
  const largest = maxNorm(x0);
  return x0.map((entry, i) => {
    const range = upper[i] - lower[i], size = Math.abs(entry);
    // Entries of like size probably have like units, and one of them is small by chance.
    const typical = size > 0.01 * largest ? largest : size || 1;
    const positive = lower[i] >= 0 || upper[i] <= 0;
    const tight = range < LOOSE_BOUNDS * typical || range < (positive ? 1e8 : LOOSE_BOUNDS);
    return tight && range > 0 ? range : 2 * typical;
  });
}

/**
 * What the search has learnt of the space: a scale for each variable, which shapes the regions,
 * and the shape of the Hessian, in which the calibration measures distance.
 */
export class Geometry {
  scale: Float64Array;
  metric: DenseMatrix;
  /** How much the Lagrangian varies over the {@link extent}, for a typical variable. */
  variation = 0;
  readonly #firstScale: Float64Array;

  constructor(
    private readonly box: Box,
    private readonly start: Float64Array,
    scale: Float64Array,
  ) {
    this.scale = this.#firstScale = scale;
    this.metric = identity(this.region(start, 1).size);
  }

  region(center: Float64Array, radius: number): Region {
    return new Region(this.box, center, radius, this.scale);
  }

  /** The distance over which the search has seen the problem, in units of the radius. */
  extent({ center, radius }: Region): number {
    return Math.max(this.#travel(center), radius, 1e-3 * this.#sizeOf(center));
  }

  /** The length to which the tolerance is relative: the way gone, or the size of x if that is less. */
  reference(x: Float64Array): number {
    const travel = this.#travel(x), size = this.#sizeOf(x);
    return Math.max(Math.min(travel, Math.max(size, 0.01 * travel)), 1e-4 * size) || 1e-4;
  }

  /** Moves the scales towards those at which the variables matter equally, and sets the metric. */
  learn(region: Region, slopes: Float64Array, hessian: DenseMatrix): void {
    const { variables, widths, radius, center } = region, extent = this.extent(region);
    const effects = widths.map((width, k) => {
      const span = extent * region.scale[variables[k]] / width;
      return Math.abs(hessian.get(k, k)) * span ** 2 + 0.3 * slopes[k] * span;
    });
    const largest = maxNorm(effects);
    if (!(largest > 0 && largest < Infinity)) return;
    this.variation = effects.reduce((sum, effect) => sum + effect) / effects.length;
    const logs = effects.map((effect) => Math.log(effect / largest + 1e-300));
    const sorted = logs.toSorted(),
      median = (sorted[logs.length >> 1] + sorted[logs.length - 1 >> 1]) / 2;
    const scale = this.scale.slice();
    const factors = logs.map((log, k) => {
      const i = variables[k], wanted = Math.min(2, Math.max(0.5, Math.exp((median - log) / 4)));
      // A variable without effect must not drift away.
      const reach = Math.max(this.#firstScale[i], 10 * Math.abs(center[i] - this.start[i]));
      const room = Math.min(reach, this.box.upper[i] - this.box.lower[i]) / (radius * scale[i]);
      const factor = Math.min(wanted, Math.max(room, 1));
      scale[i] *= factor;
      return factor;
    });
    this.scale = scale;
    this.metric = shapeOf(scaleDiagonally(hessian, { rows: factors, columns: factors })) ??
      this.metric;
  }

  #sizeOf(x: Float64Array): number {
    const { lower, upper } = this.box;
    return maxNorm(x.map((entry, i) => lower[i] < upper[i] ? entry / this.scale[i] : 0));
  }

  #travel(x: Float64Array): number {
    return this.#sizeOf(x.map((entry, i) => entry - this.start[i]));
  }
}

/** The matrix with the Hessian's eigenvectors, and its eigenvalues made positive with a mean of 1. */
function shapeOf(hessian: DenseMatrix): DenseMatrix | undefined {
  const { values, vectors } = symmetricEigen(hessian), largest = maxNorm(values);
  if (!(largest > 0)) return undefined;
  const sizes = values.map((value) => Math.abs(value) / largest + 1e-3);
  const mean = sizes.reduce((sum, size) => sum + size) / sizes.length;
  const root = multiply(vectors, diagonal(sizes.map((size) => Math.sqrt(size / mean))));
  return outerProduct(root, root);
}
