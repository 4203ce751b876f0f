import { checkChoice, InputError } from "../core/mod.ts";
import type { OptimizationResult } from "../optimize/mod.ts";
import { checkModelOptions } from "./check_options.ts";
import { Fidelities } from "./fidelities.ts";
import { firstDesign } from "./first_design.ts";
import { METHODS } from "./methods.ts";
import type { MultifidelityMethod, MultifidelityOptions, MultifidelityProblem } from "./problem.ts";

/**
 * Finds a local minimum of a costly model, and calls it seldom by leaning on cheap ones. Each step
 * minimizes the cheap models, calibrated to the costly values so far, in a trust region (March,
 * 2012). The calibration is fully linear, so the result is an optimum of `high` however wrong `low`
 * is. No derivatives are needed. Expect 3 to 10 costly calls a variable with a good cheap model,
 * and some hundred cheap calls for each costly one.
 *
 * If `high` comes with a gradient, or `low` has variables of its own, the cheap models are instead
 * corrected to match the costly gradient, which takes about one costly gradient a step.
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
  checkProblem(problem);
  checkModelOptions(options);
  const names = Object.keys(METHODS) as MultifidelityMethod[];
  const method = options.method === undefined
    ? undefined
    : checkChoice("method", options.method, names);
  const fidelities = new Fidelities(method ?? "adaptive", problem, options), { run } = fidelities;
  if (method) checkSupport(method, fidelities);
  return await run.complete(async () => {
    if (method) return await METHODS[method].solve(fidelities);
    // Only an answer of `high` tells whether it comes with a gradient.
    const start = await firstDesign(fidelities);
    if (!start) return fidelities.withoutStart();
    const chosen = names.find((name) => METHODS[name].suits?.(fidelities, start))!;
    run.method = chosen;
    return await METHODS[chosen].solve(fidelities);
  });
}

function checkSupport(method: MultifidelityMethod, { lows, problem, options }: Fidelities): void {
  const { cheapModels, gradientBased } = METHODS[method];
  if (cheapModels && !cheapModels.includes(lows.length)) {
    const counts = cheapModels.join(" or ");
    const message = `The method ${method} takes ${counts} in low, which has ${lows.length}.`;
    throw new InputError("unsupported", message);
  }
  const extra = problem.lowVariables ? "lowVariables" : options.correction && "correction";
  if (extra && !gradientBased) {
    const message =
      `The method ${method} takes no ${extra}. Use a gradient-based one, or the default.`;
    throw new InputError("unsupported", message);
  }
}

function checkProblem(problem: MultifidelityProblem): void {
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
  if (problem.gradient !== undefined && typeof problem.gradient !== "function") {
    throw new InputError("invalid_argument", "gradient must be a function.");
  }
}
