import { DenseMatrix } from "../../linalg/mod.ts";
import { scaled, type Scaling } from "../samples.ts";
import type { RadialKernel } from "./radial_kernels.ts";

/** A point with a value, and perhaps with a gradient. */
export interface Site {
  readonly point: Float64Array;
  readonly gradients?: unknown;
}

/**
 * The covariances of the value at a moving point with all that is known. They are numbered site
 * by site: its value, then its derivatives if it has them. Derivatives are by u = x/ℓ, so that
 * they are all of one size whatever the lengths.
 */
export class KernelBasis {
  readonly kernel: RadialKernel;
  readonly inputs: number;
  readonly sites: number;
  readonly size: number;
  /** Site i has the numbers from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** The covariances at the point last moved to. */
  readonly terms: Float64Array;
  readonly #scaling: Scaling;
  readonly #coordinates: Float64Array;
  readonly #u: Float64Array;
  readonly #squares: Float64Array;

  constructor(kernel: RadialKernel, sites: readonly Site[], lengths: Float64Array) {
    const n = lengths.length;
    this.kernel = kernel;
    this.inputs = n;
    this.sites = sites.length;
    this.#scaling = { center: sites[0].point, radius: lengths };
    this.#coordinates = new Float64Array(sites.length * n);
    this.starts = new Int32Array(sites.length + 1);
    sites.forEach(({ point, gradients }, i) => {
      this.#coordinates.set(scaled(this.#scaling, point), i * n);
      this.starts[i + 1] = this.starts[i] + (gradients ? 1 + n : 1);
    });
    this.size = this.starts[sites.length];
    this.terms = new Float64Array(this.size);
    this.#u = new Float64Array(n);
    this.#squares = new Float64Array(sites.length);
  }

  hasGradient(site: number): boolean {
    return this.starts[site + 1] - this.starts[site] > 1;
  }

  /** Writes uᵢ − uⱼ into d, and returns its squared length. */
  offset(i: number, j: number, d: Float64Array): number {
    const n = this.inputs, coordinates = this.#coordinates;
    let s = 0;
    for (let a = 0; a < n; a++) {
      d[a] = coordinates[i * n + a] - coordinates[j * n + a];
      s += d[a] * d[a];
    }
    return s;
  }

  /** Fills `terms`. */
  moveTo(x: Float64Array): void {
    const { kernel, inputs: n, starts, terms } = this;
    const u = scaled(this.#scaling, x, this.#u), coordinates = this.#coordinates;
    for (let j = 0; j < this.sites; j++) {
      let s = 0;
      for (let a = 0; a < n; a++) {
        const d = u[a] - coordinates[j * n + a];
        s += d * d;
      }
      this.#squares[j] = s;
      terms[starts[j]] = kernel.value(s);
      if (!this.hasGradient(j)) continue;
      const slope = -2 * kernel.first(s);
      for (let a = 0; a < n; a++) {
        terms[starts[j] + 1 + a] = slope * (u[a] - coordinates[j * n + a]);
      }
    }
  }

  /** The gradient by x of a combination of the terms. */
  gradient(weights: Float64Array): Float64Array {
    const { kernel, inputs: n, starts } = this, u = this.#u, coordinates = this.#coordinates;
    const gradient = new Float64Array(n);
    for (let j = 0; j < this.sites; j++) {
      const s = this.#squares[j], slope = 2 * kernel.first(s);
      let radial = slope * weights[starts[j]];
      if (this.hasGradient(j)) {
        const curvature = 4 * kernel.second!(s);
        for (let a = 0; a < n; a++) {
          const weight = weights[starts[j] + 1 + a];
          radial -= curvature * weight * (u[a] - coordinates[j * n + a]);
          gradient[a] -= slope * weight;
        }
      }
      for (let a = 0; a < n; a++) gradient[a] += radial * (u[a] - coordinates[j * n + a]);
    }
    for (let a = 0; a < n; a++) gradient[a] /= this.#scaling.radius[a];
    return gradient;
  }

  /** The covariances of all that is known with itself: the columns from those of a site on. */
  matrix(firstSite = 0): DenseMatrix {
    const { kernel, inputs: n, starts, size } = this, skipped = starts[firstSite];
    const K = new DenseMatrix(size, size - skipped), { data } = K, d = new Float64Array(n);
    const set = (row: number, column: number, entry: number) => {
      data[row + (column - skipped) * size] = entry;
      if (row >= skipped) data[column + (row - skipped) * size] = entry;
    };
    for (let j = firstSite; j < this.sites; j++) {
      for (let i = 0; i <= j; i++) {
        const s = this.offset(i, j, d), row = starts[i], column = starts[j];
        const left = this.hasGradient(i), right = this.hasGradient(j);
        set(row, column, kernel.value(s));
        if (!left && !right) continue;
        const slope = 2 * kernel.first(s), curvature = 4 * kernel.second!(s);
        for (let a = 0; a < n; a++) {
          if (left) set(row + 1 + a, column, slope * d[a]);
          if (right) set(row, column + 1 + a, -slope * d[a]);
          for (let b = 0; left && right && b < n; b++) {
            set(row + 1 + a, column + 1 + b, -curvature * d[a] * d[b] - (a === b ? slope : 0));
          }
        }
      }
    }
    return K;
  }
}
