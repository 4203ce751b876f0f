import { checkPositive, InputError } from "../../core/mod.ts";
import { checkedVector, dot } from "../../linalg/mod.ts";
import { type Box, boxOf, projectOnto } from "../box.ts";
import type { OptimizationOptions } from "../options.ts";
import type { OptimizationProblem } from "../problem.ts";
import type { Iterate, OptimizationResult } from "../result.ts";
import { OptimizationRun, type Outcome, violationOf } from "../run.ts";
import type { Evaluator } from "./evaluator.ts";
import { pointsAround } from "./near_start.ts";
import { JACOBIAN_OF, type Outputs, outputsReader, VECTOR_PARTS } from "./outputs.ts";
import { type Reader, vectorReader } from "./readers.ts";
import { BudgetSpent } from "./stops.ts";

/** A point at which the objective and every constraint are known. */
export interface Point extends Iterate {
  readonly inequalities: Float64Array;
  readonly equalities: Float64Array;
  /** Present in a least-squares problem. */
  readonly residuals?: Float64Array;
  /** What the costly function itself gave. */
  readonly outputs: Outputs;
}

/** An optimizer, from a start that has been evaluated and recorded. */
export type Solver = (problem: ProblemEvaluator, start: Point) => Promise<Outcome>;

const NONE = new Float64Array(0);

/** The values of a checked problem. Every point that it evaluates competes for the run's best. */
export class ProblemEvaluator {
  readonly definition: OptimizationProblem;
  readonly run: OptimizationRun;
  readonly box: Box;
  /** The start, inside the box. */
  readonly x0: Float64Array;
  /** The user's typical size of each variable, or else the start's if that is above 1. */
  readonly scale: Float64Array;
  /** The objective, or the residuals. */
  readonly costly: Evaluator<Outputs>;
  /** The constraints that are functions of their own. */
  readonly constraints: Partial<Record<"inequalities" | "equalities", Evaluator<Float64Array>>> =
    {};

  constructor(method: string, problem: OptimizationProblem, options: OptimizationOptions) {
    checkFunctions(problem);
    const given = checkedVector("x0", problem.x0), size = given.length;
    if (size === 0) throw new InputError("invalid_argument", "x0 must have at least one entry.");
    this.definition = problem;
    const box = this.box = boxOf(problem.bounds, size), x0 = this.x0 = projectOnto(box, given);
    const run = this.run = new OptimizationRun(method, x0, options);
    if (x0.some((entry, i) => entry !== given[i])) run.warn("x0 was moved into the bounds.");
    this.scale = options.scale === undefined
      ? x0.map((entry) => Math.max(1, Math.abs(entry)))
      : checkedVector("scale", options.scale, size).map((s, i) => checkPositive(`scale[${i}]`, s));
    const settings = { box, keepSamples: false };
    this.costly = problem.objective
      ? run.evaluator(problem.objective, {
        ...settings,
        name: "objective",
        read: outputsReader(size),
      })
      : run.evaluator(problem.residuals!, {
        ...settings,
        name: "residuals",
        read: readResiduals(),
      });
    for (const name of ["inequalities", "equalities"] as const) {
      const job = problem[name], read = vectorReader();
      if (job) {
        this.constraints[name] = run.evaluator(job, { ...settings, name, read, secondary: true });
      }
    }
  }

  /** The problem at the projection of x onto the box; nothing if a function fails there. */
  async at(x: ArrayLike<number>): Promise<Point | undefined> {
    return (await this.atAll([x]))[0];
  }

