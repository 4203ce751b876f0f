// Parallel individual-discipline-feasible design, by alternating directions (March, 2012).
import { addVectors, dot, scaleVector, subtractVectors } from "../../linalg/mod.ts";
import { NO_DERIVATIVES, type Outcome } from "../../optimize/mod.ts";
import { exactModel, type LocalModel } from "../calibration/local_model.ts";
import { Region } from "../calibration/region.ts";
import { byVariables, Examiner } from "../filter/examiner.ts";
import { FIRST_RADIUS } from "../filter/filter_search.ts";
import { elasticStep } from "../gradient_based/elastic_step.ts";
import { startSearch } from "./all_at_once.ts";
import { together } from "./analysis.ts";
import { DisciplineCopy, excess, type Gap } from "./idf_copy.ts";
import { Pace } from "./idf_pace.ts";
import type { System, SystemDesign } from "./system.ts";
import type { SystemModels } from "./system_models.ts";

const MOST_ITERATIONS = 1000;
/** The longest step of the system's point, and the radius in which an optimum is confirmed. */
const LONGEST_STEP = 0.25, RESOLUTION = 1e-5;
/** After a failed evaluation, the shares of the step that are tried. */
const RETRIES = [0.999, 0.99, 0.9, 0.7, 0.5, 0.3, 0.1, 0.03, 0.01, 0];

const BIASED = "The disciplines agree, but the design is not optimal. " +
  "The published update ignores how they respond to the targets.";

/** Lets each discipline optimize its own copy of x, and then moves x and the targets towards them. */
export async function solveByIdf(system: System): Promise<Outcome> {
  const begun = await startSearch(system);
  if (!begun) return { status: "failed" };
  const { start, models } = begun;
  const rows = await gradientsAt(system, models, start, system.options.radius ?? FIRST_RADIUS);
  if (!rows) return NO_DERIVATIVES;
  return await new Coordinator(system, models, new Examiner(system, start, rows), start).solve();
}

async function gradientsAt(
  { box, scale }: System,
  models: SystemModels,
  design: SystemDesign,
  radius: number,
): Promise<Float64Array[] | undefined> {
  const region = new Region(box, design.x, radius, scale);
  await models.improve(region, design);
  const rows = await (await models.build(region, design))?.jacobian(region.origin);
  return rows && byVariables(region, rows);
}

class Coordinator {
  readonly #copies: readonly DisciplineCopy[];
  /** The number of the system's own constraints. */
  readonly #ownCount: number;
  /** For the gaps of all copies, in turn. */
  #multipliers: Float64Array;
  readonly #pace: Pace;

