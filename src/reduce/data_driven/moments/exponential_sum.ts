import {
  complex,
  DenseMatrix,
  multiply,
  multiplyVector,
  subtract,
  subtractVectors,
} from "../../../linalg/mod.ts";
import { type Poles, statesOfPoles } from "../poles/modal_form.ts";
import { RidgeSolver } from "../poles/ridge_solver.ts";
import { freeStates } from "../time/modal_response.ts";

// The most that a mode may grow over the record, as a power of e.
const LARGEST_GROWTH = 100;

/**
 * Sums of exponentials near given poles. There is a parameter for each state: 0 stands for the start,
 * and 1 for a move by about the pole's own width. A stable pole's decay is scaled by exp(parameter).
 */
export class ExponentialSum {
  readonly #widths: number[];

  constructor(readonly times: Float64Array, readonly start: Poles, readonly stable: boolean) {
    this.#widths = start.map(({ re }) => Math.abs(re) + 1 / times.at(-1)!);
  }

  poles(x: Float64Array): Poles {
    const fastest = LARGEST_GROWTH / this.times.at(-1)!;
    return statesOfPoles(this.start).map(([first, second], k) => {
      const { re, im } = this.start[k], width = this.#widths[k];
      return complex(
        this.stable ? re * Math.exp(x[first]) : Math.min(re + width * x[first], fastest),
        second === undefined ? 0 : im + width * x[second] || Number.MIN_VALUE,
      );
    });
  }

  /** The damped cosines and sines, with a row for each time. */
  basis(x: Float64Array): DenseMatrix {
    return freeStates(this.times, this.poles(x), 0);
  }

  /** The least-squares amplitudes of each column of the targets, and what they leave. */
  project(x: Float64Array, targets: DenseMatrix) {
    const basis = this.basis(x), solver = new RidgeSolver(basis, 1e-10);
    const amplitudes = solver.solve(targets);
    return { basis, solver, amplitudes, residual: subtract(targets, multiply(basis, amplitudes)) };
  }

  errors(x: Float64Array, amplitudes: Float64Array, target: Float64Array): Float64Array {
    return subtractVectors(target, multiplyVector(this.basis(x), amplitudes));
  }

  /** The derivatives of basis·amplitudes by the parameters. */
  derivatives(x: Float64Array, basis: DenseMatrix, amplitudes: Float64Array): DenseMatrix {
    const poles = this.poles(x), result = new DenseMatrix(basis.rows, basis.columns);
    statesOfPoles(poles).forEach(([first, second], k) => {
      const width = this.#widths[k], rate = this.stable ? poles[k].re : width;
      const a = amplitudes[first], b = amplitudes[second] ?? 0;
      this.times.forEach((time, i) => {
        const cosine = basis.get(i, first), sine = second === undefined ? 0 : basis.get(i, second);
        result.set(i, first, rate * time * (a * cosine + b * sine));
        if (second !== undefined) result.set(i, second, width * time * (b * cosine - a * sine));
      });
    });
    return result;
  }
}
