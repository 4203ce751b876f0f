import type { CheapModel } from "../calibration/cheap_model.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import type { Region } from "../calibration/region.ts";
import type { Fidelities } from "../fidelities.ts";
import { VariableMap } from "../mapping/variable_map.ts";
import type { GradientCorrection } from "../problem.ts";
import { consistentModel } from "./consistent_model.ts";
import { type Anchor, type CostlyDerivatives, givenJacobian } from "./costly_derivatives.ts";
import {
  type Combination,
  combineFunction,
  combineSample,
  type SmoothFunction,
  withDifferences,
} from "./smooth_function.ts";

/** What may vary from one model to the next. */
export interface ModelRequest {
  /** Leaves the cheap models out. */
  readonly withoutCheap?: boolean;
  /** In place of the user's choice. */
  readonly correction?: GradientCorrection;
  /** Models this one number in place of the outputs. */
  readonly combination?: Combination;
}

/** The first-order consistent models of a problem's `high`, from its cheap models and options. */
export class ConsistentModels {
  readonly #bridged: CheapModel[];
  /** In their own variables. */
  readonly #cheap: SmoothFunction[];
  readonly #maps: VariableMap[] | undefined;

  /** `derivatives` must have been taken at the start. */
  constructor(
    private readonly fidelities: Fidelities,
    private readonly derivatives: CostlyDerivatives,
  ) {
    const { lows, lowSpace, high, box } = fidelities, { scale, samples: [start] } = derivatives;
    const lowScale = lowSpace?.scale ?? scale, shape = high.peek(start.x)!;
    this.#bridged = fidelities.cheapModels(lowScale);
    this.#cheap = lows.map((low, j) => {
      const jacobian = (y: Float64Array) => {
        const outputs = low.peek(y);
        return Promise.resolve(outputs && givenJacobian(outputs, shape));
      };
      const evaluateAll = (points: readonly Float64Array[]) => this.#bridged[j].evaluateAll(points);
      return withDifferences({ evaluateAll, jacobian }, low.box, lowScale);
    });
    this.#maps = lowSpace && lows.map(() => new VariableMap(lowSpace, box, scale));
  }

  /** How often a cheap model has failed over a whole neighbourhood. */
  get gaps(): number {
    return this.#bridged.reduce((sum, { gaps }) => sum + gaps, 0);
  }

  /** The model in a region around the anchor. */
  async around(region: Region, anchor: Anchor, request: ModelRequest = {}): Promise<LocalModel> {
    const { combination, withoutCheap } = request;
    const { options } = this.fidelities, { length, signal } = options;
    const correction = request.correction ?? options.correction ?? "quasi-newton";
    let { samples } = this.derivatives, own = withoutCheap ? [] : this.#cheap;
    if (combination) {
      anchor = combineSample(anchor, combination);
      samples = samples.map((sample) => combineSample(sample, combination));
      own = own.map((each) => combineFunction(each, combination));
    }
    const cheap: SmoothFunction[] = [];
    for (const [j, each] of own.entries()) {
      cheap.push(await this.#maps?.[j].compose(each, anchor, samples) ?? each);
    }
    return await consistentModel(region, { anchor, samples, cheap, correction, length, signal });
  }
}