  constructor(
    private readonly system: System,
    private readonly models: SystemModels,
    private readonly examiner: Examiner,
    private design: SystemDesign,
  ) {
    const counts = system.analyses.map(({ isEquality }) => isEquality.length);
    let offset = this.#ownCount = counts.reduce(
      (left, count) => left - count,
      design.constraints.values.length - system.targets.length,
    );
    this.#copies = system.analyses.map((analysis, d) => {
      const units = examiner.units.slice(offset, offset += counts[d]);
      return new DisciplineCopy(system, analysis, models.sources[d], units);
    });
    this.#multipliers = new Float64Array(
      this.#copies.flatMap(({ isEquality }) => isEquality).length,
    );
    this.#pace = new Pace(system.options.penalty);
  }

  async solve(): Promise<Outcome> {
    const { run, scale } = this.system, { maxIterations = MOST_ITERATIONS } = run.options;
    while (run.iterations < maxIterations) {
      const from = this.design.x, gaps = await this.#optimizeCopies();
      const to = await this.#coordinate(gaps);
      if (!to) return { status: "stalled", point: this.design };
      const step = subtractVectors(to, from), forces = this.#forces(gaps, step);
      const state = this.#pace.next(
        Float64Array.of(...to, ...forces),
        step.map((entry, i) => entry / scale[i]),
        scaleVector(subtractVectors(forces, this.#multipliers), 1 / this.#pace.penalty),
        scale,
      );
      this.#multipliers = state.slice(to.length);
      await this.#moveTo(state.slice(0, to.length));
      await run.record(this.design);
      if (run.iterations % 3 === 0) await this.#rescale();
      const outcome = await this.#verdict();
      if (outcome) return { point: this.design, ...outcome };
    }
    return { status: "max_iterations", point: this.design };
  }

  async #optimizeCopies(): Promise<Gap[]> {
    const { x, responses } = this.design;
    let offset = 0;
    const gaps = await together(this.#copies.map((copy, d) => {
      const multipliers = this.#multipliers.slice(offset, offset += copy.isEquality.length);
      const settings = { multipliers, penalty: this.#pace.penalty, movement: this.#pace.movement };
      return copy.optimize(x, responses[d], settings);
    }));
    return gaps.flat();
  }

  /** The multipliers that the gaps would have after a step of the system's point. */
  #forces(gaps: readonly Gap[], step: Float64Array): Float64Array {
    return Float64Array.from(
      gaps,
      ({ value, gradient, isEquality }, k) =>
        excess(
          this.#multipliers[k] + this.#pace.penalty * (value + dot(gradient, step)),
          isEquality,
        ),
    );
  }

  /** The point that minimizes the augmented Lagrangian. No discipline is called. */
  async #coordinate(gaps: readonly Gap[]): Promise<Float64Array | undefined> {
    const { box, scale, functions, options: { signal } } = this.system, count = this.#ownCount;
    const { x, output, constraints: { values, isEquality } } = this.design;
    functions.forget();
    const region = new Region(
      box,
      x,
      Math.min(LONGEST_STEP, 1e3 * this.#pace.movement + 1e-6),
      scale,
    );
    if (region.size === 0) return x;
    const own = exactModel(region, functions, output.slice(0, count + 1));
    const solution = await elasticStep({
      region,
      model: this.#augmented(region, own, gaps),
      constraints: { values: values.slice(0, count), isEquality: isEquality.slice(0, count) },
      units: this.examiner.units.slice(0, count),
      signal,
    });
    return solution && region.pointAt(solution.step);
  }

  /** The system's model, with the augmented Lagrangian as its first output. */
  #augmented(region: Region, model: LocalModel, gaps: readonly Gap[]): LocalModel {
    const weight = 1 / this.examiner.objectiveUnit, penalty = this.#pace.penalty;
    const rows = gaps.map(({ gradient }) => region.toStepGradient(gradient));
    const forces = (step: Float64Array) =>
      this.#forces(gaps, subtractVectors(region.pointAt(step), region.center));
    const before = forces(region.origin);
    return {
      async change(step) {
        const change = await model.change(step), after = forces(step);
        const rise = dot(subtractVectors(after, before), addVectors(after, before)) / (2 * penalty);
        return change?.with(0, weight * change[0] + rise);
      },
      async jacobian(step) {
        const own = await model.jacobian(step);
        return own?.with(
          0,
          forces(step).reduce(
            (sum, force, k) => addVectors(sum, rows[k], force),
            scaleVector(own[0], weight),
          ),
        );
      },
    };
  }

  async #moveTo(point: Float64Array): Promise<void> {
    const { x } = this.design, step = subtractVectors(point, x);
    let next = await this.system.at(point);
    for (const share of RETRIES) next ??= await this.system.at(addVectors(x, step, share));
    this.design = next ?? this.design;
  }

  /** Renews the scales of the targets, if one is off by a factor of two and the end is not near. */
  async #rescale(): Promise<void> {
    const { scale, options } = this.system, before = scale.slice(), { movement } = this.#pace;
    if (movement < 1e-3 || options.penalty !== undefined) return;
    await this.models.scaleTargets(this.design, Math.min(movement, FIRST_RADIUS));
    if (scale.every((size, i) => size < 2 * before[i] && 2 * size > before[i])) {
      return scale.set(before);
    }
    const factors = this.#copies.flatMap((copy) => [...copy.rescale()]);
    this.#multipliers = this.#multipliers.map((multiplier, k) => multiplier * factors[k]);
    this.#pace.forget();
  }

  /** Short steps alone prove nothing, so success takes a small residual of the KKT conditions. */
  async #verdict(): Promise<Outcome | undefined> {
    const { system, design, examiner: { test } } = this, { run } = system;
    if (run.isUnbounded(design)) return { status: "unbounded" };
    const settled = this.#pace.movement * Math.max(this.#pace.penalty, 1) <= test.tolerance;
    const frozen = this.#pace.movement <= 1e-5 * test.tolerance || this.#pace.isSpent;
    if (!frozen && !(settled && design.violation <= run.constraintTolerance / 3)) return undefined;
    const rows = await gradientsAt(system, this.models, design, RESOLUTION);
    const report = rows && this.examiner.report(design, rows);
    if (report && test.passesAtStall(design.value, report.optimality)) {
      return { status: "converged", ...report };
    }
    if (report && system.options.targetUpdate === "published") {
      return { status: "stalled", message: BIASED, ...report };
    }
    return frozen ? { status: "stalled", ...report } : undefined;
  }
}
