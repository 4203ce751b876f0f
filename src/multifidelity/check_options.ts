import { checkChoice, checkPositive } from "../core/mod.ts";
import { checkFilterOptions } from "./filter/options.ts";
import type { MultifidelityOptions } from "./problem.ts";

/** Checks the options that shape the models and the steps. */
export function checkModelOptions(options: Omit<MultifidelityOptions, "method">): void {
  const { radius, length, correction } = options;
  checkFilterOptions(options);
  if (correction !== undefined) {
    checkChoice("correction", correction, [
      "quasi-newton",
      "cokriging",
      "one-gradient",
      "first-order",
    ]);
  }
  if (radius !== undefined) checkPositive("radius", radius);
  if (length !== undefined && length !== "likelihood") checkPositive("length", length);
}
