// A model that rounds its outputs, to single precision or to the digits of a text file, looks flat
// or jagged over a short step, and would pass for converged anywhere.
import type { Box } from "../box.ts";
import {
  type BatchFunction,
  differenceJacobian,
  type DifferenceRule,
  WIDE,
} from "./differences.ts";

/** A Jacobian by differences, and for each output whether all its values had few digits. */
interface Sweep {
  readonly rows: Float64Array[];
  readonly short: readonly boolean[];
}

/** Takes differences, and finds out at little cost whether they need a far longer step. */
export class RoundingWatch {
  /** Whether the outputs have proved to be rounded. */
  rounded = false;
  readonly #box: Box;
  readonly #scale: Float64Array;
  /** The outputs that looked rounded, and were not. */
  readonly #cleared = new Set<number>();

  constructor(box: Box, scale: Float64Array) {
    this.#box = box;
    this.#scale = scale;
  }

  /** The Jacobian by the rule, or by the wide rule if the outputs now prove to be rounded. */
  async jacobian(
    f: BatchFunction,
    x: Float64Array,
    values: readonly number[],
    rule: DifferenceRule,
  ): Promise<Float64Array[] | undefined> {
    const near = await this.#sweep(f, x, values, rule);
    if (!near) return undefined;
    const suspects = [...values.keys()].filter((k) =>
      !this.#cleared.has(k) && (near.short[k] || near.rows[k].every((slope) => slope === 0))
    );
    const far = suspects.length > 0 && await this.#sweep(f, x, values, WIDE);
    if (!far) return near.rows;
    this.rounded = suspects.some((k) =>
      far.rows[k].some((slope, i) => {
        const change = Math.abs(slope) * rule.step * Math.max(Math.abs(x[i]), this.#scale[i]);
        const missed = near.rows[k][i] === 0 && change > 1e-12 * Math.abs(values[k]);
        return missed || (far.short[k] && slope !== 0);
      })
    );
    for (const k of suspects) this.#cleared.add(k);
    return this.rounded ? far.rows : near.rows;
  }

  async #sweep(
    f: BatchFunction,
    x: Float64Array,
    values: readonly number[],
    rule: DifferenceRule,
  ): Promise<Sweep | undefined> {
    const short = values.map(() => true);
    const watched: BatchFunction = async (points) => {
      const outputs = await f(points);
      for (let k = 0; k < short.length; k++) {
        short[k] &&= outputs.every((at) => !at || at[k] === values[k] || hasFewDigits(at[k]));
      }
      return outputs;
    };
    const rows = await differenceJacobian(watched, x, values, {
      ...rule,
      box: this.#box,
      scale: this.#scale,
    });
    return rows && { rows, short };
  }
}

function hasFewDigits(value: number): boolean {
  const tenDigits = value / 10 ** (Math.floor(Math.log10(Math.abs(value))) - 9);
  return Math.fround(value) === value || Math.abs(tenDigits - Math.round(tenDigits)) < 1e-5;
}
