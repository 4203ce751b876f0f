// What the interpolatory, modal and structural methods have in common: the checks at the door, the
// change of units, and the result.
import { hasCode, InputError } from "../core/mod.ts";
import {
  type Complex,
  complexAbs,
  complexAdd,
  complexMultiply,
  type DenseMatrix,
  type Factorization,
  scaleDiagonally,
} from "../linalg/mod.ts";
import {
  type AffineSum,
  checkNotParametric,
  equilibrate,
  FirstOrderModel,
  LinearModel,
  SecondOrderModel,
} from "../systems/mod.ts";
import { isStable } from "./krylov/result.ts";

/** A reduced model with the bases that it was projected on. */
export interface Projected<M extends LinearModel = LinearModel> {
  /** The reduced model, of the kind of the original. */
  readonly model: M;
  /** The real basis of the states: x ≈ V·xr. */
  readonly V: DenseMatrix;
  /** The basis that the equations were tested with; V itself for a one-sided projection. */
  readonly W: DenseMatrix;
  /** Whether no pole lies beyond the imaginary axis, or the unit circle. */
  readonly stable: boolean;
  /** What the user should know before relying on the model. */
  readonly warnings: readonly string[];
  /** How often a matrix of the full size was factored for the bases. */
  readonly factorizations: number;
}

export interface Bases {
  readonly V: DenseMatrix;
  readonly W: DenseMatrix;
}

export function checkModel<M extends LinearModel>(method: string, model: M): M {
  checkNotParametric(model);
  if (!(model instanceof LinearModel)) {
    throw new InputError("invalid_argument", `${method} needs a model as its first argument.`);
  }
  if (model.inputs > 0 && model.outputs > 0) return model;
  throw new InputError("invalid_argument", `${method} needs a model with inputs and outputs.`);
}

export function checkFirstOrder(method: string, model: LinearModel): FirstOrderModel {
  if (checkModel(method, model) instanceof FirstOrderModel) return model as FirstOrderModel;
  throw new InputError(
    "unsupported",
    `${method} needs a first-order model, but this one is ${model.kind}.` +
      (model.kind === "second-order" ? " toFirstOrder converts it." : ""),
  );
}

export function checkStructure(method: string, model: LinearModel): SecondOrderModel {
  if (checkModel(method, model) instanceof SecondOrderModel) return model as SecondOrderModel;
  throw new InputError(
    "unsupported",
    `${method} needs a second-order model, with M and K, but this one is ${model.kind}.`,
  );
}

export function hasNoUnstablePole(model: LinearModel): boolean {
  return model.order === 0 || isStable(model) === true;
}

export function orderWarnings(order: number, wanted: number | undefined, why: string): string[] {
  return order < (wanted ?? 0) ? [`The order is ${order}, not ${wanted}: ${why}.`] : [];
}

/** A model in better units, and the way back for its bases. */
export interface Rescaled<M> {
  readonly model: M;
  restore(bases: Bases): Bases;
}

/** A one-sided projection needs equations and states scaled alike, as a symmetric pencil's are. */
export function rescale<M extends LinearModel>(
  given: M,
  frequency: number,
  twoSided = true,
): Rescaled<M> {
  const scaling = twoSided || given.pencil.symmetric ? equilibrate(given, frequency) : undefined;
  if (!scaling || scaling.model === given) return { model: given, restore: (bases) => bases };
  return {
    model: scaling.model,
    restore({ V, W }) {
      const right = scaleDiagonally(V, { rows: scaling.columns });
      const same = W === V && given.pencil.symmetric;
      return { V: right, W: same ? right : scaleDiagonally(W, { rows: scaling.rows }) };
    },
  };
}

/** Factors K(s) at the point or, if that is a pole, just beside it. `least` is a small frequency. */
export function factorBeside(
  pencil: AffineSum,
  point: Complex,
  least: number,
): { point: Complex; factors: Factorization } {
  for (let step = 0;; step = 100 * step || 1e-10) {
    // Far out, a descriptor pencil is singular to working precision in a whole region.
    const inwards = step > 10 && complexAbs(point) > step * least;
    const moved = inwards
      ? complexMultiply(point, 1 / step)
      : complexAdd(point, step * Math.max(complexAbs(point), least));
    try {
      return { point: moved, factors: pencil.factor(moved) };
    } catch (error) {
      if (!hasCode(error, "singular") || step > 1e9) throw error;
    }
  }
}
