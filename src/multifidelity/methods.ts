import type { Outcome } from "../optimize/mod.ts";
import { solveAdaptively } from "./adaptive/adaptive_search.ts";
import type { Fidelities } from "./fidelities.ts";
import type { MultifidelityMethod, MultifidelityProblem } from "./problem.ts";
import { solveByEgo } from "./published/expected_improvement.ts";
import { additiveCorrection, multiplicativeCorrection } from "./published/model_builders.ts";
import { solveByCorrection, solveByRbf, solveNested } from "./published/solve.ts";

/** A row of the table of methods. */
export interface MethodEntry {
  solve(fidelities: Fidelities): Promise<Outcome>;
  /** Whether it is the default for a problem. The first row that says so is taken. */
  suits?(problem: MultifidelityProblem): boolean;
  /** The numbers of cheap models that it can use. Default: any. */
  readonly cheapModels?: readonly number[];
}

/** Every method. A default that needs more of the user, such as gradients, goes above `adaptive`. */
export const METHODS: Readonly<Record<MultifidelityMethod, MethodEntry>> = {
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
