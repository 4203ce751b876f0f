import { InputError } from "../../../core/mod.ts";
import {
  columnNorms,
  columnOf,
  type Complex,
  complex,
  complexAbs,
  complexAdd,
  complexMultiply,
  DenseMatrix,
  frobeniusNorm,
  innerProduct,
  joinColumns,
  maxNorm,
  scale,
  scaleDiagonally,
  singularValues,
  tabulate,
  transpose,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { type Poles, zerosOf } from "../poles/modal_form.ts";
import { highestPeaks, type Regression, spreadOver } from "../poles/regression.ts";
import type { Hold, Series } from "./data.ts";
import { continuousPole, forcedStates, freeStates, phiFunctions } from "./modal_response.ts";

/** What is assumed of an experiment. */
export interface Assumptions {
  readonly hold: Hold;
  /** Whether the initial state is unknown, and not zero. */
  readonly initialState: boolean;
  /** Whether each output has an unknown constant added. */
  readonly offsets: boolean;
  readonly stable: boolean;
}

// The most that a mode may decay in one step, or grow over the record, as a power of e.
const LARGEST_EXPONENT = 30;
const TRIAL_POLES = 60;

/**
 * The signals as columns, and what each was divided by: its root mean square, or that of its
 * `variation` about its mean if it has any.
 */
function normalized(signals: DenseMatrix, variation = false): [DenseMatrix, Float64Array] {
  const columns = transpose(signals), count = columns.rows;
  const units = columnNorms(columns).map((norm, j) => {
    const values = columnOf(columns, j), mean = values.reduce((a, b) => a + b) / count;
    const spread = variation ? vectorNorm(values.map((value) => value - mean)) : 0;
    return (spread > 1e-12 * norm ? spread : norm) / Math.sqrt(count) || 1;
  });
  return [scaleDiagonally(columns, { columns: units.map((unit) => 1 / unit) }), units];
}

/** Refuses an experiment from which nothing can be learnt. */
export function checkExcitation({ times, inputs, outputs }: Series): void {
  const refuse = (problem: string) => new InputError("invalid_argument", problem);
  const fewest = 3 * inputs.rows + 5;
  if (times.length < fewest) {
    throw refuse(`A fit needs at least ${fewest} samples, but there are ${times.length}.`);
  }
  if (frobeniusNorm(outputs) === 0) {
    throw refuse("Every output is zero, so there is nothing to fit.");
  }
  if (inputs.rows === 0) return;
  const [columns] = normalized(inputs), silent = columnNorms(columns).indexOf(0);
  if (silent >= 0) throw refuse(`Input ${silent + 1} is zero throughout. Leave it out.`);
  const values = singularValues(columns);
  if (values.at(-1)! < 1e-6 * values[0]) {
    throw refuse("The inputs move together, so their effects cannot be told apart.");
  }
}

/** A time series. Channels are outputs, and the error is the worst relative root mean square. */
export class TimeRegression implements Regression {
  readonly rowsPerSample = 1;
  readonly colouredNoise = true;
  readonly targets: DenseMatrix;
  readonly emphasis: Float64Array;
  readonly probe: Float64Array;
  /** One for each input, and a last one for an unknown initial state. */
  readonly groups: number;
  /** A column for each input, scaled like the targets. */
  readonly inputs: DenseMatrix;
  readonly inputUnits: Float64Array;
  readonly outputUnits: Float64Array;
  /** The initial state that excites about as much as a scaled input does. */
  readonly stateUnit: number;
  /** The regressors of the feedthrough and the offsets. */
  readonly direct: DenseMatrix;
  /** The slowest and the fastest rate that the samples resolve. */
  readonly #range: readonly [number, number];

  constructor(readonly series: Series, readonly assumptions: Assumptions) {
    const { times } = series, count = times.length, duration = times[count - 1] - times[0];
    [this.targets, this.outputUnits] = normalized(series.outputs, true);
    [this.inputs, this.inputUnits] = normalized(series.inputs);
    this.emphasis = times.map(() => 1);
    this.probe = times.map((_, k) => k === 0 ? 1 : 0);
    this.groups = this.inputs.columns + Number(assumptions.initialState);
    this.stateUnit = duration / Math.sqrt(count);
    this.direct = joinColumns([this.inputs, tabulate(count, Number(assumptions.offsets), () => 1)]);
    const steps = times.subarray(1).map((time, k) => time - times[k]).sort();
    this.#range = [1 / duration, Math.PI / Math.min(steps[count >> 2], times[1] - times[0])];
  }

  /** The states under each input in turn, and then from the unit initial state. */
  responses(poles: Poles): DenseMatrix[] {
    const { series, inputs, assumptions: { hold, initialState } } = this, { times } = series;
    const forced = Array.from(
      { length: inputs.columns },
      (_, j) => forcedStates(series, poles, columnOf(inputs, j), hold),
    );
    if (!initialState) return forced;
    return [...forced, scale(freeStates(times, poles, times[0]), this.stateUnit)];
  }

  regressors(poles: Poles): DenseMatrix {
    return joinColumns([...this.responses(poles), this.direct]);
  }

  // On an even grid the filters are 1/(δ − γ) exactly, for δ = (z − 1)/h and γ = (e^(λh) − 1)/h. On
  // an uneven one they only approximate 1/(s − λ), which slows the iteration but does not bias it.
  filtered(poles: Poles, signal: Float64Array): DenseMatrix {
    return forcedStates(this.series, poles, signal, this.series.step > 0 ? "impulses" : "linear");
  }

  zeros(poles: Poles, c: Float64Array): Complex[] {
    const { step } = this.series;
    if (step === 0) return zerosOf(poles, c);
    const gammas = poles.map((pole) =>
      complexMultiply(pole, phiFunctions(complexMultiply(pole, step))[0])
    );
    return zerosOf(gammas, c).map((gamma) =>
      continuousPole(complexAdd(1, complexMultiply(gamma, step)), step)
    );
  }

  admit({ re, im }: Complex): Complex {
    const [slowest, fastest] = this.#range, frequency = Math.min(im, (1 - 1e-6) * fastest);
    if (re > 0 && !this.assumptions.stable) {
      return complex(Math.min(re, LARGEST_EXPONENT * slowest), frequency);
    }
    const decay = Math.max(Math.abs(re), 1e-10 * Math.max(slowest, frequency));
    return complex(-Math.min(decay, LARGEST_EXPONENT * fastest / Math.PI), frequency);
  }

  allowingUnstablePoles(): Regression {
    return new TimeRegression(this.series, { ...this.assumptions, stable: false });
  }

  /** Of some trial poles that are not yet present, those whose responses are most like the residual. */
  propose(residual: DenseMatrix, count: number, present: Poles): Complex[] {
    const pairs = count >> 1;
    const trials = spreadOver(this.#range, TRIAL_POLES).map((omega) => complex(-omega / 15, omega));
    const likeness = Float64Array.from(trials, (pole) => {
      if (present.some(({ re, im }) => re === pole.re && im === pole.im)) return 0;
      const states = joinColumns(this.responses([pole]));
      return frobeniusNorm(innerProduct(states, residual)) / (frobeniusNorm(states) || 1);
    });
    const peaks = highestPeaks(likeness, pairs).map((k) => trials[k]);
    const rest = spreadOver(this.#range, pairs - peaks.length).map((omega) =>
      complex(-omega / 10, omega)
    );
    const real = highestPeaks(likeness, count % 2).map((k) => complex(-complexAbs(trials[k])));
    return [...peaks, ...rest, ...real];
  }

  errorOf(residual: DenseMatrix): number {
    return maxNorm(columnNorms(residual)) / Math.sqrt(residual.rows);
  }
}
