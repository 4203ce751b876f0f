// The AAA algorithm (Nakatsukasa, Sète and Trefethen, 2018), with support points in conjugate pairs
// and one denominator for all channels.
import { checkpoint, type TaskOptions } from "../../../core/mod.ts";
import {
  blockMatrix,
  columnNorms,
  columnOf,
  columnVector,
  complex,
  complexMultiply,
  DenseMatrix,
  diagonal,
  generalizedEigenvalues,
  joinRows,
  multiplyVector,
  qr,
  scaleDiagonally,
  svd,
} from "../../../linalg/mod.ts";
import { type Poles, stateMatrix, unitInput, upperHalf } from "../poles/modal_form.ts";
import { mixedChannels } from "../poles/vector_fitting.ts";
import type { FrequencyRegression } from "./regression.ts";

/** A barycentric form that interpolates at more and more samples. */
class Barycentric {
  readonly #problem: FrequencyRegression;
  readonly #channels: DenseMatrix;
  readonly #support: number[] = [];
  /** The denominator's coefficients, with each number of support points. */
  readonly #denominators: Float64Array[] = [];
  #errors: Float64Array;

  constructor(problem: FrequencyRegression) {
    this.#problem = problem;
    this.#channels = mixedChannels(problem);
    this.#errors = problem.sizes;
  }

  get size(): number {
    return this.#support.length;
  }

  /** Interpolates at the worst sample too, and minimizes the linearized error at the others. */
  extend(): void {
    const { spectrum: { frequencies }, emphasis, probe } = this.#problem, errors = this.#errors;
    const open = [...errors.keys()].filter((k) => frequencies[k] > 0 && !this.#support.includes(k));
    this.#support.push(open.reduce((worst, k) => errors[k] > errors[worst] ? k : worst));
    const basis = this.#problem.filtered(this.#nodes(this.size), probe);
    const rows = probe.map((_, i) => this.#support.includes(i >> 1) ? 0 : emphasis[i >> 1]);
    const blocks = Array.from(
      { length: this.#channels.columns },
      (_, j) => scaleDiagonally(this.#loewner(basis, columnOf(this.#channels, j)), { rows }),
    );
    const R = joinRows(blocks.map((block) => qr(block).R));
    const columns = columnNorms(R).map((norm) => 1 / (norm || 1));
    const { V } = svd(scaleDiagonally(R, { columns }));
    const c = columnOf(V, V.columns - 1).map((value, k) => value * columns[k]);
    const denominator = multiplyVector(basis, c), misses = blocks.map((L) => multiplyVector(L, c));
    const square = (x: Float64Array, k: number) => x[2 * k] ** 2 + x[2 * k + 1] ** 2;
    this.#errors = frequencies.map((_, k) =>
      misses.reduce((sum, miss) => sum + square(miss, k), 0) / (square(denominator, k) || 1)
    );
    this.#denominators.push(c);
  }

  /** The 2·size − 1 zeros of the denominator on the first `size` support points. */
  poles(size: number): Poles {
    const unit = this.#problem.spectrum.range[1], c = this.#denominators[size - 1];
    const nodes = this.#nodes(size).map((node) => complexMultiply(node, 1 / unit));
    const roots = c.map((_, k) => Math.sqrt(Math.hypot(c[k], c[k ^ 1])) || 1);
    const top = roots.reduce((a, b) => Math.max(a, b));
    const arrowhead = blockMatrix([
      [stateMatrix(nodes), columnVector(unitInput(nodes).map((b, k) => b * roots[k] / top))],
      [new DenseMatrix(1, c.length, c.map((value, k) => value / roots[k] / top)), null],
    ]);
    return upperHalf(generalizedEigenvalues(arrowhead, diagonal([...c.map(() => 1), 0])))
      .map((pole) => complexMultiply(pole, unit));
  }

  #nodes(size: number): Poles {
    return this.#support.slice(0, size).map((k) =>
      complex(0, this.#problem.spectrum.frequencies[k])
    );
  }

  /** What the denominator's coefficients multiply in signal·denominator − numerator. */
  #loewner(basis: DenseMatrix, signal: Float64Array): DenseMatrix {
    const L = this.#problem.filtered(this.#nodes(this.size), signal), { rows } = L;
    this.#support.forEach((k, j) => {
      const re = signal[2 * k], im = signal[2 * k + 1];
      for (let i = 2 * j * rows; i < (2 * j + 1) * rows; i++) {
        L.data[i] -= re * basis.data[i] - im * basis.data[i + rows];
        L.data[i + rows] -= im * basis.data[i] + re * basis.data[i + rows];
      }
    });
    return L;
  }
}

/** The poles of the AAA approximant of the highest degree up to an order, which is always odd. */
export function aaaPoles(problem: FrequencyRegression, task: TaskOptions) {
  const form = new Barycentric(problem);
  return async (order: number): Promise<Poles> => {
    const size = (order + 1) >> 1;
    while (form.size < size) {
      await checkpoint(task);
      form.extend();
    }
    return form.poles(size);
  };
}
