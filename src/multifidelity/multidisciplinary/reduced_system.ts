// The system as a function of x alone, whose every value takes a coupled solve.
import { unlessSingular } from "../../core/mod.ts";
import { addVectors, columnOf, dot, solve, tabulate } from "../../linalg/mod.ts";
import type { ObjectiveOutputs } from "../../optimize/mod.ts";
import { modelOfTerms } from "../calibration/local_model.ts";
import { Region } from "../calibration/region.ts";
import { byVariables } from "../filter/examiner.ts";
import { pick, together } from "./analysis.ts";
import { CoupledSolver } from "./coupled_solver.ts";
import { statedConstraints } from "./stated_constraints.ts";
import type { System, SystemDesign } from "./system.ts";
import { assemble } from "./system_models.ts";

/** A finite bound of a target, which is the inequality sign·(y − bound) ≤ 0. */
interface Limit {
  /** Its place among the targets. */
  readonly target: number;
  readonly bound: number;
  readonly sign: number;
}

type Derivatives = Pick<ObjectiveOutputs, "gradient" | "inequalityJacobian" | "equalityJacobian">;

/** Its inequalities are those that the user stated, and then the bounds of y. */
export class ReducedSystem {
  readonly #solver: CoupledSolver;
  readonly #limits: readonly Limit[];
  readonly #designs = new Map<string, SystemDesign | undefined>();
  #derivatives = new WeakMap<SystemDesign, Derivatives | undefined>();
  /** The latest solution, from which the next solve starts. */
  #latest: SystemDesign | undefined;

  constructor(private readonly system: System) {
    const { targets, box: { lower, upper } } = system;
    this.#solver = new CoupledSolver(system);
    this.#limits = targets
      .flatMap((
        i,
        target,
      ) => [{ target, bound: lower[i], sign: -1 }, { target, bound: upper[i], sign: 1 }])
      .filter(({ bound }) => Number.isFinite(bound));
  }

  /** The design at x, if it has been solved for. */
  peek(x: Float64Array): SystemDesign | undefined {
    return this.#designs.get(x.join());
  }

  /** The objective and the constraints; NaN if the solve fails. */
  async values(x: Float64Array): Promise<ObjectiveOutputs> {
    const design = await this.#at(x), { system } = this;
    if (!design) return { value: NaN };
    const { inequalities, equalities } = statedConstraints(
      system,
      design,
      design.constraints.values,
    );
    const answers = system.answers(design.x);
    const limits = this.#limits.map(({ target, bound, sign }) =>
      sign * (answers[system.targets[target]] - bound)
    );
    return { value: design.value, inequalities: [...inequalities, ...limits], equalities };
  }

  /** Their gradients; nothing if a discipline has none, or the coupling is singular. */
  async derivatives(x: Float64Array): Promise<Derivatives | undefined> {
    const design = await this.#at(x);
    if (design && !this.#derivatives.has(design)) {
      const rows = await this.#partials(design);
      this.#derivatives.set(design, rows && this.#totals(design, rows));
    }
    return design && this.#derivatives.get(design);
  }

  /** Turns to better differences, if any are in use and there are better. */
  refineDifferences(): boolean {
    this.#derivatives = new WeakMap();
    return this.system.analyses.map((each) => each.refineDifferences()).includes(true);
  }

  async #at(x: Float64Array): Promise<SystemDesign | undefined> {
    const key = x.join();
    if (this.#designs.has(key)) return this.#designs.get(key);
    const guess = (this.#latest?.x ?? this.system.guess).slice();
    guess.set(x);
    this.system.functions.forget();
    if (this.system.host) {
      this.#designs.clear();
      for (const analysis of this.system.analyses) analysis.forget();
    }
    const design = await this.#solver.solve(guess);
    this.#designs.set(key, design);
    this.#latest = design ?? this.#latest;
    return design;
  }

  /** The gradients of a design's objective and constraints, by x and y. */
  async #partials(design: SystemDesign): Promise<Float64Array[] | undefined> {
    const { system } = this, region = new Region(system.box, design.x, 1, system.scale);
    const jacobians = await together(
      system.analyses.map((each, d) =>
        each.jacobian(design.responses[d], pick(system.scale, each.reads))
      ),
    );
    if (!jacobians.every((rows) => rows !== undefined)) return undefined;
    const tangents = jacobians.map((rows, d) =>
      modelOfTerms(rows.map((row) => {
        const wide = new Float64Array(design.x.length);
        system.analyses[d].reads.forEach((i, k) => wide[i] = row[k]);
        const slope = region.toStepGradient(wide);
        return { value: (step) => dot(slope, step), gradient: () => slope };
      }))
    );
    const rows = await assemble(system, region, design, tangents).jacobian(region.origin);
    return rows && byVariables(region, rows);
  }

  /** With the gaps c held at zero, dy/dx = −(∂c/∂y)⁻¹·∂c/∂x. */
  #totals(design: SystemDesign, rows: readonly Float64Array[]): Derivatives | undefined {
    const { targets, designSize, box } = this.system, count = targets.length;
    const gaps = rows.slice(rows.length - count);
    const isFixed = (i: number) => box.lower[i] === box.upper[i];
    const byY = tabulate(
      count,
      count,
      (a, b) => a === b && isFixed(targets[b]) ? 1 : -gaps[a][targets[b]],
    );
    const byX = tabulate(count, designSize, (a, i) => gaps[a][i]);
    const slopes = count === 0 ? byX : unlessSingular(() => solve(byY, byX));
    if (!slopes) return undefined;
    const moves = targets.map((_, a) =>
      Float64Array.from({ length: designSize }, (_, i) => columnOf(slopes, i)[a])
    );
    const [gradient, ...others] = rows.slice(0, rows.length - count).map((row) =>
      moves.reduce<Float64Array>(
        (sum, move, a) => addVectors(sum, move, row[targets[a]]),
        row.slice(0, designSize),
      )
    );
    const { inequalities, equalities } = statedConstraints(this.system, design, others);
    const limits = this.#limits.map(({ target, sign }) =>
      moves[target].map((slope) => sign * slope)
    );
    return {
      gradient,
      inequalityJacobian: [...inequalities, ...limits],
      equalityJacobian: equalities,
    };
  }
}
