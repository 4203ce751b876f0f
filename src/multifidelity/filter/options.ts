import { checkInteger, checkPositive, InputError } from "../../core/mod.ts";

/** The variants of the filter trust region. */
export interface FilterOptions {
  /**
   * The share, above 0 and at most 1, that a step must keep of the largest possible fall in the
   * squared violation. Default: 1, which restores feasibility superlinearly. March has 0.995.
   */
  readonly restoration?: number;
  /** Whether a step sees only the tangents of the constraints. Default: false. */
  readonly gaussNewton?: boolean;
  /** The most pairs in the filter, at least 2. Few push towards feasibility. Default: no limit. */
  readonly filterSize?: number;
}

export function checkFilterOptions({ restoration = 1, filterSize = 2 }: FilterOptions): void {
  checkInteger("filterSize", filterSize, 2);
  if (checkPositive("restoration", restoration) <= 1) return;
  throw new InputError("invalid_argument", `restoration must be at most 1, but is ${restoration}.`);
}
