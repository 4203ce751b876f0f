import {
  type Box,
  differenceJacobian,
  type DifferenceRule,
  differenceRules,
  type Evaluator,
  fatal,
  type OptimizationRun,
  RoundingWatch,
  type Sample,
  WIDE,
} from "../../optimize/mod.ts";
import type { SampledFunction } from "../calibration/affine_points.ts";
import type { CheapFunction } from "../calibration/local_model.ts";
import { type Answer, answerReader, flatJacobian, flatValues } from "./answers.ts";
import type { Discipline, DisciplineModel } from "./problem.ts";

/** The settings of an evaluator of a cheap function. */
export const CHEAP = { secondary: true, maxEvaluations: Infinity, journal: undefined } as const;

export const pick = (v: Float64Array, indices: readonly number[]): Float64Array =>
  Float64Array.from(indices, (i) => v[i]);

/** What a discipline must know of its system. */
export interface AnalysisSettings {
  /** Counts its calls. */
  readonly run: OptimizationRun;
  /** The bounds of the system's point. */
  readonly box: Box;
  readonly designSize: number;
  /** Whether its `high` is in truth a cheap model. */
  readonly cheap: boolean;
}

/** A discipline as a vector function of its own point: the x that it reads, and then the y. */
export class Analysis implements SampledFunction {
  /** Where its point's entries lie in the system's point, which is all of x and then all of y. */
  readonly reads: readonly number[];
  /** Likewise for its outputs. */
  readonly writes: readonly number[];
  /** How many of the entries that it reads are design variables. */
  readonly designSize: number;
  readonly box: Box;
  readonly samples: Sample<Float64Array>[] = [];
  /** Its first answer, which tells how many constraints it has. */
  shape: Answer | undefined;

  readonly #high: Evaluator<Answer>;
  readonly #lows: Evaluator<Answer>[];
  readonly #sampleOf = new WeakMap<Answer, Sample<Float64Array>>();
  readonly #run: OptimizationRun;
  #rules: DifferenceRule[];
  #watch: RoundingWatch | undefined;
  #differenced = false;

  constructor(readonly name: string, discipline: Discipline, system: AnalysisSettings) {
    const { run, box, designSize } = system, { inputs = [], outputs, high, low = [] } = discipline;
    const { variables = Array.from({ length: designSize }, (_, i) => i) } = discipline;
    const reads = this.reads = [...variables, ...inputs.map((j) => designSize + j)];
    const split = this.designSize = variables.length;
    this.writes = outputs.map((j) => designSize + j);
    this.box = { lower: pick(box.lower, reads), upper: pick(box.upper, reads) };
    this.#run = run;
    this.#rules = differenceRules(run.options);
    const evaluator = (job: DisciplineModel, name: string, cheap?: typeof CHEAP) =>
      run.evaluator(job, {
        ...cheap,
        name,
        box: this.box,
        read: answerReader(reads.length, outputs.length),
        argumentsAt: (point) => [point.slice(0, split), point.slice(split)],
        keepSamples: false,
      });
    this.#high = system.cheap ? evaluator(high, `${name}.low`, CHEAP) : evaluator(high, name);
    this.#lows = [low].flat().map((job, j) =>
      evaluator(job, `${name}.low${Array.isArray(low) ? `[${j}]` : ""}`, CHEAP)
    );
  }

  /** For each of its constraints. */
  get isEquality(): boolean[] {
    const { inequalities, equalities } = this.shape!;
    return [...Array.from(inequalities, () => false), ...Array.from(equalities, () => true)];
  }

  /** Its cheap models, with values like its own. */
  get cheapFunctions(): Required<CheapFunction>[] {
    return this.#lows.map((low) => ({
      evaluateAll: async (points) =>
        (await low.evaluateAll(points)).map((answer) => answer && this.#flatten(answer, low.name)),
      jacobian: (point) => Promise.resolve(this.#givenBy(low, point)),
    }));
  }

  /** Whether its first answer came with all its gradients. */
  get givesJacobian(): boolean {
    return Boolean(this.shape && flatJacobian(this.shape, this.shape, 0));
  }

  /** Drops every answer, for a cheap model that would otherwise pile them up. */
  forget(): void {
    this.#high.forget();
    this.samples.length = 0;
  }

  forgetCheapValues(): void {
    for (const low of this.#lows) low.forget();
  }

  has(point: Float64Array): boolean {
    return this.#high.has(point);
  }

  /** Its outputs and then its constraints, at points inside its bounds. */
  async evaluateAll(
    points: readonly Float64Array[],
  ): Promise<(Sample<Float64Array> | undefined)[]> {
    await this.#high.evaluateAll(points);
    return points.map((point) => this.peek(point));
  }

  async at(point: Float64Array): Promise<Sample<Float64Array> | undefined> {
    return (await this.evaluateAll([point]))[0];
  }

  /** What is known at a point, without a call. */
  peek(point: Float64Array): Sample<Float64Array> | undefined {
    const answer = this.#high.peek(point);
    if (!answer || this.#sampleOf.has(answer)) return answer && this.#sampleOf.get(answer);
    this.shape ??= answer;
    const sample = { x: point, output: this.#flatten(answer, this.name) };
    this.#sampleOf.set(answer, sample);
    this.samples.push(sample);
    return sample;
  }

  /** The gradients that came with a sample, if any did. */
  givenJacobian({ x }: Sample<unknown>): Float64Array[] | undefined {
    return this.#givenBy(this.#high, x);
  }

  /** Those, or else differences. `scale` is the size of each entry of the point. */
  async jacobian(
    sample: Sample<Float64Array>,
    scale: Float64Array,
  ): Promise<Float64Array[] | undefined> {
    const given = this.givenJacobian(sample);
    if (given) return given;
    this.#differenced = true;
    const values = async (points: Float64Array[]) =>
      (await this.evaluateAll(points)).map((each) => each?.output);
    const sizes = scale.map((size) => size / 10), { box } = this, [rule] = this.#rules;
    if (!this.#rules.includes(WIDE, 1)) {
      return await differenceJacobian(values, sample.x, sample.output, {
        ...rule,
        box,
        scale: sizes,
      });
    }
    const watch = this.#watch ??= new RoundingWatch(box, sizes);
    const rows = await watch.jacobian(values, sample.x, [...sample.output], rule);
    if (watch.rounded) {
      this.#rules = [WIDE];
      this.#run.warn(`The outputs of ${this.name} seem to be rounded, which limits the accuracy.`);
    }
    return rows;
  }

  /** Turns to the next kind of differences, if any are in use and there is another. */
  refineDifferences(): boolean {
    return this.#differenced && this.#rules.length > 1 && this.#rules.shift() !== undefined;
  }

  #givenBy(evaluator: Evaluator<Answer>, point: Float64Array): Float64Array[] | undefined {
    const answer = evaluator.peek(point);
    return answer && flatJacobian(answer, this.shape!, point.length);
  }

  #flatten(answer: Answer, name: string): Float64Array {
    try {
      return flatValues(answer, this.shape!, name);
    } catch (error) {
      throw fatal(error);
    }
  }
}

/**
 * Runs one task for each discipline, all at once. Each runs to its end even if another throws, so
 * that the calls made do not depend on their timing.
 */
export async function together<T>(tasks: readonly Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(tasks)).map((settled) => {
    if (settled.status === "rejected") throw settled.reason;
    return settled.value;
  });
}
