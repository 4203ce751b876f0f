import type { Box } from "../../optimize/mod.ts";
import type { Anchor, GradientSample } from "../gradient_based/costly_derivatives.ts";
import { type SmoothFunction, withDifferences } from "../gradient_based/smooth_function.ts";
import { AdjustedMap } from "./adjusted_map.ts";
import type { LowSpace } from "./low_space.ts";
import { fitMap } from "./space_mapping.ts";

/** A map is fitted to so many of the latest samples. */
const LATEST = 8;

/** Carries one cheap model over to the costly variables: by a fixed map, or a fitted one an output. */
export class VariableMap {
  readonly #first: AdjustedMap;
  readonly #fitted: AdjustedMap[] = [];

  constructor(space: LowSpace, box: Box, private readonly scale: Float64Array) {
    const evaluateAll = (points: readonly Float64Array[]) => Promise.resolve(points.map(space.map));
    this.#first = new AdjustedMap(space, withDifferences({ evaluateAll }, box, scale));
  }

  /** The cheap function in the costly variables. `samples` are in the order of their evaluation. */
  async compose(
    cheap: SmoothFunction,
    anchor: Anchor,
    samples: readonly GradientSample[],
  ): Promise<SmoothFunction> {
    const first = this.#first, fitted = this.#fitted, { scale } = this;
    if (!first.space.fits) return first.compose(cheap);
    const latest = samples.filter(({ x }) => x !== anchor.x).slice(-LATEST);
    for (const output of anchor.output.keys()) {
      const data = { output, cheap, anchor, samples: latest, scale };
      fitted[output] = await fitMap(fitted[output] ?? first, data);
    }
    return outputwise(fitted.map((map) => map.compose(cheap)));
  }
}

/** The function whose output k is that of function k. */
function outputwise(parts: readonly SmoothFunction[]): SmoothFunction {
  return {
    async evaluateAll(points) {
      const outputs: (Float64Array | undefined)[] = points.map(() =>
        new Float64Array(parts.length)
      );
      for (const [k, part] of parts.entries()) {
        (await part.evaluateAll(points)).forEach((found, i) =>
          outputs[i] = found && outputs[i]?.with(k, found[k])
        );
      }
      return outputs;
    },
    async jacobian(x) {
      const rows: Float64Array[] = [];
      for (const [k, part] of parts.entries()) {
        const found = await part.jacobian(x);
        if (!found) return undefined;
        rows.push(found[k]);
      }
      return rows;
    },
  };
}
