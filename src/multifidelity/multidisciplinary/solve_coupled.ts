import { checkChoice, InputError, NumericalError } from "../../core/mod.ts";
import { checkedVector } from "../../linalg/mod.ts";
import { type EvaluationOptions, projectOnto } from "../../optimize/mod.ts";
import { checkParts } from "./check_problem.ts";
import { CoupledSolver } from "./coupled_solver.ts";
import type { MultidisciplinaryOptions, MultidisciplinaryProblem } from "./problem.ts";
import { statedConstraints } from "./stated_constraints.ts";
import { System } from "./system.ts";

/** Options of {@link solveCoupled}. */
export interface CoupledOptions
  extends
    EvaluationOptions,
    Pick<MultidisciplinaryOptions, "sweep" | "couplingScale" | "constraintTolerance"> {
  /** `"low"` runs the first cheap model of each discipline. Default: `"high"`. */
  readonly fidelity?: "high" | "low";
}

/** A design whose disciplines agree. */
export interface CoupledSolution {
  /** The coupling variables. */
  readonly y: Float64Array;
  /** The objective. */
  readonly value: number;
  /** The system's, and then each discipline's. */
  readonly inequalities: Float64Array;
  /** Likewise. */
  readonly equalities: Float64Array;
}

/**
 * Finds the y at which the disciplines agree for the design x, by sweeps with Anderson's (1965)
 * acceleration, which converge for most couplings where plain sweeps diverge. It aims at a relative
 * gap of 1e-4 times `constraintTolerance`, and throws a `NumericalError` unless it reaches
 * `constraintTolerance` itself inside the coupling bounds.
 */
export async function solveCoupled(
  problem: MultidisciplinaryProblem,
  x: ArrayLike<number>,
  options: CoupledOptions = {},
): Promise<CoupledSolution> {
  checkParts(problem);
  const fidelity = checkChoice("fidelity", options.fidelity ?? "high", ["high", "low"]);
  const chosen = fidelity === "high" ? problem : cheapProblem(problem);
  if (!chosen) {
    throw new InputError("invalid_argument", 'The fidelity "low" needs low in every discipline.');
  }
  const x0 = checkedVector("x", x, problem.x0.length);
  const system = new System("mdf", { ...chosen, x0 }, options), { run, guess, box } = system;
  const outside = x0.findIndex((entry, i) => entry !== guess[i]);
  if (outside >= 0) throw new InputError("invalid_argument", `x[${outside}] is out of bounds.`);
  const design = await new CoupledSolver(system).solve(guess);
  const answers = design && system.answers(design.x), inside = answers && projectOnto(box, answers);
  const held = (i: number) =>
    system.relativeGap(i, answers![i], inside![i]) > run.constraintTolerance;
  if (design && !system.targets.some(held)) {
    const { inequalities, equalities } = statedConstraints(
      system,
      design,
      design.constraints.values,
    );
    const y = design.filled.slice(x0.length), { value } = design;
    return {
      y,
      value,
      inequalities: Float64Array.from(inequalities),
      equalities: Float64Array.from(equalities),
    };
  }
  const { warnings } = await run.complete(() => Promise.resolve({ status: "failed" }));
  const cause = design ? "y leaves the couplingBounds." : "the sweeps failed or did not converge.";
  throw new NumericalError(
    "no_convergence",
    [`The disciplines do not agree: ${cause}`, ...warnings].join(" "),
  );
}

/** The problem with each discipline's first cheap model as its only one, if each has one. */
export function cheapProblem(
  problem: MultidisciplinaryProblem,
): MultidisciplinaryProblem | undefined {
  const entries = Object.entries(problem.disciplines).map(([name, { low = [], ...rest }]) =>
    [name, { ...rest, high: [low].flat()[0] }] as const
  );
  const complete = entries.every(([, { high }]) => high !== undefined);
  return complete ? { ...problem, disciplines: Object.fromEntries(entries) } : undefined;
}
