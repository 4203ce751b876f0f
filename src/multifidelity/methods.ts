import type { Outcome } from "../optimize/mod.ts";
import { solveAdaptively } from "./adaptive/adaptive_search.ts";
import type { Design, Fidelities } from "./fidelities.ts";
import { solveByFilter } from "./filter/solve_by_filter.ts";
import { exactPenaltyStrategy } from "./gradient_based/exact_penalty.ts";
import { LagrangianStrategy, sqpLikeStrategy } from "./gradient_based/lagrangian_strategies.ts";
import { MaestroStrategy } from "./gradient_based/maestro.ts";
import { manageModels } from "./gradient_based/management.ts";
import type { Setting, Strategy } from "./gradient_based/strategy.ts";
import type { MultifidelityMethod } from "./problem.ts";
import { solveByEgo } from "./published/expected_improvement.ts";
import { additiveCorrection, multiplicativeCorrection } from "./published/model_builders.ts";
import { solveByCorrection, solveByRbf, solveNested } from "./published/solve.ts";

/** A row of the table of methods. */
export interface MethodEntry {
  solve(fidelities: Fidelities): Promise<Outcome>;
  /** Whether it is the default for a problem with this start. The first row to say so is taken. */
  suits?(fidelities: Fidelities, start: Design): boolean;
  /** The numbers of cheap models that it can use. Default: any. */
  readonly cheapModels?: readonly number[];
  /** Whether it takes `lowVariables` and `correction`. */
  readonly gradientBased?: boolean;
}

function gradientBased(strategyFor: (setting: Setting) => Strategy): MethodEntry {
  return { solve: (fidelities) => manageModels(fidelities, strategyFor), gradientBased: true };
}

function usesGradients({ problem, options, high }: Fidelities, { x }: Design): boolean {
  return Boolean(
    problem.gradient ?? problem.lowVariables ?? options.correction ?? high.peek(x)?.gradient,
  );
}

/** Every method. A default that needs more of the user, such as gradients, goes above `adaptive`. */
export const METHODS: Readonly<Record<MultifidelityMethod, MethodEntry>> = {
  gradient: {
    ...gradientBased(exactPenaltyStrategy),
    suits: usesGradients,
  },
  filter: { solve: (fidelities) => solveByFilter(fidelities, usesGradients), gradientBased: true },
  "sqp-like": gradientBased(sqpLikeStrategy),
  lagrangian: gradientBased((setting) => new LagrangianStrategy(setting, true)),
  "separate-lagrangian": gradientBased((setting) => new LagrangianStrategy(setting, false)),
  maestro: gradientBased((setting) => new MaestroStrategy(setting)),
  adaptive: { solve: solveAdaptively, suits: () => true },
  rbf: { solve: solveByRbf },
  nested: { solve: solveNested, cheapModels: [2] },
  additive: { solve: (models) => solveByCorrection(models, additiveCorrection), cheapModels: [1] },
  multiplicative: {
    solve: (models) => solveByCorrection(models, multiplicativeCorrection),
    cheapModels: [1],
  },
  ego: { solve: solveByEgo, cheapModels: [0, 1] },
};
