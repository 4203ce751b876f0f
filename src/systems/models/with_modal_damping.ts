import {
  checkInteger,
  checkNonNegative,
  checkpoint,
  InputError,
  LimitError,
  type TaskOptions,
} from "../../core/mod.ts";
import {
  diagonal,
  identity,
  innerProduct,
  multiply,
  outerProduct,
  scaleDiagonally,
  symmetricPart,
} from "../../linalg/mod.ts";
import { LARGEST_DENSE_STRUCTURE, undampedModes } from "./undamped_modes.ts";
import type { SecondOrderModel } from "./second_order_model.ts";
import { checkSecondOrder } from "./check_second_order.ts";

/** Options of {@link withModalDamping}. */
export interface ModalDampingOptions extends TaskOptions {
  /**
   * The fraction of critical damping of every mode, or of each from the lowest up. The last of a
   * list serves all higher modes too.
   */
  readonly ratio: number | ArrayLike<number>;
  /**
   * Keeps only this many of the lowest modes, and makes their amplitudes the state. Default: all
   * modes, in the original coordinates.
   */
  readonly modes?: number;
}

/**
 * The model with its damping replaced by D = M·Φ·diag(2ζω)·Φᵀ·M, which gives each undamped mode
 * the ratio ζ (Wilson and Penzien, 1972). M and K must be symmetric and semidefinite.
 *
 * That D is dense and takes O(n³), so it is formed for up to 3000 degrees of freedom. A larger
 * model needs `modes`, and so loses the response of the higher ones. To keep that, reduce the model
 * first and damp the result, or use `withRayleighDamping`.
 *
 * @example
 * ```ts
 * import { SecondOrderModel, withModalDamping } from "@abridge/mor";
 *
 * const undamped = new SecondOrderModel({ M: [[1]], K: [[4]], B: [[1]], C: [[1]] });
 * (await withModalDamping(undamped, { ratio: 0.05 })).D.get(0, 0); // 0.2
 * ```
 */
export async function withModalDamping(
  model: SecondOrderModel,
  options: ModalDampingOptions,
): Promise<SecondOrderModel> {
  checkSecondOrder("Modal damping", model);
  const { M, K, B, C, Cv, order } = model;
  const ratios = checkedRatios(options?.ratio), { modes } = options;
  if (modes !== undefined) checkInteger("modes", modes, 1, order);
  else if (order > LARGEST_DENSE_STRUCTURE) {
    throw new LimitError(
      "limit_exceeded",
      `Modal damping makes D dense, which is done for up to ${LARGEST_DENSE_STRUCTURE} degrees of ` +
        `freedom; the model has ${order}. Keep the lowest modes with { modes }, reduce the model ` +
        "first and damp the result, or use withRayleighDamping.",
    );
  }
  await checkpoint(options, { stage: "modes" });
  const { frequencies, shapes } = await undampedModes(model, modes, options);
  const rates = frequencies.map((omega, j) => 2 * omega * ratios[Math.min(j, ratios.length - 1)]);
  if (modes === undefined) {
    const roots = scaleDiagonally(multiply(M, shapes), { columns: rates.map(Math.sqrt) });
    return model.withMatrices({ terms: [K, symmetricPart(outerProduct(roots, roots)), M] });
  }
  return model.withMatrices({
    terms: [diagonal(frequencies.map((omega) => omega ** 2)), diagonal(rates), identity(modes)],
    B: innerProduct(shapes, B),
    C: multiply(C, shapes),
    Cv: Cv && multiply(Cv, shapes),
  });
}

function checkedRatios(given: number | ArrayLike<number> | undefined): number[] {
  const ratios = typeof given === "number" ? [given] : Array.from(given ?? []);
  if (ratios.length > 0) return ratios.map((ratio) => checkNonNegative("A damping ratio", ratio));
  throw new InputError("invalid_argument", "Modal damping needs a ratio, as in { ratio: 0.02 }.");
}
