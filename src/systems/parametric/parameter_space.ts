import { type Bounds, checkChoice, checkInteger, checkNumber, InputError } from "../../core/mod.ts";
import { latinHypercube, randomStream, type SeedOptions } from "../../random/mod.ts";
import { NAME } from "./expression_parser.ts";

/** A named and bounded parameter. */
export interface Parameter {
  /** A letter or an underscore, then letters, digits and underscores. */
  readonly name: string;
  /** The least value. */
  readonly lower: number;
  /** The greatest value. */
  readonly upper: number;
  /** How samples are spread. `"log"` needs a positive range. Default: `"linear"`. */
  readonly scale?: "linear" | "log";
}

/** A value for each parameter: by name, or as an array in the parameters' order. */
export type ParameterValues = Readonly<Record<string, number>> | ArrayLike<number>;

/** How strictly values are checked. */
export interface RangeOptions {
  /** Accepts values outside the range, where nothing is promised of a reduced model. */
  readonly extrapolate?: boolean;
}

// A bound that went through a logarithm and back is off by this much.
const ROUNDING = 1e-14;

function checkedParameter(given: Parameter): Required<Parameter> {
  const { name, lower, upper, scale = "linear" } = given ?? {};
  if (typeof name !== "string" || !NAME.test(name)) {
    throw new InputError(
      "invalid_argument",
      `A parameter's name is a letter, then letters, digits and _, not ${JSON.stringify(name)}.`,
    );
  }
  checkNumber(`The lower bound of ${name}`, lower);
  checkNumber(`The upper bound of ${name}`, upper);
  checkChoice(`The scale of ${name}`, scale, ["linear", "log"]);
  const range = `The parameter ${name} goes from ${lower} to ${upper}`;
  if (lower >= upper) throw new InputError("invalid_argument", `${range}, but must ascend.`);
  if (scale === "log" && lower <= 0) {
    throw new InputError("invalid_argument", `${range}, but a log scale needs positive values.`);
  }
  return { name, lower, upper, scale };
}

/** The box of a model's parameters. A point is a `Float64Array` of values in their order. */
export class ParameterSpace {
  /** The parameters. */
  readonly parameters: readonly Required<Parameter>[];
  /** Their names. */
  readonly names: readonly string[];

  /** Checks the names and the ranges. */
  constructor(parameters: readonly Parameter[]) {
    if (!Array.isArray(parameters) || parameters.length === 0) {
      throw new InputError(
        "invalid_argument",
        "parameters must be a list of at least one { name, lower, upper }.",
      );
    }
    this.parameters = parameters.map(checkedParameter);
    this.names = this.parameters.map(({ name }) => name);
    const seen = new Set<string>();
    for (const name of this.names) {
      if (seen.has(name)) throw new InputError("ambiguous", `Two parameters are named ${name}.`);
      seen.add(name);
    }
  }

  /** The number of parameters. */
  get dimension(): number {
    return this.names.length;
  }

  /** The box, in the parameters' own units. */
  get bounds(): Bounds {
    return {
      lower: Float64Array.from(this.parameters, ({ lower }) => lower),
      upper: Float64Array.from(this.parameters, ({ upper }) => upper),
    };
  }

  /** The middle of the box, on each parameter's scale. */
  get centre(): Float64Array {
    return this.fromUnit(this.names.map(() => 0.5));
  }

  /** The point with these values. One that is misnamed, missing or out of range is refused. */
  point(values: ParameterValues, { extrapolate = false }: RangeOptions = {}): Float64Array {
    const given = this.#inOrder(values), point = new Float64Array(this.dimension);
    for (let i = 0; i < point.length; i++) {
      const { name, lower, upper } = this.parameters[i], value = point[i] = given[i];
      if (!Number.isFinite(value)) checkNumber(`The parameter ${name}`, value);
      const inside = value >= lower - ROUNDING * Math.abs(lower) &&
        value <= upper + ROUNDING * Math.abs(upper);
      if (inside || extrapolate) continue;
      throw new InputError(
        "invalid_argument",
        `The parameter ${name} is ${value}, outside the model's range of ${lower} to ${upper}.`,
      );
    }
    return point;
  }

  /** The values of a point, by name. */
  named(point: ArrayLike<number>): Record<string, number> {
    return Object.fromEntries(this.names.map((name, i) => [name, point[i]]));
  }

  /** The point at these shares of each range, on its scale. 0 and 1 give the bounds exactly. */
  fromUnit(shares: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.parameters, ({ lower, upper, scale }, i) => {
      const share = shares[i];
      if (share === 1) return upper;
      return scale === "log" ? lower * (upper / lower) ** share : lower + share * (upper - lower);
    });
  }

  /** The inverse of {@link ParameterSpace.fromUnit}. */
  toUnit(point: ArrayLike<number>): Float64Array {
    return Float64Array.from(
      this.parameters,
      ({ lower, upper, scale }, i) =>
        scale === "log"
          ? Math.log(point[i] / lower) / Math.log(upper / lower)
          : (point[i] - lower) / (upper - lower),
    );
  }

  /** A Latin hypercube, on each parameter's scale. */
  sample(count: number, options: SeedOptions = {}): Float64Array[] {
    const unit = { lower: this.names.map(() => 0), upper: this.names.map(() => 1) };
    return latinHypercube(unit, count, options).map((shares) => this.fromUnit(shares));
  }

  /** All corners or, if there are more than `most`, the lowest, the highest and random others. */
  corners(most = 64, { seed }: SeedOptions = {}): Float64Array[] {
    const all = 2 ** this.dimension, complete = all <= checkInteger("most", most, 2);
    const random = randomStream(seed);
    const isHigh = (k: number, i: number) =>
      complete ? (k >> i) % 2 === 1 : k < 2 ? k === 1 : random.uniform() < 0.5;
    return Array.from(
      { length: Math.min(all, most) },
      (_, k) => this.fromUnit(this.names.map((_, i) => isHigh(k, i) ? 1 : 0)),
    );
  }

  #inOrder(values: ParameterValues): ArrayLike<number> {
    const { names } = this, known = () => `The parameters are ${names.join(", ")}.`;
    if (typeof values !== "object" || values === null) {
      throw new InputError("invalid_argument", `Give values by name or as an array. ${known()}`);
    }
    if (Array.isArray(values) || ArrayBuffer.isView(values)) {
      const list = values as ArrayLike<number>;
      if (list.length === names.length) return list;
      throw new InputError(
        "shape_mismatch",
        `The number of values is ${list.length}, not ${names.length}. ${known()}`,
      );
    }
    const stray = Object.keys(values).find((key) => !names.includes(key));
    if (stray !== undefined) {
      const shown = JSON.stringify(stray);
      throw new InputError("invalid_argument", `There is no parameter ${shown}. ${known()}`);
    }
    const missing = names.filter((name) => !Object.hasOwn(values, name));
    if (missing.length > 0) {
      throw new InputError("missing_variable", `No value is given for ${missing.join(", ")}.`);
    }
    return names.map((name) => (values as Readonly<Record<string, number>>)[name]);
  }
}
