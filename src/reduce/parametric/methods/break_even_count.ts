import { checkNonNegative } from "../../../core/mod.ts";

/** Costs in any one unit, such as seconds. */
export interface ReductionCosts {
  /** Of making the reduced model. */
  readonly offline: number;
  /** Of one evaluation of the full model. */
  readonly full: number;
  /** Of one evaluation of the reduced model. */
  readonly reduced: number;
}

/**
 * The number of evaluations from which a reduction pays: ⌈offline / (full − reduced)⌉, or `Infinity`
 * if the reduced model is no quicker.
 */
export function breakEvenCount(costs: ReductionCosts): number {
  const [offline, full, reduced] = (["offline", "full", "reduced"] as const)
    .map((name) => checkNonNegative(name, costs?.[name]));
  return reduced < full ? Math.ceil(offline / (full - reduced)) : Infinity;
}
