// The models that the published schemes can manage.
import { addVectors, dot, scaleVector, subtractVectors } from "../../linalg/mod.ts";
import { differenceJacobian } from "../../optimize/mod.ts";
import { completeSpan } from "../calibration/affine_points.ts";
import {
  exactModel,
  type LocalModel,
  modelOfTerms,
  weightedSum,
} from "../calibration/local_model.ts";
import {
  calibrateRbf,
  RBF_POISEDNESS,
  type RbfCalibration,
} from "../calibration/rbf_calibration.ts";
import type { Region } from "../calibration/region.ts";
import type { CheapModel } from "../calibration/cheap_model.ts";
import { probeSettings } from "../feasible_points.ts";
import type { Design, Fidelities } from "../fidelities.ts";

/** Builds models of all that `high` gives. */
export interface ModelBuilder {
  /** Whether the gradients at the centre are right in a region of any size. */
  readonly firstOrder: boolean;
  /** Nothing if `high` fails on every side. */
  build(region: Region, center: Design): Promise<LocalModel | undefined>;
}

/** Evaluates what a fully linear model lacks, and calibrates. */
export async function fullyLinearRbf(
  fidelities: Fidelities,
  region: Region,
  center: Design,
  cheapModels: readonly CheapModel[],
): Promise<RbfCalibration | undefined> {
  await completeSpan(region, fidelities, {
    ...RBF_POISEDNESS,
    ...probeSettings(fidelities, region),
  });
  return await calibrateRbf(region, center, fidelities, cheapModels, fidelities.options.length);
}

export function rbfBuilder(
  fidelities: Fidelities,
  cheapModels: readonly CheapModel[],
): ModelBuilder {
  return {
    firstOrder: false,
    build: async (region, center) =>
      (await fullyLinearRbf(fidelities, region, center, cheapModels))?.model,
  };
}

/** A function's outputs at the centre, and their gradients by the step. */
export interface FirstOrder {
  readonly values: Float64Array;
  readonly jacobian: readonly Float64Array[];
}

/** cheap + a linear function, with the costly value and gradient at the centre. */
export function additiveCorrection(
  cheap: LocalModel,
  low: FirstOrder,
  high: FirstOrder,
): LocalModel {
  const terms = high.jacobian.map((row, i) => {
    const slope = subtractVectors(row, low.jacobian[i]);
    return { value: (step: Float64Array) => dot(slope, step), gradient: () => slope };
  });
  return weightedSum(modelOfTerms(terms), [{ model: cheap, weights: high.values.map(() => 1) }]);
}

/** cheap × a linear function, likewise. An output whose cheap value is zero is corrected by adding. */
export function multiplicativeCorrection(
  cheap: LocalModel,
  low: FirstOrder,
  high: FirstOrder,
): LocalModel {
  const ratios = high.values.map((value, i) => low.values[i] === 0 ? 1 : value / low.values[i]);
  const slopes = high.jacobian.map((row, i) => addVectors(row, low.jacobian[i], -ratios[i]));
  const rates = low.values.map((value) => value === 0 ? 0 : 1 / value);
  return {
    change: async (step) =>
      (await cheap.change(step))?.map((change, i) =>
        ratios[i] * change + (1 + rates[i] * change) * dot(slopes[i], step)
      ),
    async jacobian(step) {
      const change = await cheap.change(step), rows = await cheap.jacobian(step);
      return change && rows?.map((row, i) => {
        const factor = ratios[i] + rates[i] * dot(slopes[i], step);
        return addVectors(scaleVector(row, factor), slopes[i], 1 + rates[i] * change[i]);
      });
    },
  };
}

/** A correction of one cheap model, with the costly gradients taken by forward differences. */
export function correctionBuilder(
  fidelities: Fidelities,
  cheap: CheapModel,
  correct: typeof additiveCorrection,
): ModelBuilder {
  const { box, options: { differenceStep = 1e-6, differences } } = fidelities;
  const atPoints = async (points: Float64Array[]) =>
    (await fidelities.evaluateAll(points)).map((design) => design?.output);
  return {
    firstOrder: true,
    async build(region, center) {
      const rule = {
        central: differences === "central",
        step: differenceStep,
        box,
        scale: region.scale,
      };
      const rows = await differenceJacobian(atPoints, center.x, center.output, rule);
      const [values] = await cheap.atSamples([center]);
      // Differencing both alike cancels the error of the differences where the models agree.
      const cheapRows = values &&
        await differenceJacobian((points) => cheap.evaluateAll(points), center.x, values, rule);
      if (!rows || !values || !cheapRows) return undefined;
      const [low, high] = [cheapRows, rows].map((each) =>
        each.map((row) => region.toStepGradient(row))
      );
      return correct(exactModel(region, cheap, values), { values, jacobian: low }, {
        values: center.output,
        jacobian: high,
      });
    },
  };
}
