import { subtractVectors } from "../../linalg/mod.ts";
import type { Sample } from "../../optimize/mod.ts";
import type { CheapModel } from "./cheap_model.ts";
import { exactModel, type LocalModel } from "./local_model.ts";
import type { Region } from "./region.ts";

/** What a model is fitted to. Outputs are changes from the centre, with one vector for each step. */
export interface CalibrationData {
  /** The first n are independent. */
  readonly steps: Float64Array[];
  readonly costly: Float64Array[];
  readonly cheap: CheapData[];
}

/** A cheap model that can be used in a region. */
export interface CheapData {
  readonly source: CheapModel;
  readonly model: LocalModel;
  readonly changes: Float64Array[];
}

/**
 * Gathers the data at `samples`, of which the first n are independent. A cheap model that fails at
 * one of those or at the centre is left out, and so is any other sample at which one fails.
 */
export async function calibrationData(
  region: Region,
  center: Sample<Float64Array>,
  samples: readonly Sample<Float64Array>[],
  cheapModels: readonly CheapModel[],
): Promise<CalibrationData> {
  const usable = [];
  for (const source of cheapModels) {
    const [atCenter, ...outputs] = await source.atSamples([center, ...samples]);
    if (atCenter && outputs.slice(0, region.size).every(Boolean)) {
      usable.push({ source, atCenter, outputs });
    }
  }
  const kept = usable.reduce((left, { outputs }) => left.filter((k) => outputs[k]), [
    ...samples.keys(),
  ]);
  return {
    steps: kept.map((k) => region.stepTo(samples[k].x)),
    costly: kept.map((k) => subtractVectors(samples[k].output, center.output)),
    cheap: usable.map(({ source, atCenter, outputs }) => ({
      source,
      model: exactModel(region, source, atCenter),
      changes: kept.map((k) => subtractVectors(outputs[k]!, atCenter)),
    })),
  };
}
