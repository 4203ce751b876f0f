import { InputError } from "../../core/mod.ts";
import { largestEntry, scale } from "../../linalg/mod.ts";
import {
  type LinearModel,
  type ParametricModel,
  SecondOrderModel,
  withModalDamping,
  withRayleighDamping,
} from "../../systems/mod.ts";
import type { ModelOptions } from "./options.ts";

const REPLACED = "The model's own damping is replaced.";

/** The model with the damping that the options ask for, if any, in place of its own. */
export async function addDamping(
  model: LinearModel,
  { rayleigh, modalDamping }: ModelOptions,
): Promise<LinearModel> {
  if (!rayleigh && !modalDamping) return model;
  if (rayleigh && modalDamping) {
    throw new InputError("invalid_argument", "Choose Rayleigh damping or modal damping, not both.");
  }
  if (!(model instanceof SecondOrderModel)) {
    throw new InputError("unsupported", "Damping can be added only to a model with M and K.");
  }
  const damped = rayleigh
    ? withRayleighDamping(model, rayleigh)
    : await withModalDamping(model, modalDamping!);
  const replaced = largestEntry(model.D) > 0 ? [REPLACED] : [];
  return damped.withLabels({ warnings: [...model.warnings, ...damped.warnings, ...replaced] });
}

/** Like {@link addDamping}. Rayleigh damping follows M and K term by term. */
export function addParametricDamping(
  model: ParametricModel,
  { rayleigh, modalDamping }: ModelOptions,
): ParametricModel {
  const { M, K, D } = model.matrices;
  if (!rayleigh && !modalDamping) return model;
  if (modalDamping || !rayleigh || !M || !K || !D) {
    throw new InputError(
      "unsupported",
      "A parametric model can be given only Rayleigh damping, and only if it has M and K.",
    );
  }
  // The damping of a lone unit mass and of a lone unit spring are the two coefficients.
  const units = { M: [[1, 0], [0, 0]], K: [[0, 0], [0, 1]], B: [[1], [1]], C: [[1, 1]] };
  const shares = withRayleighDamping(new SecondOrderModel(units), rayleigh).D;
  const terms = [M, K].flatMap((part, k) => part.map((matrix) => scale(matrix, shares.get(k, k))));
  const replaced = D.terms.some(({ matrix }) => largestEntry(matrix) > 0);
  const warnings = model.warnings.filter((warning) => !warning.includes("undamped"));
  return model.withMatrices({ D: terms })
    .withLabels({ warnings: [...warnings, ...replaced ? [REPLACED] : []] });
}
