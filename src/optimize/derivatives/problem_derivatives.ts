import { checkChoice, checkPositive, InputError } from "../../core/mod.ts";
import { maxNorm } from "../../linalg/mod.ts";
import type { Evaluator } from "../evaluation/evaluator.ts";
import { JACOBIAN_OF, type JacobianPart, type VectorPart } from "../evaluation/outputs.ts";
import type { Point, ProblemEvaluator } from "../evaluation/problem_evaluator.ts";
import { jacobianReader } from "../evaluation/readers.ts";
import type { OptimizationOptions } from "../options.ts";
import { CENTRAL, differenceJacobian, type DifferenceRule, FORWARD, WIDE } from "./differences.ts";
import { RoundingWatch } from "./rounding.ts";

/** The first derivatives at a point. Jacobians are arrays of rows. */
export interface Derivatives {
  readonly gradient: Float64Array;
  readonly inequalityJacobian: readonly Float64Array[];
  readonly equalityJacobian: readonly Float64Array[];
  /** Present in a least-squares problem, unless it gives only its gradient. */
  readonly residualJacobian?: readonly Float64Array[];
}

/** What derivatives need of a problem. */
type ProblemValues = Pick<
  ProblemEvaluator,
  "definition" | "run" | "box" | "scale" | "constraints" | "at" | "atAll"
>;
type Part = VectorPart | "value";
type Rows = Partial<Record<Part, Float64Array[]>>;

const DERIVATIVE_OF = { ...JACOBIAN_OF, value: "gradient" } as const;
/** A start below this may tell the size of its variable, or may just stand for zero. */
const SMALL = 1e-2;

/** The derivatives of a problem: the user's where they are given and finite, or else differences. */
export class ProblemDerivatives {
  /** The typical size of each variable. The first call of `at` settles it. */
  readonly scale: Float64Array;
  /** What stands for the size of each variable when it is near zero. Settled likewise. */
  readonly leastSize: Float64Array;
  /** Whether the last derivatives took differences. */
  differenced = false;

  readonly #problem: ProblemValues;
  readonly #given: Partial<Record<JacobianPart | "gradient", Evaluator<Float64Array[]>>> = {};
  /** The rule in use, and those to fall back on. */
  #rules: DifferenceRule[];
  readonly #watch: RoundingWatch;
  #first = true;

