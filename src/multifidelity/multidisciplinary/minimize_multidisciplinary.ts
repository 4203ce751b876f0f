import { checkChoice, checkPositive, InputError } from "../../core/mod.ts";
import type { IterationRecord, Multipliers, Outcome } from "../../optimize/mod.ts";
import { checkModelOptions } from "../check_options.ts";
import { solveAllAtOnce } from "./all_at_once.ts";
import { solveByIdf } from "./idf.ts";
import { solveByMdf } from "./mdf.ts";
import type {
  MultidisciplinaryMethod,
  MultidisciplinaryOptions,
  MultidisciplinaryProblem,
  MultidisciplinaryResult,
} from "./problem.ts";
import { System } from "./system.ts";

const METHODS: Readonly<Record<MultidisciplinaryMethod, (system: System) => Promise<Outcome>>> = {
  "all-at-once": solveAllAtOnce,
  mdf: solveByMdf,
  idf: solveByIdf,
};

/**
 * Finds a local minimum of F(x, y), where costly disciplines compute y = r(x, y) from each other
 * (March, 2012). By default it varies x and y at once, and a filter trust region on one model for
 * each discipline brings them to agree. No derivatives are needed; cheap models and Jacobians are
 * used where they are given. The disciplines run concurrently through the executor.
 *
 * NaN or a thrown error is a failed evaluation. No function is called outside the bounds, and no
 * costly model twice at a point. "converged" means that the disciplines agree, too.
 *
 * @example
 * ```ts
 * import { minimizeMultidisciplinary } from "@abridge/mor/multifidelity";
 *
 * const { x, y, status } = await minimizeMultidisciplinary({
 *   x0: [0],
 *   disciplines: {
 *     first: { inputs: [1], outputs: [0], high: ([x], [y1]) => x + y1 / 2 },
 *     second: { variables: [], inputs: [0], outputs: [1], high: (_, [y0]) => y0 / 2 },
 *   },
 *   objective: ([x], [y0, y1]) => x ** 2 + (y0 - 1) ** 2 + (y1 - 1) ** 2,
 * }); // x is [18 / 29]
 * ```
 */
export async function minimizeMultidisciplinary(
  problem: MultidisciplinaryProblem,
  options: MultidisciplinaryOptions = {},
): Promise<MultidisciplinaryResult> {
  const method = checkOptions(options), { onIteration } = options;
  const designOf = (record: IterationRecord) => ({ ...record, x: record.x.slice(0, size) });
  const system = new System(method, problem, {
    ...options,
    onIteration: onIteration && ((record) => onIteration(designOf(record))),
  });
  const size: number = system.designSize;
  const result = await system.run.complete(() => METHODS[method](system));
  const { x, history, multipliers } = result;
  return {
    ...result,
    x: x.slice(0, size),
    y: system.fill(x).slice(size),
    history: history.map(designOf),
    ...multipliers && method !== "mdf" && { multipliers: withoutTargets(system, multipliers) },
  };
}

function withoutTargets({ targets, designSize }: System, all: Multipliers): Multipliers {
  const equalities = all.equalities.slice(0, all.equalities.length - targets.length);
  return { ...all, equalities, bounds: all.bounds?.slice(0, designSize) };
}

function checkOptions(options: MultidisciplinaryOptions): MultidisciplinaryMethod {
  const { method = "all-at-once", targetUpdate, penalty } = options;
  checkChoice("method", method, Object.keys(METHODS));
  checkModelOptions(options);
  if (targetUpdate) checkChoice("targetUpdate", targetUpdate, ["corrected", "published"]);
  if (penalty !== undefined) checkPositive("penalty", penalty);
  if (method === "idf" || (targetUpdate ?? penalty) === undefined) return method;
  throw new InputError("unsupported", `targetUpdate and penalty are for idf, not for ${method}.`);
}
