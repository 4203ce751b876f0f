import { frobeniusNorm, largestEntry, multiply, solveLyapunovFactor } from "../../linalg/mod.ts";
import type { LinearModel } from "../models/mod.ts";
import type { AnalysisOptions } from "./solver_choice.ts";
import { stableNorm } from "./stable_norm.ts";
import { checkNotParametric } from "../models/parametric_refusal.ts";

/**
 * The H2 norm: the root of the impulse response's energy, ‖C·R‖ for the Gramian R·Rᵀ. Using the
 * factor keeps the norm of a small {@link difference} accurate. It is `Infinity` if an unstable or
 * marginal pole shows in the transfer function, or in continuous time if that does not vanish at
 * infinity. A large sparse model is first compressed by low-rank balancing, to about 1e-11.
 *
 * @example
 * ```ts
 * import { FirstOrderModel, h2Norm } from "@abridge/mor";
 *
 * await h2Norm(new FirstOrderModel({ A: [[-2]], B: [[1]], C: [[2]] })); // 1
 * ```
 */
export async function h2Norm(model: LinearModel, options: AnalysisOptions = {}): Promise<number> {
  checkNotParametric(model);
  const discrete = model.sampleTime > 0;
  // Algebraic states can cancel the feedthrough, but only up to rounding.
  const cancelled = 1e-12 * largestEntry(model.feedthrough);
  const norm = await stableNorm(model, options, ({ A, B, C, D }) => {
    if (!discrete && largestEntry(D) > cancelled) return { value: Infinity };
    const dynamic = frobeniusNorm(multiply(C, solveLyapunovFactor(A, B, { discrete })));
    return { value: discrete ? Math.hypot(dynamic, frobeniusNorm(D)) : dynamic };
  });
  return norm?.value ?? Infinity;
}