  /** The problem at independent points. */
  async atAll(points: readonly ArrayLike<number>[]): Promise<(Point | undefined)[]> {
    const { costly, constraints: { inequalities, equalities } } = this;
    try {
      const outputs = await costly.evaluateAll(points);
      if (inequalities || equalities) await this.#constrain(points.filter((_, k) => outputs[k]));
      return points.map((x, k) => this.#assemble(x, outputs[k]));
    } catch (error) {
      // What was paid for before the run ended may still be its best point.
      const paid = points.filter((x) => costly.peek(x));
      if (error instanceof BudgetSpent) await this.#constrain(paid).finally(() => this.#keep(paid));
      else this.#keep(paid);
      throw error;
    }
  }

  /** Evaluates the start, or a point near it that does not fail, and runs the solver from there. */
  solve(solver: Solver): Promise<OptimizationResult> {
    return this.run.complete(async () => {
      const start = await this.at(this.x0) ?? await this.#replaceStart();
      if (!start) return { status: "failed" };
      await this.run.record(start);
      return await solver(this, start);
    });
  }

  /** For a method that takes bounds alone. */
  refuseConstraints({ inequalities, equalities }: Point): void {
    if (inequalities.length + equalities.length === 0) return;
    const message =
      `The method ${this.run.method} takes bounds, but no other constraints. Use sqp.`;
    throw new InputError("unsupported", message);
  }

  async #replaceStart(): Promise<Point | undefined> {
    for (const x of pointsAround(this.x0, this.box, this.scale, this.run.options)) {
      const point = await this.at(x);
      if (!point) continue;
      this.run.warn("The evaluation at x0 failed, so the search began at a point near it.");
      return point;
    }
  }

  async #constrain(points: readonly ArrayLike<number>[]): Promise<void> {
    await this.constraints.inequalities?.evaluateAll(points);
    await this.constraints.equalities?.evaluateAll(points);
  }

  #keep(points: readonly ArrayLike<number>[]): void {
    for (const x of points) this.#assemble(x, this.costly.peek(x));
  }

  #assemble(x: ArrayLike<number>, outputs: Outputs | undefined): Point | undefined {
    if (!outputs) return undefined;
    const inequalities = this.#constraint("inequalities", x, outputs);
    const equalities = this.#constraint("equalities", x, outputs);
    const { residuals } = outputs, value = residuals ? dot(residuals, residuals) : outputs.value!;
    if (!inequalities || !equalities || !Number.isFinite(value)) return undefined;
    const violation = violationOf(inequalities, equalities);
    const inside = projectOnto(this.box, x);
    const point = { x: inside, value, violation, inequalities, equalities, residuals, outputs };
    this.run.consider(point);
    return point;
  }

  #constraint(
    part: "inequalities" | "equalities",
    x: ArrayLike<number>,
    outputs: Outputs,
  ): Float64Array | undefined {
    const separate = this.constraints[part];
    if (!separate) return outputs[part] ?? NONE;
    if (!outputs[part]) return separate.peek(x);
    const message = `The ${part} are given twice: by objective, and by a function of their own.`;
    throw new InputError("ambiguous", message);
  }
}

/** Checks a problem, and runs a solver on it. This is the body of every public optimizer. */
export async function solveProblem(
  method: string,
  problem: OptimizationProblem,
  options: OptimizationOptions,
  solver: Solver,
): Promise<OptimizationResult> {
  return await new ProblemEvaluator(method, problem, options).solve(solver);
}

function readResiduals(): Reader<Outputs> {
  const read = vectorReader();
  return (answer, name) => {
    const residuals = read((answer as Outputs | undefined)?.residuals ?? answer, name);
    return residuals && { residuals };
  };
}

function checkFunctions(problem: OptimizationProblem): void {
  if (typeof problem !== "object" || !problem?.objective === !problem?.residuals) {
    throw new InputError(
      "invalid_argument",
      "The problem must be an object with x0 and either objective or residuals.",
    );
  }
  // Other libraries take constraints under these names, which must not be dropped in silence.
  const foreign = ["constraints", "constraint", "inequality", "equality", "lower", "upper"].find((
    name,
  ) => (problem as unknown as Record<string, unknown>)[name] !== undefined);
  if (foreign) {
    throw new InputError(
      "invalid_argument",
      `The problem has "${foreign}". Give inequalities (≤ 0), equalities or bounds: { lower, upper }.`,
    );
  }
  const jacobians = VECTOR_PARTS.map((part) => JACOBIAN_OF[part]);
  for (const name of ["gradient", "hessianProduct", ...VECTOR_PARTS, ...jacobians] as const) {
    if (problem[name] === undefined || typeof problem[name] === "function") continue;
    throw new InputError("invalid_argument", `${name} must be a function.`);
  }
}
