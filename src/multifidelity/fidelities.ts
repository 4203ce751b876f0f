import { checkPositive, InputError } from "../core/mod.ts";
import { checkedVector } from "../linalg/mod.ts";
import {
  type Box,
  boxOf,
  type Evaluator,
  fatal,
  type Iterate,
  OptimizationRun,
  type Outcome,
  type Outputs,
  outputsReader,
  pointsAround,
  projectOnto,
  type Sample,
} from "../optimize/mod.ts";
import { type RandomStream, randomStream } from "../random/mod.ts";
import type { SampledFunction } from "./calibration/affine_points.ts";
import { CheapModel } from "./calibration/cheap_model.ts";
import { exactModel, type LocalModel, stackModels } from "./calibration/local_model.ts";
import type { Region } from "./calibration/region.ts";
import { CheapConstraints, type ConstraintValues, largestViolation } from "./constraints.ts";
import { type LowSpace, lowSpaceOf } from "./mapping/low_space.ts";
import type { MultifidelityOptions, MultifidelityProblem } from "./problem.ts";

/** A point at which `high` and every constraint are known. */
export interface Design extends Iterate, Sample<Float64Array> {
  /** What `high` gave: the value, then any inequalities, then any equalities. */
  readonly output: Float64Array;
  /** The costly constraints, then the cheap ones. */
  readonly constraints: ConstraintValues;
}

const NONE = new Float64Array(0);

/** The models of a checked problem. Every design that it evaluates competes for the run's best. */
export class Fidelities implements SampledFunction {
  readonly run: OptimizationRun;
  readonly box: Box;
  /** The start, inside the box. */
  readonly x0: Float64Array;
  /** The user's typical size of each variable, if there is one. */
  readonly scale: Float64Array | undefined;
  readonly random: RandomStream;
  readonly high: Evaluator<Outputs>;
  readonly lows: readonly Evaluator<Outputs>[];
  /** The variables of `lows`, if they have their own. */
  readonly lowSpace: LowSpace | undefined;
  readonly cheapConstraints: CheapConstraints;
  readonly samples: Design[] = [];

  readonly #designs = new WeakMap<Outputs, Design>();
  #shape: Outputs | undefined;
  #start: Design | undefined;

  constructor(
    method: string,
    readonly problem: MultifidelityProblem,
    readonly options: MultifidelityOptions,
  ) {
    const given = checkedVector("x0", problem.x0), size = given.length;
    if (size === 0) throw new InputError("invalid_argument", "x0 must have at least one entry.");
    const box = this.box = boxOf(problem.bounds, size), x0 = this.x0 = projectOnto(box, given);
    const run = this.run = new OptimizationRun(method, x0, options);
    if (x0.some((entry, i) => entry !== given[i])) run.warn("x0 was moved into the bounds.");
    this.scale = options.scale === undefined
      ? undefined
      : checkedVector("scale", options.scale, size).map((s, i) => checkPositive(`scale[${i}]`, s));
    this.random = randomStream(options.seed).split("calibration");
    const shared = { box, keepSamples: false };
    this.high = run.evaluator(problem.high, { ...shared, name: "high", read: outputsReader(size) });
    const cheap = { ...shared, secondary: true, maxEvaluations: Infinity, journal: undefined };
    const listed = Array.isArray(problem.low);
    this.lowSpace = problem.lowVariables && lowSpaceOf(problem.lowVariables, x0);
    const lowBox = this.lowSpace?.box ?? box;
    this.lows = [problem.low ?? []].flat().map((low, j) =>
      run.evaluator(low, {
        ...cheap,
        name: listed ? `low[${j}]` : "low",
        box: lowBox,
        read: outputsReader(lowBox.lower.length),
      })
    );
    this.cheapConstraints = new CheapConstraints(problem, run, cheap);
  }

  /** The cheap models, with outputs like those of `high`, which must have been evaluated. */
  cheapModels(scale: Float64Array): CheapModel[] {
    return this.lows.map((low) => {
      const evaluateAll = async (points: readonly Float64Array[]) =>
        (await low.evaluateAll(points)).map((outputs) =>
          outputs && this.#flatten(outputs, low.name)
        );
      return new CheapModel({ evaluateAll }, low.box, scale);
    });
  }

