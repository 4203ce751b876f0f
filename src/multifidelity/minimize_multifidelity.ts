import { checkChoice, checkPositive, InputError } from "../core/mod.ts";
import type { OptimizationResult } from "../optimize/mod.ts";
import { Fidelities } from "./fidelities.ts";
import { METHODS } from "./methods.ts";
import type { MultifidelityMethod, MultifidelityOptions, MultifidelityProblem } from "./problem.ts";

/**
 * Finds a local minimum of a costly model, and calls it seldom by leaning on cheap ones. Each step
 * minimizes the cheap models, calibrated to the costly values so far, in a trust region (March,
 * 2012). The calibration is fully linear, so the result is an optimum of `high` however wrong `low`
 * is. No derivatives are needed. Expect 3 to 10 costly calls a variable with a good cheap model,
 * and some hundred cheap calls for each costly one.
 *
 * NaN or a thrown error is a failed evaluation. No model is called outside the bounds, and `high`
 * never twice at a point. A spent budget or an aborted signal gives the best point so far.
 *
 * @example
 * ```ts
 * import { minimizeMultifidelity } from "@abridge/mor/multifidelity";
 *
 * const { x, value, status, evaluations } = await minimizeMultifidelity({
 *   high: ([a, b]) => (b - a * a) ** 2 + (1 - a) ** 2,
 *   low: ([a, b]) => a ** 4 + b * b,
 *   x0: [-2, 2],
 * });
 * ```
 */
export async function minimizeMultifidelity(
  problem: MultifidelityProblem,
  options: MultifidelityOptions = {},
): Promise<OptimizationResult> {
  checkArguments(problem, options);
  const names = Object.keys(METHODS) as MultifidelityMethod[];
  const chosen = options.method ?? names.find((name) => METHODS[name].suits?.(problem))!;
  const method = checkChoice("method", chosen, names);
  const fidelities = new Fidelities(method, problem, options);
  const { solve, cheapModels } = METHODS[method], { length } = fidelities.lows;
  if (cheapModels && !cheapModels.includes(length)) {
    const message = `The method ${method} takes ${
      cheapModels.join(" or ")
    } in low, which has ${length}.`;
    throw new InputError("unsupported", message);
  }
  return await fidelities.run.complete(() => solve(fidelities));
}

function checkArguments(
  problem: MultifidelityProblem,
  { radius, length }: MultifidelityOptions,
): void {
  if (typeof problem?.high !== "function") {
    throw new InputError(
      "invalid_argument",
      "The problem must be an object with x0 and the function high.",
    );
  }
  if (problem.hardConstraints && (problem.equalities || !problem.inequalities)) {
    throw new InputError(
      "unsupported",
      "hardConstraints needs inequalities and no equalities, since calibration needs room on all sides.",
    );
  }
  if (radius !== undefined) checkPositive("radius", radius);
  if (length !== undefined && length !== "likelihood") checkPositive("length", length);
}
