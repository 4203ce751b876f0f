import type { Box, Sample } from "../../optimize/mod.ts";
import type { CheapFunction } from "./local_model.ts";

/** The distances, as shares of each variable's scale, at which a failed point is bracketed. */
const BRACKETS = [1e-8, 1e-7, 1e-6, 2e-6, 1e-5, 2e-5, 1e-4];

/** A cheap model of a vector function. Its scattered failures are bridged from points beside them. */
export class CheapModel implements CheapFunction {
  readonly #atSamples = new WeakMap<Float64Array, Float64Array | undefined>();
  /** How often it has failed at a point and beside it too. */
  gaps = 0;

  constructor(
    private readonly source: CheapFunction,
    private readonly box: Box,
    private readonly scale: Float64Array,
  ) {}

  async evaluateAll(points: readonly Float64Array[]): Promise<(Float64Array | undefined)[]> {
    const outputs = [...await this.source.evaluateAll(points)];
    for (let k = 0; k < points.length; k++) outputs[k] ??= await this.#bridge(points[k]);
    return outputs;
  }

  /** The outputs at samples of the costly function, which are remembered. */
  async atSamples(samples: readonly Sample<unknown>[]): Promise<(Float64Array | undefined)[]> {
    const known = this.#atSamples, fresh = samples.map(({ x }) => x).filter((x) => !known.has(x));
    (await this.evaluateAll(fresh)).forEach((output, k) => known.set(fresh[k], output));
    return samples.map(({ x }) => known.get(x));
  }

  async #bridge(x: Float64Array): Promise<Float64Array | undefined> {
    const { box: { lower, upper }, scale } = this;
    for (const share of BRACKETS) {
      const offset = x.map((entry, i) =>
        Math.min(share * scale[i], entry - lower[i], upper[i] - entry)
      );
      const beside = async (sign: number) =>
        (await this.source.evaluateAll([x.map((entry, i) => entry + sign * offset[i])]))[0];
      const ahead = await beside(1), behind = ahead && await beside(-1);
      if (ahead && behind) return ahead.map((entry, i) => (entry + behind[i]) / 2);
    }
    this.gaps++;
    return undefined;
  }
}
