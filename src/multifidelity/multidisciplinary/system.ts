import { checkPositive, InputError, localExecutor } from "../../core/mod.ts";
import { checkedVector } from "../../linalg/mod.ts";
import { type Box, boxOf, OptimizationRun, projectOnto, type Sample } from "../../optimize/mod.ts";
import { type RandomStream, randomStream } from "../../random/mod.ts";
import { guessScale } from "../adaptive/geometry.ts";
import { largestViolation } from "../constraints.ts";
import type { Design } from "../fidelities.ts";
import { Analysis, pick, together } from "./analysis.ts";
import { checkParts, checkWiring } from "./check_problem.ts";
import type { MultidisciplinaryOptions, MultidisciplinaryProblem } from "./problem.ts";
import { SystemFunctions } from "./system_functions.ts";

/**
 * A point at which every discipline has run. Its constraints are the system's, each discipline's,
 * and then for each target the discipline's answer less the target.
 */
export interface SystemDesign extends Design {
  /** The point with the answers in place of the entries that are not targets. */
  readonly filled: Float64Array;
  /** For each discipline. */
  readonly responses: readonly Sample<Float64Array>[];
}

/**
 * A checked problem. Its points hold x and then y. An entry of y is a target, which the search
 * varies, if a discipline reads it or it has bounds. Any other is just its discipline's answer,
 * and is held at zero in the points.
 */
export class System {
  readonly run: OptimizationRun;
  readonly designSize: number;
  readonly analyses: readonly Analysis[];
  readonly functions: SystemFunctions;
  /** Indices in a point. */
  readonly targets: readonly number[];
  /** The bounds of the points. */
  readonly box: Box;
  readonly guess: Float64Array;
  /** The typical size of each entry of a point. */
  readonly scale: Float64Array;
  readonly random: RandomStream;

  /** What a gap in each coupling variable is relative to, if the variable itself is smaller. */
  readonly #floors: Float64Array;

  /** A system of cheap models has the run of the costly one as its `host`, which counts its calls. */
  constructor(
    method: string,
    readonly problem: MultidisciplinaryProblem,
    readonly options: MultidisciplinaryOptions,
    readonly host?: OptimizationRun,
  ) {
    checkParts(problem);
    const x0 = checkedVector("x0", problem.x0), designSize = this.designSize = x0.length;
    if (designSize === 0) {
      throw new InputError("invalid_argument", "x0 must have at least one entry.");
    }
    const count = checkWiring(problem, designSize), design = boxOf(problem.bounds, designSize);
    const y0 = checkedVector("y0", problem.y0 ?? new Float64Array(count), count);
    const coupling = couplingBox(problem, count),
      whole = {
        lower: Float64Array.of(...design.lower, ...coupling.lower),
        upper: Float64Array.of(...design.upper, ...coupling.upper),
      };
    const start = projectOnto(whole, [...x0, ...y0]);
    // Without an executor the disciplines must take turns, although they are all started at once.
    const { executor = localExecutor() } = options;
    const run = this.run = new OptimizationRun(method, start, { ...options, executor });
    if (x0.some((entry, i) => entry !== start[i])) run.warn("x0 was moved into the bounds.");
    this.analyses = Object.entries(problem.disciplines).map(([name, discipline]) =>
      new Analysis(name, discipline, { run: host ?? run, box: whole, designSize, cheap: !!host })
    );
    const read = new Set(this.analyses.flatMap(({ reads }) => reads));
    const varies = (i: number) =>
      i < designSize || method === "idf" || read.has(i) ||
      Number.isFinite(whole.lower[i]) || Number.isFinite(whole.upper[i]);
    const [lower, upper] = [whole.lower, whole.upper].map((bounds) =>
      bounds.map((bound, i) => varies(i) ? bound : 0)
    );
    this.targets = [...start.keys()].slice(designSize).filter(varies);
    this.box = { lower, upper };
    this.guess = projectOnto(this.box, start);
    this.scale = Float64Array.of(
      ...positive("scale", options.scale, designSize) ??
        guessScale(design, start.subarray(0, designSize)),
      ...positive("couplingScale", options.couplingScale, count) ??
        y0.map((entry) => Math.abs(entry) || 1),
    );
    this.#floors = this.scale.slice();
    this.functions = new SystemFunctions(problem, run, whole, this.scale);
    this.random = randomStream(options.seed).split("system");
  }

