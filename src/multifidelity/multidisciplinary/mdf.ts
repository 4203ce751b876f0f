// Multidisciplinary feasible design: an ordinary optimizer, on coupled solves.
import {
  type IterationRecord,
  minimizeSqp,
  type OptimizationResult,
  type Outcome,
} from "../../optimize/mod.ts";
import { minimizeMultifidelity } from "../minimize_multifidelity.ts";
import type { MultifidelityOptions } from "../problem.ts";
import { ReducedSystem } from "./reduced_system.ts";
import { cheapProblem } from "./solve_coupled.ts";
import { statedConstraints } from "./stated_constraints.ts";
import { System } from "./system.ts";

/** Runs SQP on total derivatives. With cheap models or without derivatives, it runs the filter. */
export async function solveByMdf(system: System): Promise<Outcome> {
  const { run, designSize } = system, reduced = new ReducedSystem(system);
  const onIteration = ({ x, ...step }: IterationRecord) => {
    if (step.iteration === 0 && run.history.length > 0) return;
    const design = reduced.peek(x)!, { violation } = design, { evaluations } = run;
    const record = { ...step, iteration: run.history.length, x: design.x, violation, evaluations };
    run.history.push(record);
    run.options.onIteration?.(record);
  };
  // The disciplines' own evaluators keep the budget and the journal, and use the executor.
  const outer = { maxEvaluations: undefined, journal: undefined, executor: undefined };
  const options = { ...system.options, ...outer, method: "filter", onIteration } as const;
  const low = cheapReducedSystem(system), x0 = system.guess.slice(0, designSize);
  let result = await optimize(system, { high: reduced, low, x0 }, options);
  while (["stalled", "infeasible"].includes(result.status) && reduced.refineDifferences()) {
    const maxIterations = options.maxIterations &&
      Math.max(0, options.maxIterations - run.iterations);
    const again = { high: reduced, low, x0: result.x };
    result = await optimize(system, again, { ...options, maxIterations });
  }
  const { status, optimality, multipliers } = result, point = reduced.peek(result.x);
  if (result.failures > 0 && run.failures === 0) {
    run.warn("The disciplines could not be brought to agree at some designs.");
  }
  if (!point) {
    return { status, message: status === "failed" ? "No coupled solve succeeded." : undefined };
  }
  const { length } = statedConstraints(system, point, point.constraints.values).inequalities;
  return {
    status,
    point,
    optimality,
    multipliers: multipliers && {
      ...multipliers,
      inequalities: multipliers.inequalities.slice(0, length),
      bounds: multipliers.bounds?.slice(0, designSize),
    },
  };
}

function optimize(
  system: System,
  { high: reduced, low, x0 }: { high: ReducedSystem; low?: ReducedSystem; x0: Float64Array },
  options: MultifidelityOptions,
): Promise<OptimizationResult> {
  const { problem, analyses } = system, { derivativeFree } = system.options;
  const space = { x0, bounds: problem.bounds }, failed = [NaN];
  if (!low && !derivativeFree) {
    return minimizeSqp({
      ...space,
      objective: (x) => reduced.values(x),
      gradient: async (x) => (await reduced.derivatives(x))?.gradient ?? failed,
      inequalityJacobian: async (x) =>
        (await reduced.derivatives(x))?.inequalityJacobian ?? [failed],
      equalityJacobian: async (x) => (await reduced.derivatives(x))?.equalityJacobian ?? [failed],
    }, options);
  }
  const modelOf = (source: ReducedSystem) => async (x: Float64Array) => {
    const values = await source.values(x);
    const given = analyses.every(({ givesJacobian }) => givesJacobian);
    return derivativeFree ?? !given ? values : { ...values, ...await source.derivatives(x) };
  };
  return minimizeMultifidelity(
    { ...space, high: modelOf(reduced), low: low && modelOf(low) },
    options,
  );
}

function cheapReducedSystem({ problem, options, run }: System): ReducedSystem | undefined {
  const cheap = cheapProblem(problem);
  if (!cheap && Object.values(problem.disciplines).some(({ low }) => low)) {
    run.warn("The cheap models were not used, since mdf needs one for every discipline.");
  }
  const { signal, sweep, scale, couplingScale, constraintTolerance } = options;
  const settings = { signal, sweep, scale, couplingScale, constraintTolerance };
  return cheap && new ReducedSystem(new System("mdf", cheap, settings, run));
}
