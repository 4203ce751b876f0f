import { addVectors, dot, scaleVector, subtractVectors } from "../../linalg/mod.ts";
import { OptimizationRun, type Sample } from "../../optimize/mod.ts";
import type { RandomStream } from "../../random/mod.ts";
import type { LocalModel } from "../calibration/local_model.ts";
import { Region } from "../calibration/region.ts";
import { largestViolation } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import { byVariables } from "../filter/examiner.ts";
import { searchByFilter } from "../filter/filter_search.ts";
import type { ModelSource } from "../filter/model_source.ts";
import { type Analysis, pick } from "./analysis.ts";
import type { System } from "./system.ts";

/** A scaled disagreement, as an affine function of the system's point. */
export interface Gap {
  /** Its value at the point for which the copy was optimized. */
  readonly value: number;
  readonly gradient: Float64Array;
  /** If not, it need only be at most zero. */
  readonly isEquality: boolean;
}

/** The part of a value that counts in a penalty. */
export const excess = (value: number, isEquality: boolean): number =>
  isEquality ? value : Math.max(value, 0);

/** How closely a copy is optimized, and at what price it may disagree. */
export interface CopySettings {
  readonly penalty: number;
  /** One for each gap. */
  readonly multipliers: Float64Array;
  /** About how far the points still move, in units of the scales. */
  readonly movement: number;
}

interface CopyDesign extends Design {
  readonly response: Sample<Float64Array>;
}

const STEPS = 5;

/**
 * A discipline with a copy of its design variables. Its gaps are the copy less x, its outputs less
 * their targets, and its constraints if it reads targets: the copy alone may be unable to meet those.
 */
export class DisciplineCopy {
  /** For each gap. */
  readonly isEquality: readonly boolean[];
  readonly #variables: readonly number[];
  /** What each output, and each constraint that is a gap, is divided by. */
  readonly #units: Float64Array;
  readonly #random: RandomStream;
  readonly #corrected: boolean;

