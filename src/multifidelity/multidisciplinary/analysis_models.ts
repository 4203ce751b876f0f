import type { Sample } from "../../optimize/mod.ts";
import { CheapModel } from "../calibration/cheap_model.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import { Region } from "../calibration/region.ts";
import { FIRST_ORDER, type ModelSource, sampledModels } from "../filter/model_source.ts";
import { consistentModel } from "../gradient_based/consistent_model.ts";
import type { Anchor } from "../gradient_based/costly_derivatives.ts";
import { withDifferences } from "../gradient_based/smooth_function.ts";
import { type Analysis, pick } from "./analysis.ts";
import type { System } from "./system.ts";

/**
 * The models of one discipline, for regions of the system's points. Each is fitted over all that
 * the discipline reads and no more, whatever the region holds fixed, so every sample stays useful.
 */
export function analysisModels(system: System, analysis: Analysis): ModelSource {
  const { derivativeFree = !analysis.givesJacobian } = system.options;
  const scale = pick(system.scale, analysis.reads), random = system.random.split(analysis.name);
  const cheap = analysis.cheapFunctions.map((low) => new CheapModel(low, analysis.box, scale));
  const source = derivativeFree
    ? sampledModels(analysis, cheap, () => ({ random }))
    : consistentModels(system, analysis, cheap);
  const own = ({ radius, scale }: Region, center: Sample<unknown>) =>
    new Region(analysis.box, center.x, radius, pick(scale, analysis.reads));
  return {
    ...source,
    isSound: (region, center) => source.isSound(own(region, center), center),
    improve: (region, center, limit) => source.improve(own(region, center), center, limit),
    async build(region, center, withoutCheap) {
      analysis.forgetCheapValues();
      const inner = own(region, center);
      const model = inner.size === 0
        ? constantModel(center.output.length)
        : await source.build(inner, center, withoutCheap);
      const places = inner.variables.map((k) => region.variables.indexOf(analysis.reads[k]));
      return model && embedded(model, places, region.size);
    },
  };
}

function consistentModels(
  { options, scale }: System,
  analysis: Analysis,
  bridged: readonly CheapModel[],
): ModelSource {
  const { correction = "quasi-newton", length, signal } = options;
  const anchors = new Map<Sample<Float64Array>, Anchor>();
  const smooth = analysis.cheapFunctions.map(({ jacobian }, j) => {
    const evaluateAll = (points: readonly Float64Array[]) => bridged[j].evaluateAll(points);
    return withDifferences({ evaluateAll, jacobian }, analysis.box, pick(scale, analysis.reads));
  });
  return {
    ...FIRST_ORDER,
    refine: () => analysis.refineDifferences(),
    async build(region, center, withoutCheap) {
      const jacobian = await analysis.jacobian(center, region.scale);
      if (!jacobian) return undefined;
      const anchor = { ...center, jacobian }, given = analysis.givenJacobian(center);
      anchors.set(center, anchor);
      const samples = given
        ? analysis.samples.map((each) => ({ ...each, jacobian: analysis.givenJacobian(each) }))
        : [...anchors.values()];
      const cheap = withoutCheap ? [] : smooth;
      return await consistentModel(region, { anchor, samples, cheap, correction, length, signal });
    },
  };
}

function constantModel(outputs: number): LocalModel {
  return {
    change: () => Promise.resolve(new Float64Array(outputs)),
    jacobian: () => Promise.resolve(Array.from({ length: outputs }, () => new Float64Array(0))),
  };
}

/** A model whose k-th variable is entry `places[k]` of a longer step, or is held if that is −1. */
function embedded(model: LocalModel, places: readonly number[], size: number): LocalModel {
  const inner = (step: Float64Array) => Float64Array.from(places, (place) => step[place] ?? 0);
  return {
    change: (step) => model.change(inner(step)),
    jacobian: async (step) =>
      (await model.jacobian(inner(step)))?.map((row) => {
        const wide = new Float64Array(size);
        places.forEach((place, k) => place >= 0 && (wide[place] = row[k]));
        return wide;
      }),
  };
}
