import { NO_DERIVATIVES, type Outcome } from "../../optimize/mod.ts";
import { guessScale } from "../adaptive/geometry.ts";
import { probeSettings } from "../feasible_points.ts";
import type { Design, Fidelities } from "../fidelities.ts";
import { firstDesign } from "../first_design.ts";
import { ConsistentModels } from "../gradient_based/consistent_models.ts";
import { CostlyDerivatives } from "../gradient_based/costly_derivatives.ts";
import { searchByFilter } from "./filter_search.ts";
import { FIRST_ORDER, type ModelSource, sampledModels } from "./model_source.ts";

/** The filter method of `minimizeMultifidelity`, on gradients if `usesGradients` says so. */
export async function solveByFilter(
  fidelities: Fidelities,
  usesGradients: (fidelities: Fidelities, start: Design) => boolean,
): Promise<Outcome> {
  const { run, box, x0, random, options } = fidelities;
  const start = await firstDesign(fidelities), scale = fidelities.scale ?? guessScale(box, x0);
  if (!start) return fidelities.withoutStart();
  const costly = usesGradients(fidelities, start)
    ? await consistentModels(fidelities, start)
    : sampledModels(
      fidelities,
      fidelities.cheapModels(scale),
      (region) => probeSettings(fidelities, region),
    );
  if (!costly) return NO_DERIVATIVES;
  const models: ModelSource<Design> = {
    ...costly,
    async build(region, center, withoutCheap) {
      fidelities.forgetCheapValues();
      const model = await costly.build(region, center, withoutCheap);
      return model && fidelities.withCheapConstraints(model, region, center);
    },
  };
  const at = (x: Float64Array) => fidelities.at(x);
  return await searchByFilter({ run, box, scale, random, models, at }, start, options);
}

async function consistentModels(
  fidelities: Fidelities,
  start: Design,
): Promise<ModelSource<Design> | undefined> {
  const derivatives = new CostlyDerivatives(fidelities);
  if (!await derivatives.at(start)) return undefined;
  const models = new ConsistentModels(fidelities, derivatives);
  return {
    ...FIRST_ORDER,
    refine: () => derivatives.source.refine(),
    async build(region, center, withoutCheap) {
      const anchor = await derivatives.at(center);
      return anchor && await models.around(region, anchor, { withoutCheap });
    },
  };
}