  /** `constraintUnits` has the typical change of each of the discipline's constraints. */
  constructor(
    private readonly system: System,
    private readonly analysis: Analysis,
    private readonly models: ModelSource,
    constraintUnits: Float64Array,
  ) {
    const { reads, writes, designSize, name } = analysis;
    this.#corrected = system.options.targetUpdate !== "published" && reads.length > designSize;
    this.#variables = reads.slice(0, designSize);
    const soft = this.#corrected ? analysis.isEquality : [];
    this.#units = Float64Array.of(
      ...pick(system.scale, writes),
      ...constraintUnits.slice(0, soft.length),
    );
    this.isEquality = [...[...this.#variables, ...writes].map(() => true), ...soft];
    this.#random = system.random.split(`copy of ${name}`);
  }

  /** Takes up new scales of the targets, and gives the factor of each gap's multiplier. */
  rescale(): Float64Array {
    const factors = new Float64Array(this.isEquality.length).fill(1);
    pick(this.system.scale, this.analysis.writes).forEach((unit, k) => {
      factors[this.#variables.length + k] = unit / this.#units[k];
      this.#units[k] = unit;
    });
    return factors;
  }

  /** Minimizes the augmented Lagrangian over the copy, from the system's point, and gives the gaps. */
  async optimize(
    point: Float64Array,
    response: Sample<Float64Array>,
    settings: CopySettings,
  ): Promise<Gap[]> {
    const { analysis, models, system: { scale, box, run: { options, constraintTolerance } } } =
      this;
    const [lower, upper] = [box.lower, box.upper].map((bounds) =>
      bounds.map((bound, i) => this.#variables.includes(i) ? bound : point[i])
    );
    const run = new OptimizationRun("idf", point, {
      signal: options.signal,
      maxIterations: STEPS,
      constraintTolerance: constraintTolerance / 10,
    });
    const at = async (copy: Float64Array) => {
      const there = await analysis.at(pick(copy, analysis.reads));
      return there && this.#design(point, copy, there, settings);
    };
    const source: ModelSource<CopyDesign> = {
      ...models,
      isSound: (region, center) => models.isSound(region, center.response),
      improve: (region, center, limit) => models.improve(region, center.response, limit),
      build: async (region, center, withoutCheap) => {
        const model = await models.build(region, center.response, withoutCheap);
        return model && this.#lagrangianModel(point, region, center, model, settings);
      },
    };
    const { movement, penalty } = settings, resolution = Math.min(Math.max(movement, 1e-6), 0.1);
    const task = { run, box: { lower, upper }, scale, random: this.#random, models: source, at };
    const outcome = await searchByFilter(task, this.#design(point, point, response, settings), {
      radius: Math.min(0.5, 30 * resolution),
      resolution,
      threshold: 2e-3 * penalty * movement,
    });
    return await this.#gapsAround(point, outcome.point as CopyDesign, resolution);
  }

  /** The gaps as functions of the system's point. Only the corrected ones follow the targets read. */
  async #gapsAround(point: Float64Array, copy: CopyDesign, radius: number): Promise<Gap[]> {
    const { box, scale, designSize } = this.system, { isEquality } = this;
    const region = new Region(box, copy.x, radius, scale);
    if (this.#corrected) await this.models.improve(region, copy.response);
    const model = this.#corrected ? await this.models.build(region, copy.response) : undefined;
    const slopes = await model?.jacobian(region.origin),
      rows = slopes && byVariables(region, slopes);
    const owned = [...this.#variables, ...this.analysis.writes];
    return Array.from(this.#gaps(point, copy.x, copy.response.output), (value, k) => {
      const output = k - this.#variables.length, row = rows?.[output];
      const gradient = row
        ? scaleVector(row, 1 / this.#units[output]).fill(0, 0, designSize)
        : new Float64Array(point.length);
      if (k < owned.length) gradient[owned[k]] -= 1 / scale[owned[k]];
      return { value, gradient, isEquality: isEquality[k] };
    });
  }

  #gaps(point: Float64Array, copy: Float64Array, output: Float64Array): Float64Array {
    const { writes } = this.analysis, { scale } = this.system;
    return Float64Array.of(
      ...this.#variables.map((i) => (copy[i] - point[i]) / scale[i]),
      ...this.#units.map((unit, k) => (output[k] - (point[writes[k]] ?? 0)) / unit),
    );
  }

  /** The augmented Lagrangian's derivative by each gap. Its value is their squared norm over 2μ. */
  #forces(gaps: Float64Array, { penalty, multipliers }: CopySettings): Float64Array {
    return gaps.map((gap, k) => excess(multipliers[k] + penalty * gap, this.isEquality[k]));
  }

  #design(
    point: Float64Array,
    x: Float64Array,
    response: Sample<Float64Array>,
    settings: CopySettings,
  ): CopyDesign {
    const forces = this.#forces(this.#gaps(point, x, response.output), settings);
    const value = dot(forces, forces) / (2 * settings.penalty);
    const values = response.output.slice(this.#units.length);
    const constraints = { values, isEquality: values.length > 0 ? this.analysis.isEquality : [] };
    const violation = largestViolation(constraints), output = Float64Array.of(value, ...values);
    return { x, value, violation, constraints, output, response };
  }

  #lagrangianModel(
    point: Float64Array,
    region: Region,
    center: CopyDesign,
    model: LocalModel,
    settings: CopySettings,
  ): LocalModel {
    const units = this.#units, variables = this.#variables, { scale } = this.system;
    const forcesAfter = (step: Float64Array, change: Float64Array) => {
      const output = addVectors(center.response.output, change);
      return this.#forces(this.#gaps(point, region.pointAt(step), output), settings);
    };
    const before = this.#forces(this.#gaps(point, center.x, center.response.output), settings);
    return {
      async change(step) {
        const change = await model.change(step), forces = change && forcesAfter(step, change);
        const rise = forces && dot(subtractVectors(forces, before), addVectors(forces, before));
        return change &&
          Float64Array.of(rise! / (2 * settings.penalty), ...change.slice(units.length));
      },
      async jacobian(step) {
        const change = await model.change(step), rows = change && await model.jacobian(step);
        if (!change || !rows) return undefined;
        const forces = forcesAfter(step, change), direct = new Float64Array(point.length);
        variables.forEach((i, k) => direct[i] = forces[k] / scale[i]);
        const gradient = units.reduce(
          (sum, unit, k) => addVectors(sum, rows[k], forces[variables.length + k] / unit),
          region.toStepGradient(direct),
        );
        return [gradient, ...rows.slice(units.length)];
      },
    };
  }
}
