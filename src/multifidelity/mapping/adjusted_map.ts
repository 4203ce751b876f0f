import { addVectors, dot, subtractVectors } from "../../linalg/mod.ts";
import { projectOnto } from "../../optimize/mod.ts";
import { combineRows, type SmoothFunction } from "../gradient_based/smooth_function.ts";
import type { LowSpace } from "./low_space.ts";

/** What fitting has added to a map: shift + rows·(x − origin). */
export interface Adjustment {
  readonly origin: Float64Array;
  readonly shift: Float64Array;
  readonly rows: readonly Float64Array[];
}

/** A map to the cheap variables, with an adjustment, and held inside their bounds. */
export class AdjustedMap {
  constructor(
    readonly space: LowSpace,
    private readonly base: SmoothFunction,
    readonly adjustment?: Adjustment,
  ) {}

  with(adjustment: Adjustment): AdjustedMap {
    return new AdjustedMap(this.space, this.base, adjustment);
  }

  /** The adjustment, written about another origin. */
  adjustmentAt(origin: Float64Array): Adjustment {
    const { adjustment, space: { scale } } = this;
    if (!adjustment) {
      return {
        origin,
        shift: scale.map(() => 0),
        rows: Array.from(scale, () => origin.map(() => 0)),
      };
    }
    const { shift, rows } = adjustment, offset = subtractVectors(origin, adjustment.origin);
    return { origin, shift: shift.map((entry, j) => entry + dot(rows[j], offset)), rows };
  }

  at(x: Float64Array): Float64Array | undefined {
    const y = this.#unbounded(x);
    return y && projectOnto(this.space.box, y);
  }

  /** The gradient of each cheap variable. That of one that is held on a bound is zero. */
  async jacobian(x: Float64Array): Promise<Float64Array[] | undefined> {
    const y = this.#unbounded(x), { lower, upper } = this.space.box, { adjustment } = this;
    return y && (await this.base.jacobian(x))?.map((row, j) => {
      if (y[j] < lower[j] || y[j] > upper[j] || lower[j] === upper[j]) return row.map(() => 0);
      return adjustment ? addVectors(row, adjustment.rows[j]) : row;
    });
  }

  /** A function of the cheap variables, as one of the costly ones. */
  compose(cheap: SmoothFunction): SmoothFunction {
    return {
      evaluateAll: async (points) => {
        const mapped = points.map((x) => this.at(x));
        const outputs = [...await cheap.evaluateAll(mapped.filter((y) => y !== undefined))];
        return mapped.map((y) => y && outputs.shift());
      },
      jacobian: async (x) => {
        const inner = await this.jacobian(x), outer = inner && await cheap.jacobian(this.at(x)!);
        return outer?.map((row) => combineRows(inner!, row));
      },
    };
  }

  #unbounded(x: Float64Array): Float64Array | undefined {
    const y = this.space.map(x);
    return y && this.adjustment ? addVectors(y, this.adjustmentAt(x).shift) : y;
  }
}
