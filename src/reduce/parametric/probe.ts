// Measures small models against the reference, one parameter point at a time.
import { unlessSingular } from "../../core/mod.ts";
import { complex, type ComplexMatrix, frobeniusNorm, subtract } from "../../linalg/mod.ts";
import type { ParametricModel } from "../../systems/mod.ts";
import { outsideGaps, undampedFrequencies } from "../automatic/frequency_grid.ts";
import { gain } from "../automatic/reference.ts";
import { frequenciesOf, type LocalModel, localModel } from "./local_model.ts";
import { scalesOf, type Setting } from "./setting.ts";

/** How a model does at one parameter point. */
export interface Miss {
  readonly probe: Probe;
  /** The largest relative error over frequency. */
  readonly error: number;
  /** Where it is. */
  readonly omega: number;
  readonly unstable: boolean;
}

/** The reference's response at one parameter point, on frequencies that show all its features. */
export class Probe {
  readonly point: Float64Array;
  readonly frequencies: readonly number[];
  readonly scales: readonly number[];
  readonly undamped: readonly number[];
  readonly #responses: readonly ComplexMatrix[];
  readonly #reference: ParametricModel;
  readonly #setting: Setting;

  /** `local` is the reference at the point. It is large, and is not kept. */
  constructor(
    setting: Setting,
    reference: ParametricModel,
    point: Float64Array,
    local: LocalModel,
    largest: number,
  ) {
    this.point = point;
    this.frequencies = frequenciesOf(local, setting.band);
    this.undamped = undampedFrequencies(local.poles, setting.band);
    this.#responses = local.responses(this.frequencies);
    this.scales = scalesOf(this.#responses, setting, largest);
    this.#reference = reference;
    this.#setting = setting;
  }

  /** Where the response is largest. */
  get peakFrequency(): number {
    const gains = this.#responses.map(gain);
    return this.frequencies[Math.max(0, gains.indexOf(Math.max(...gains)))];
  }

  /** What the error at a frequency is relative to, given the true response there. */
  scaleOf(H: ComplexMatrix): number {
    return this.#setting.measure === "peak" ? this.scales[0] : gain(H) || Number.MIN_VALUE;
  }

  /** Measures a model. Once its error is above `enough`, it need not be the largest. */
  measure(model: ParametricModel, enough = Infinity): Miss {
    let error = 0, omega = this.frequencies[0];
    const compare = (at: number, H: ComplexMatrix, exact: ComplexMatrix, scale: number) => {
      const difference = subtract(H, exact);
      if (frobeniusNorm(difference) <= error * scale) return;
      const relative = gain(difference) / scale;
      if (!(relative <= error)) [error, omega] = [Number.isNaN(relative) ? Infinity : relative, at];
    };
    return unlessSingular(() => {
      const local = localModel(model, this.point, this.#setting.band);
      local.responses(this.frequencies).forEach((H, k) =>
        compare(this.frequencies[k], H, this.#responses[k], this.scales[k])
      );
      const own = error > enough ? [] : this.#unseenResonances(local);
      local.responses(own).forEach((H, k) => {
        const exact = this.#reference.response(this.point, complex(0, own[k]));
        compare(own[k], H, exact, this.scaleOf(exact));
      });
      return { probe: this, error, omega, unstable: error <= enough && local.isUnstable() };
    }) ?? { probe: this, error: Infinity, omega, unstable: false };
  }

  /** The resonances of another model that fall between this probe's frequencies. */
  #unseenResonances({ poles }: LocalModel): number[] {
    const [low, high] = this.#setting.band;
    const unseen = poles.filter(({ re, im }) =>
      im > low && im < high && this.frequencies.every((x) => Math.abs(x - im) > Math.abs(re) / 2)
    );
    return outsideGaps(unseen.map(({ im }) => im), this.undamped);
  }
}
