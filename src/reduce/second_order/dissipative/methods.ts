import { InputError } from "../../../core/mod.ts";
import {
  checkSecondOrder,
  dissipativeRealization,
  type LinearModel,
} from "../../../systems/mod.ts";
import type { ReductionMethod } from "../../method.ts";
import { greedyPoints } from "./greedy_points.ts";
import { nestedProjections } from "./nested_projections.ts";
import { OneSidedSpace } from "./one_sided_space.ts";
import { checkedSpacePlan } from "./options.ts";
import { orderRange, startSteps } from "./sp_steps.ts";

// A search that has not succeeded with a basis this wide is better served by another method.
const MOST_COLUMNS = 300;
const MOST_COLUMNS_PER_INPUT = 40;
// Enough beyond the smallest order to show whether the conversion is accurate.
const PILOT_ORDER = 8;

function columnLimit({ inputs }: LinearModel): number {
  return Math.max(MOST_COLUMNS, MOST_COLUMNS_PER_INPUT * inputs);
}

export const DISSIPATIVE_METHODS: readonly ReductionMethod[] = [{
  name: "sp-krylov",
  summary: "Krylov projection of the strictly dissipative form; stable, second order",
  async prepare(model, context) {
    checkSecondOrder("SP-Krylov", model);
    const { band } = context,
      plan = checkedSpacePlan(model, { band, order: columnLimit(model) / 2 });
    const realization = await dissipativeRealization(model, context);
    const problem = { model, realization, plan, band }, [smallest, largest] = orderRange(problem);
    if (largest < smallest) {
      throw new InputError("unsupported", "SP-Krylov needs at least two states for each input.");
    }
    const pilot = Math.min(smallest + PILOT_ORDER, largest);
    const { steps } = await startSteps(problem, (steps) => steps.at(pilot, context));
    return {
      largestOrder: largest,
      at: async (order) =>
        order < smallest ? undefined : (await steps.at(Math.min(order, largest), context)).model,
    };
  },
}, {
  name: "sps-krylov",
  summary: "second-order Krylov projection; keeps M, D and K symmetric and definite",
  prepare(model, context) {
    checkSecondOrder("SPS-Krylov", model);
    const { band } = context, mostColumns = Math.min(columnLimit(model), model.order);
    const plan = checkedSpacePlan(model, { band, order: mostColumns }),
      project = nestedProjections(model);
    const space = new OneSidedSpace(model, plan, {
      mostColumns,
      choose: greedyPoints(project, band),
    });
    return {
      largestOrder: mostColumns,
      async at(order) {
        if (order < 1) return undefined;
        return project(space.vectors(await space.growTo(Math.min(order, mostColumns), context)));
      },
    };
  },
}];