  /** Empties the caches of the cheap functions, which a region's subproblem fills by the thousand. */
  forgetCheapValues(): void {
    for (const low of this.lows) low.forget();
    this.cheapConstraints.forget();
  }

  /** A model of `high` in a region, with the cheap constraints as further outputs. */
  withCheapConstraints(model: LocalModel, region: Region, center: Design): LocalModel {
    const { cheapConstraints } = this;
    if (cheapConstraints.isEmpty) return model;
    const atCenter = center.constraints.values.subarray(center.output.length - 1);
    return stackModels(model, exactModel(region, cheapConstraints, atCenter));
  }

  has(x: Float64Array): boolean {
    return this.high.has(x);
  }

  /** The design at x; nothing if a function fails there, or a hard constraint forbids it. */
  async at(x: Float64Array): Promise<Design | undefined> {
    return (await this.evaluateAll([x]))[0];
  }

  /** The designs at independent points. */
  async evaluateAll(given: readonly Float64Array[]): Promise<(Design | undefined)[]> {
    const points = given.map((x) => projectOnto(this.box, x));
    const cheap = (await this.cheapConstraints.valuesAt(points)).map((values) =>
      values && this.problem.hardConstraints && largestViolation(values) > 0 ? undefined : values
    );
    const designs = () => points.map((x, k) => cheap[k] && this.#keep(x, cheap[k]));
    // What was paid for before the run ended may still be its best point.
    await this.high.evaluateAll(points.filter((_, k) => cheap[k])).finally(designs);
    return designs();
  }

  /** Evaluates x0, or else a point near it that does not fail, and records that as the start, once. */
  async start(
    scale: Float64Array,
    place: (x: Float64Array) => Promise<Float64Array> = (x) => Promise.resolve(x),
  ): Promise<Design | undefined> {
    const { x0 } = this;
    if (this.#start) return this.#start;
    for (const candidate of [x0, ...pointsAround(x0, this.box, scale, this.options)]) {
      const design = await this.at(await place(candidate));
      if (!design) continue;
      if (candidate !== x0) this.run.warn("The start failed, so a point near it took its place.");
      await this.run.record(design);
      return this.#start = design;
    }
    return undefined;
  }

  /** Throws if there are constraints, which only an evaluation can tell in full. */
  refuseConstraints({ constraints }: Design): void {
    if (constraints.values.length === 0) return;
    throw new InputError(
      "unsupported",
      `The method ${this.run.method} takes no constraints but bounds.`,
    );
  }

  /** The end of a run that found no start. */
  withoutStart(): Outcome {
    const barred = this.problem.hardConstraints && this.high.count === 0;
    const message = barred ? "No point was found that meets the hard constraints." : undefined;
    return { status: "failed", message };
  }

  #keep(x: Float64Array, cheap: ConstraintValues): Design | undefined {
    const outputs = this.high.peek(x);
    if (!outputs || this.#designs.has(outputs)) return outputs && this.#designs.get(outputs);
    this.#shape ??= outputs;
    const output = this.#flatten(outputs, "high"), costly = output.subarray(1);
    const inequalities = outputs.inequalities?.length ?? 0;
    const constraints = {
      values: Float64Array.of(...costly, ...cheap.values),
      isEquality: [...Array.from(costly, (_, k) => k >= inequalities), ...cheap.isEquality],
    };
    const design = {
      x,
      value: output[0],
      violation: largestViolation(constraints),
      output,
      constraints,
    };
    this.#designs.set(outputs, design);
    this.samples.push(design);
    this.run.consider(design);
    return design;
  }

  /** A constraint that a cheap model leaves out counts as constant. */
  #flatten(outputs: Outputs, name: string): Float64Array {
    const flat = [outputs.value];
    if (flat[0] === undefined) {
      throw fatal(new InputError("invalid_argument", `${name} must give a value.`));
    }
    for (const part of ["inequalities", "equalities"] as const) {
      const { length } = this.#shape?.[part] ?? NONE,
        values = outputs[part] ?? new Float64Array(length);
      if (values.length !== length) {
        const message = `${name} gave ${values.length} ${part}, but high gave ${length}.`;
        throw fatal(new InputError("shape_mismatch", message));
      }
      if (length > 0) flat.push(...values);
    }
    return Float64Array.from(flat as number[]);
  }
}
