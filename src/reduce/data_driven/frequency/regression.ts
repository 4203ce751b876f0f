import { InputError } from "../../../core/mod.ts";
import {
  type Complex,
  complex,
  complexAbs,
  ComplexMatrix,
  DenseMatrix,
  joinColumns,
  spectralNorm,
  vectorNorm,
} from "../../../linalg/mod.ts";
import type { ErrorMeasure } from "../../../systems/mod.ts";
import { orderOf, type Poles, zerosOf } from "../poles/modal_form.ts";
import { highestPeaks, type Regression, spreadOver } from "../poles/regression.ts";
import type { Spectrum } from "./data.ts";

// How far beyond the band a pole may lie, and how close to the axis for its frequency.
const REACH = 1e7, LEAST_DAMPING = 1e-10;

/** Frequency samples. Rows hold real and imaginary parts in turn, and channels are entries of H. */
export class FrequencyRegression implements Regression {
  readonly rowsPerSample = 2;
  readonly colouredNoise = false;
  readonly groups = 1;
  readonly targets: DenseMatrix;
  readonly emphasis: Float64Array;
  readonly sizes: Float64Array;
  readonly probe: Float64Array;
  /** The largest gain, by which the targets are divided. */
  readonly peak: number;

  constructor(
    readonly spectrum: Spectrum,
    readonly measure: ErrorMeasure,
    readonly stable: boolean,
  ) {
    const gains = Float64Array.from(spectrum.responses, (H) => spectralNorm(H));
    const least = gains.reduce((a, b) => Math.min(a, b)), pointwise = measure === "pointwise";
    if (pointwise && least === 0) {
      const where = `${spectrum.frequencies[gains.indexOf(0)]} rad/s`;
      throw new InputError(
        "invalid_argument",
        `The response at ${where} is zero, so it has no pointwise error.`,
      );
    }
    this.peak = gains.reduce((a, b) => Math.max(a, b));
    this.emphasis = gains.map((gain) => pointwise ? this.peak / gain : 1);
    this.sizes = gains.map((gain) => pointwise ? least / gain : gain / this.peak);
    this.targets = this.tabulated(spectrum.responses);
    this.probe = Float64Array.from({ length: 2 * gains.length }, (_, row) => 1 - row % 2);
  }

  /** Responses in the layout and the units of the targets. */
  tabulated(responses: readonly ComplexMatrix[]): DenseMatrix {
    const table = new DenseMatrix(2 * responses.length, responses[0].data.length / 2);
    responses.forEach(({ data }, k) =>
      data.forEach((value, i) => table.set(2 * k + i % 2, i >> 1, value / this.peak))
    );
    return table;
  }

  regressors(poles: Poles): DenseMatrix {
    const { probe } = this;
    return joinColumns([this.filtered(poles, probe), new DenseMatrix(probe.length, 1, probe)]);
  }

  filtered(poles: Poles, signal: Float64Array): DenseMatrix {
    const { frequencies } = this.spectrum, rows = signal.length;
    const result = new DenseMatrix(rows, orderOf(poles)), { data } = result;
    let at = 0;
    for (const { re: a, im: b } of poles) {
      for (let k = 0; k < frequencies.length; k++, at += 2) {
        // The states are (s − a)·q and b·q, with q = signal / ((s − a)² + b²).
        const omega = frequencies[k], x = a * a + (b - omega) * (b + omega), y = -2 * a * omega;
        const size = x * x + y * y || Infinity, f = signal[2 * k], g = signal[2 * k + 1];
        const re = (f * x + g * y) / size, im = (g * x - f * y) / size;
        data[at] = -a * re - omega * im;
        data[at + 1] = omega * re - a * im;
        if (b === 0) continue;
        data[at + rows] = b * re;
        data[at + rows + 1] = b * im;
      }
      if (b !== 0) at += rows;
    }
    return result;
  }

  zeros(poles: Poles, c: Float64Array): Complex[] {
    return zerosOf(poles, c);
  }

  admit(pole: Complex): Complex {
    const [low, high] = this.spectrum.range;
    const shrink = Math.min(1, REACH * high / complexAbs(pole)), im = shrink * pole.im;
    const decay = Math.max(shrink * Math.abs(pole.re), LEAST_DAMPING * Math.max(im, low));
    return complex(this.stable || pole.re <= 0 ? -decay : decay, im);
  }

  allowingUnstablePoles(): Regression {
    return new FrequencyRegression(this.spectrum, this.measure, false);
  }

  propose(residual: DenseMatrix, count: number): Complex[] {
    const { frequencies, range } = this.spectrum, pairs = count >> 1;
    const sizes = frequencies.map((_, k) => vectorNorm(this.#sample(residual, k).data));
    const peaks = highestPeaks(sizes, pairs).map((k) => frequencies[k] || range[0]);
    return [
      ...[...peaks, ...spreadOver(range, pairs - peaks.length)]
        .map((omega) => complex(-omega / 50, omega)),
      ...highestPeaks(sizes, count % 2).map((k) => complex(-(frequencies[k] || range[0]))),
    ];
  }

  errorOf(residual: DenseMatrix): number {
    let worst = 0;
    this.emphasis.forEach((emphasis, k) => {
      const sample = this.#sample(residual, k);
      // The Frobenius norm is the cheaper one, and is never below the spectral norm.
      if (emphasis * vectorNorm(sample.data) <= worst) return;
      worst = Math.max(worst, emphasis * spectralNorm(sample));
    });
    return worst;
  }

  #sample(table: DenseMatrix, k: number): ComplexMatrix {
    const { rows, columns } = this.spectrum.responses[0], H = new ComplexMatrix(rows, columns);
    for (let i = 0; i < H.data.length; i++) H.data[i] = table.get(2 * k + i % 2, i >> 1);
    return H;
  }
}
