import type { Outcome } from "../../optimize/mod.ts";
import { FIRST_RADIUS, searchByFilter } from "../filter/filter_search.ts";
import { CoupledSolver } from "./coupled_solver.ts";
import type { System, SystemDesign } from "./system.ts";
import { SystemModels } from "./system_models.ts";

/** The recorded start of a search over x and y, and the models that have scaled its targets. */
export async function startSearch(
  system: System,
): Promise<{ start: SystemDesign; models: SystemModels } | undefined> {
  const start = await new CoupledSolver(system).start();
  if (!start) return undefined;
  await system.run.record(start);
  // The multipliers of IDF are tied to the scales, so it renews them itself.
  const models = new SystemModels(system, system.run.method === "all-at-once");
  await models.scaleTargets(start, system.options.radius ?? FIRST_RADIUS);
  return { start, models };
}

/** The filter method over x and the targets, with the disciplines' agreement as equalities. */
export async function solveAllAtOnce(system: System): Promise<Outcome> {
  const begun = await startSearch(system), { run, box, scale, random, options } = system;
  if (!begun) return { status: "failed" };
  const { start, models } = begun, at = (point: Float64Array) => system.at(point);
  return await searchByFilter({ run, box, scale, random, models, at }, start, options);
}
