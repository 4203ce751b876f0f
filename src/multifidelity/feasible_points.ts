// Points that meet the cheap constraints, found without calling the costly model.
import { dot, subtractVectors } from "../linalg/mod.ts";
import type { Box } from "../optimize/mod.ts";
import type { ProbeSettings } from "./calibration/affine_points.ts";
import { exactModel, modelOfTerms, stackModels } from "./calibration/local_model.ts";
import { Region } from "./calibration/region.ts";
import { largestViolation } from "./constraints.ts";
import type { Fidelities } from "./fidelities.ts";
import { solveSubproblem } from "./subproblem.ts";

/** The allowed step nearest to `target` that meets the cheap constraints, or comes closest to. */
async function nearestFeasibleStep(
  { cheapConstraints, options: { signal } }: Fidelities,
  region: Region,
  target: Float64Array,
  steps: Box,
): Promise<Float64Array | undefined> {
  const [constraints, there] = await cheapConstraints.valuesAt([
    region.center,
    region.pointAt(target),
  ]);
  if (there && largestViolation(there) === 0) return target;
  if (!constraints) return undefined;
  const distance = modelOfTerms([{
    value: (step) => dot(step, step) / 2 - dot(step, target),
    gradient: (step) => subtractVectors(step, target),
  }]);
  const model = stackModels(distance, exactModel(region, cheapConstraints, constraints.values));
  return (await solveSubproblem({ region, model, constraints, steps, signal }))?.step;
}

/** The point nearest to x that meets the cheap constraints, or comes closest to. */
export async function nearestFeasiblePoint(
  fidelities: Fidelities,
  x: Float64Array,
  scale: Float64Array,
): Promise<Float64Array> {
  const region = new Region(fidelities.box, x, 0.1, scale);
  if (region.size === 0) return x;
  const step = await nearestFeasibleStep(fidelities, region, region.origin, region.limits);
  return step ? region.pointAt(step) : x;
}

/** How to place calibration points in a region: where the constraints are hard, inside them. */
export function probeSettings(
  fidelities: Fidelities,
  region: Region,
): Pick<ProbeSettings, "random" | "admit"> {
  const { random, problem, cheapConstraints } = fidelities;
  if (!problem.hardConstraints) return { random };
  return {
    random,
    async admit(target) {
      const step = await nearestFeasibleStep(fidelities, region, target, region.steps);
      const [there] = step ? await cheapConstraints.valuesAt([region.pointAt(step)]) : [];
      return there && largestViolation(there) === 0 ? step : undefined;
    },
  };
}