  constructor(problem: ProblemValues) {
    const { definition, run, box, scale } = problem, read = jacobianReader(scale.length);
    this.#problem = problem;
    this.#rules = differenceRules(run.options);
    this.scale = scale.slice();
    this.leastSize = run.options.scale ? scale.slice() : scale.map(() => 1);
    this.#watch = new RoundingWatch(box, this.leastSize);
    for (const name of Object.values(DERIVATIVE_OF)) {
      const job = definition[name];
      if (!job) continue;
      this.#given[name] = run.evaluator(job, {
        name,
        box,
        read,
        secondary: true,
        keepSamples: false,
      });
    }
  }

  /** The relative length of a step below which the derivatives tell nothing. */
  get resolution(): number {
    const [{ central, step }] = this.#rules;
    return this.differenced ? step ** (central ? 2 : 1) : 1e-14;
  }

  /** Whether the last derivatives took forward differences. */
  get isForward(): boolean {
    return this.differenced && !this.#rules[0].central;
  }

  /** The derivatives at a point; nothing if they cannot be had. */
  async at(point: Point): Promise<Derivatives | undefined> {
    if (!this.#first) return await this.#compute(point);
    const small = this.#guessSmallVariables(point);
    let derivatives = await this.#compute(point);
    if (small.length > 0 && this.#dropWrongGuesses(small, point, derivatives)) {
      derivatives = await this.#compute(point);
    }
    if (derivatives && this.#isDrowned(point, derivatives) && this.refine()) {
      derivatives = await this.#compute(point);
    }
    this.#first = false;
    const { definition, run } = this.#problem,
      given = definition.gradient ?? point.outputs.gradient;
    if (!given && point.value !== 0 && derivatives?.gradient.every((slope) => slope === 0)) {
      run.warn("The objective is flat at the start, which may be a plateau and not a minimum.");
    }
    return derivatives;
  }

  /** The gradient alone. It spares the objective if the gradient is a function of its own. */
  async gradientAt(x: Float64Array): Promise<Float64Array | undefined> {
    if (this.#given.gradient) return (await this.#given.gradient.evaluate(x))?.[0];
    const point = await this.#problem.at(x);
    return point && (await this.at(point))?.gradient;
  }

  /** Turns to the next kind of differences, if any are in use and there is another. */
  refine(): boolean {
    if (!this.differenced || this.#rules.length === 1) return false;
    this.#rules.shift();
    return true;
  }

  /** Goes back to the first kind of differences, for a search from another point. */
  restart(): void {
    if (!this.#watch.rounded) this.#rules = differenceRules(this.#problem.run.options);
  }

  /** Whether the objective is so large beside its slope that forward differences are mostly rounding. */
  #isDrowned({ x, value, residuals }: Point, { gradient }: Derivatives): boolean {
    const effects = gradient.map((slope, i) => slope * Math.max(Math.abs(x[i]), this.leastSize[i]));
    const noise = Number.EPSILON * Math.abs(value) / this.#rules[0].step;
    return this.isForward && !residuals && noise > 1e-4 * maxNorm(effects);
  }

  async #compute(point: Point): Promise<Derivatives | undefined> {
    const { definition } = this.#problem, rows: Rows = {}, missing: Part[] = [];
    const byResiduals = point.residuals &&
      (definition.residualJacobian || point.outputs.residualJacobian ||
        !(definition.gradient || point.outputs.gradient));
    for (
      const part of [byResiduals ? "residuals" : "value", "inequalities", "equalities"] as const
    ) {
      const count = part === "value" ? 1 : point[part]!.length, name = DERIVATIVE_OF[part];
      const { gradient } = point.outputs;
      const own = name === "gradient" ? gradient && [gradient] : point.outputs[name];
      const separate = this.#given[name];
      const found = own ?? (separate ? await separate.evaluate(point.x) : count ? undefined : []);
      if (!found) missing.push(part);
      else if (found.length === count) rows[part] = found;
      else {
        const expected = count > 0 ? `must have ${count}` : `there are no ${part}`;
        const message = `${name} has ${found.length} rows, but ${expected}.`;
        throw new InputError("shape_mismatch", message);
      }
    }
    this.differenced = missing.length > 0;
    if (this.differenced && !await this.#difference(point, missing, rows)) return undefined;
    return {
      gradient: rows.value?.[0] ?? gradientOfSquares(point, rows.residuals!),
      inequalityJacobian: rows.inequalities!,
      equalityJacobian: rows.equalities!,
      residualJacobian: rows.residuals,
    };
  }

  /** Fills in the rows of the missing parts. */
  async #difference(point: Point, parts: readonly Part[], rows: Rows): Promise<boolean> {
    const { box, run } = this.#problem, values = stacked(point, parts);
    const evaluateAll = (points: Float64Array[]) => this.#valuesAt(points, parts);
    const [rule] = this.#rules, watched = this.#rules.includes(WIDE, 1);
    const found = watched
      ? await this.#watch.jacobian(evaluateAll, point.x, values, rule)
      : await differenceJacobian(evaluateAll, point.x, values, {
        ...rule,
        box,
        scale: this.leastSize,
      });
    if (watched && this.#watch.rounded) {
      this.#rules = [WIDE];
      run.warn(
        "The model's outputs seem to be rounded, so differences took a long step. That limits the accuracy.",
      );
    }
    if (!found) return false;
    for (const part of parts) {
      rows[part] = found.splice(0, part === "value" ? 1 : point[part]!.length);
    }
    return true;
  }

  async #valuesAt(
    points: Float64Array[],
    parts: readonly Part[],
  ): Promise<(ArrayLike<number> | undefined)[]> {
    const separate: Partial<Record<Part, Evaluator<Float64Array>>> = this.#problem.constraints;
    if (!parts.every((part) => separate[part])) {
      return (await this.#problem.atAll(points)).map((point) => point && stacked(point, parts));
    }
    const first = await separate[parts[0]]!.evaluateAll(points);
    if (parts.length === 1) return first;
    const second = await separate[parts[1]]!.evaluateAll(points);
    return first.map((values, k) => values && second[k] && [...values, ...second[k]]);
  }

  /** Takes a small start or a small box for the size of its variable, and says which those are. */
  #guessSmallVariables({ x }: Point): number[] {
    const { box: { lower, upper }, run } = this.#problem, small: number[] = [];
    if (run.options.scale) return small;
    for (let i = 0; i < x.length; i++) {
      const reach = Math.max(Math.abs(lower[i]), Math.abs(upper[i]));
      const size = reach < SMALL ? reach : Math.abs(x[i]);
      if (size === 0 || size >= SMALL) continue;
      this.scale[i] = this.leastSize[i] = size;
      small.push(i);
    }
    return small;
  }

  /** A variable is truly small only if a change of its own size matters to the objective. */
  #dropWrongGuesses(small: number[], point: Point, derivatives?: Derivatives): boolean {
    const effects = this.scale.map((size, i) => Math.abs(derivatives?.gradient[i] ?? 0) * size);
    const largest = effects.reduce((a, b) => Math.max(a, b), Math.abs(point.value));
    const wrong = small.filter((i) => !(effects[i] > 1e-3 * largest));
    for (const i of wrong) this.scale[i] = this.leastSize[i] = 1;
    return wrong.length > 0;
  }
}

/** The rule that the options ask for, followed by those to fall back on. */
export function differenceRules(
  { differences, differenceStep }: Pick<OptimizationOptions, "differences" | "differenceStep">,
): DifferenceRule[] {
  if (differences !== undefined) checkChoice("differences", differences, ["forward", "central"]);
  if (differenceStep !== undefined) checkPositive("differenceStep", differenceStep);
  return (differenceStep === undefined ? [FORWARD, CENTRAL, WIDE] : [FORWARD, CENTRAL])
    .filter(({ central }) => !differences || central === (differences === "central"))
    .map((rule) => differenceStep === undefined ? rule : { ...rule, step: differenceStep });
}

function stacked(point: Point, parts: readonly Part[]): number[] {
  const values: number[] = [];
  for (const part of parts) {
    if (part === "value") values.push(point.value);
    else for (const value of point[part]!) values.push(value);
  }
  return values;
}

function gradientOfSquares({ x, residuals }: Point, rows: readonly Float64Array[]): Float64Array {
  const gradient = new Float64Array(x.length);
  rows.forEach((row, k) => {
    for (let i = 0; i < row.length; i++) gradient[i] += 2 * residuals![k] * row[i];
  });
  return gradient;
}