  /** The design at a point; nothing if a function fails there. */
  async at(given: Float64Array): Promise<SystemDesign | undefined> {
    const x = projectOnto(this.box, given), { analyses, targets } = this;
    const responses = await together(analyses.map((each) => each.at(pick(x, each.reads))));
    if (!responses.every((response) => response !== undefined)) return undefined;
    const answers = this.answers(x), filled = this.fill(x, answers);
    const own = await this.functions.at(filled);
    if (!own) return undefined;
    const local = analyses.flatMap((
      { writes },
      d,
    ) => [...responses[d].output.slice(writes.length)]);
    const isEquality = [...own.isEquality, ...analyses.flatMap((each) => each.isEquality)];
    const stated = { values: Float64Array.of(...own.values, ...local), isEquality };
    const gaps = targets.map((i) => answers[i] - x[i]);
    const violation = targets.reduce(
      (largest, i) => Math.max(largest, this.relativeGap(i, answers[i], x[i])),
      largestViolation(stated),
    );
    const constraints = {
      values: Float64Array.of(...stated.values, ...gaps),
      isEquality: [...isEquality, ...gaps.map(() => true)],
    };
    const { value } = own, output = Float64Array.of(value, ...constraints.values);
    const design = { x, value, violation, constraints, output, filled, responses };
    this.run.consider(design);
    return design;
  }

  /** The point with y as the disciplines gave it there, or NaN for those that have not. */
  answers(point: Float64Array): Float64Array {
    const answers = point.slice();
    for (const analysis of this.analyses) {
      const response = analysis.peek(pick(point, analysis.reads));
      analysis.writes.forEach((i, k) => answers[i] = response?.output[k] ?? NaN);
    }
    return answers;
  }

  /** The point with answers in place of the entries of y that are not targets. */
  fill(point: Float64Array, answers = this.answers(point)): Float64Array {
    const filled = answers.slice();
    filled.set(point.subarray(0, this.designSize));
    for (const i of this.targets) filled[i] = point[i];
    return filled;
  }

  /** The gap between two values of entry i, relative to their size. */
  relativeGap(i: number, a: number, b: number): number {
    return Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b), this.#floors[i]);
  }

  /** Takes the scales of y from those answers that are not zero. */
  learnSizes(answers: Float64Array): void {
    for (const { writes } of this.analyses) {
      const rounding = 1e-13 * writes.reduce((most, i) => Math.max(most, Math.abs(answers[i])), 0);
      for (const i of writes) {
        if (Math.abs(answers[i]) > rounding) this.scale[i] = Math.abs(answers[i]);
        this.#floors[i] = Math.min(this.scale[i], 1);
      }
    }
  }

  /** Lets the scale of a target cover what a unit step of its discipline's inputs does to it. */
  learnReach(i: number, reach: number): void {
    if (this.options.couplingScale) return;
    this.scale[i] = Math.max(reach, this.scale[i] / 2, this.#floors[i] / 10);
    this.#floors[i] = Math.max(this.#floors[i], Math.min(1e-3 * reach, 1));
  }
}

function positive(
  name: string,
  given: ArrayLike<number> | undefined,
  length: number,
): Float64Array | undefined {
  return given &&
    checkedVector(name, given, length).map((s, i) => checkPositive(`${name}[${i}]`, s));
}

function couplingBox({ couplingBounds }: MultidisciplinaryProblem, length: number): Box {
  try {
    return boxOf(couplingBounds, length);
  } catch (error) {
    const { code, message } = error as InputError;
    throw new InputError(code, `In couplingBounds: ${message}`);
  }
}
