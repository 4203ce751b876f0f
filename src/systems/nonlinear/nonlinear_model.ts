import { checkInteger, checkNumber, InputError } from "../../core/mod.ts";
import {
  add,
  addVectors,
  checkSameColumns,
  checkSameRows,
  checkSameShape,
  DenseMatrix,
  innerProduct,
  type MatrixLike,
  multiply,
  multiplyVector,
  type RealMatrix,
  sparseIdentity,
  SparseMatrix,
  toDense,
  toMatrix,
} from "../../linalg/mod.ts";
import { checkedMatrix } from "../models/checked_matrix.ts";
import { checkedNames, type ModelLabels } from "../models/labels.ts";
import { FirstOrderModel } from "../models/mod.ts";
import { checkedValues } from "../simulation/signal.ts";
import type { Values } from "../simulation/types.ts";
import { checkedBases, projectedParts } from "./projection.ts";
import { checkedTerm, type DifferentiableTerm } from "./terms/checked_term.ts";
import type { Conditions, NonlinearTerm } from "./terms/types.ts";

/** All that makes a nonlinear model, except its nonlinear term. */
export interface AffineParts extends Pick<ModelLabels, "inputNames" | "outputNames"> {
  /** The number of states. It may be left out if A, E, B or a list `initialState` shows it. */
  readonly order?: number;
  /** The mass matrix, which may be singular. Default: the identity. */
  readonly E?: MatrixLike;
  /** The linear part. Default: zeros. */
  readonly A?: MatrixLike;
  /** The input matrix, order × inputs. Default: no inputs. */
  readonly B?: MatrixLike;
  /** The output matrix, outputs × order. Default: every state is an output. */
  readonly C?: MatrixLike;
  /** The feedthrough, outputs × inputs. Default: zeros. */
  readonly D?: MatrixLike;
  /** A constant source in the equations. Default: zero. */
  readonly constant?: Values;
  /** A constant added to the outputs. Default: zero. */
  readonly outputOffset?: Values;
  /** Where a simulation starts. Default: zero. */
  readonly initialState?: Values;
}

/** What makes a {@link NonlinearModel}. */
export interface NonlinearInput extends AffineParts {
  /** The term g. */
  readonly nonlinear: NonlinearTerm;
  /** The parameters of g, with the values that hold unless a simulation gives others. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** The time, input and parameters at which a model is evaluated. */
export interface OperatingConditions {
  /** Default: 0. */
  readonly time?: number;
  /** Default: zero. */
  readonly input?: Values;
  /** Values that replace those of the model. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** The rest of a projection x ≈ offset + V·z. */
export interface ProjectionOptions {
  /** The state about which the reduced model varies. Default: zero. */
  readonly offset?: ArrayLike<number>;
}

/**
 * E·x′ = A·x + g(x, u, t, p) + B·u + constant, with y = C·x + D·u + outputOffset. Models are
 * immutable. Give g entry by entry or as a formula, and DEIM can sample it.
 *
 * @example
 * ```ts
 * import { simulate } from "@abridge/mor";
 * import { NonlinearModel } from "@abridge/mor/systems";
 *
 * const growth = new NonlinearModel({ nonlinear: { formula: "x*(1 - x)" }, initialState: [0.5] });
 * const { outputs } = await simulate(growth, { duration: 5 }); // 1 / (1 + exp(−t))
 * ```
 */
export class NonlinearModel {
  /** The structure. */
  readonly kind: "nonlinear" | "quadratic-bilinear" = "nonlinear";
  /** The number of states. */
  readonly order: number;
  /** The mass matrix; a sparse identity if none was given. */
  readonly E: RealMatrix;
  /** The linear part. */
  readonly A: RealMatrix;
  /** The input matrix. */
  readonly B: DenseMatrix;
  /** The output matrix. */
  readonly C: RealMatrix;
  /** The feedthrough. */
  readonly D: DenseMatrix;
  /** The constant source. */
  readonly constant: Float64Array;
  /** The constant in the outputs. */
  readonly outputOffset: Float64Array;
  /** Where a simulation starts. */
  readonly initialState: Float64Array;
  /** The term g. It is an `EntrywiseFunction` if it was given by entries or formulas. */
  readonly nonlinear: DifferentiableTerm;
  /** The parameters of g, by name. */
  readonly parameters: Readonly<Record<string, number>>;
  /** A name for each input, if they have names. */
  readonly inputNames: readonly string[] | undefined;
  /** A name for each output, if they have names. */
  readonly outputNames: readonly string[] | undefined;

  /** Copies the matrices, and checks their shapes and that every entry is finite. */
  constructor(input: NonlinearInput) {
    const n = this.order = orderOf(input), square = { rows: n, columns: n };
    const given = (name: "A" | "B" | "C" | "D" | "E") =>
      input[name] && checkedMatrix(name, input[name]);
    this.A = given("A") ?? new SparseMatrix(n, n);
    this.E = given("E") ?? sparseIdentity(n);
    this.B = toDense(given("B") ?? new DenseMatrix(n, 0));
    this.C = given("C") ?? sparseIdentity(n);
    this.D = toDense(given("D") ?? new DenseMatrix(this.outputs, this.inputs));
    checkSameShape("A", this.A, "the model", square);
    checkSameShape("E", this.E, "A", square);
    checkSameRows("B", this.B, "A", square);
    checkSameColumns("C", this.C, "A", square);
    checkSameShape("D", this.D, "C·B", { rows: this.outputs, columns: this.inputs });
    this.constant = checkedValues("constant", input.constant ?? 0, n);
    this.outputOffset = checkedValues("outputOffset", input.outputOffset ?? 0, this.outputs);
    this.initialState = checkedValues("initialState", input.initialState ?? 0, n);
    this.parameters = checkedParameters(input.parameters ?? {});
    this.inputNames = checkedNames("inputNames", input.inputNames, this.inputs);
    this.outputNames = checkedNames("outputNames", input.outputNames, this.outputs);
    this.nonlinear = checkedTerm(input.nonlinear, this);
  }

  /** The number of inputs. */
  get inputs(): number {
    return this.B.columns;
  }

  /** The number of outputs. */
  get outputs(): number {
    return this.C.rows;
  }

  /** Checks the given conditions and fills in the rest, for the two methods below. */
  conditions({ time = 0, input = 0, parameters = {} }: OperatingConditions = {}): Conditions {
    const unknown = Object.keys(parameters).find((name) => !Object.hasOwn(this.parameters, name));
    if (unknown !== undefined) {
      const known = Object.keys(this.parameters).join(", ") || "none";
      throw new InputError(
        "invalid_argument",
        `The model has no parameter "${unknown}". It has ${known}.`,
      );
    }
    return {
      time: checkNumber("time", time),
      input: checkedValues("The input", input, this.inputs),
      parameters: checkedParameters({ ...this.parameters, ...parameters }),
    };
  }

  /** A·x + g + B·u + constant. */
  rightHandSide(state: Float64Array, conditions: Conditions = this.conditions()): Float64Array {
    const sum = multiplyVector(this.A, state), g = this.nonlinear.evaluate(state, conditions);
    const { constant, B: { data }, order } = this, { input } = conditions;
    for (let i = 0; i < order; i++) sum[i] += g[i] + constant[i];
    for (let k = 0; k < input.length; k++) {
      for (let i = 0; i < order; i++) sum[i] += data[i + k * order] * input[k];
    }
    return sum;
  }

  /** The derivative of the right-hand side by the state. It is sparse if A and that of g are. */
  jacobian(state: Float64Array, conditions: Conditions = this.conditions()): RealMatrix {
    return add(this.A, this.nonlinear.jacobian(state, conditions));
  }

  /** C·x + D·u + outputOffset. */
  output(state: Float64Array, input: Float64Array = new Float64Array(this.inputs)): Float64Array {
    const direct = addVectors(this.outputOffset, multiplyVector(this.D, input));
    return addVectors(multiplyVector(this.C, state), direct);
  }

  /** The linear model of small deviations from a state, by default the initial one. */
  linearize(state: Values = this.initialState, at: OperatingConditions = {}): FirstOrderModel {
    const x = checkedValues("The state", state, this.order), conditions = this.conditions(at);
    const B = this.B.clone();
    // The step is that of central differences, which are exact for bilinear terms.
    conditions.input.forEach((value, k) => {
      const step = 6e-6 * Math.max(Math.abs(value), 1);
      const [above, below] = [value + step, value - step].map((moved) =>
        Float64Array.from(
          this.nonlinear.evaluate(x, { ...conditions, input: conditions.input.with(k, moved) }),
        )
      );
      above.forEach((g, i) => B.data[i + k * B.rows] += (g - below[i]) / (2 * step));
    });
    const { E, C, D, inputNames, outputNames } = this, A = this.jacobian(x, conditions);
    return new FirstOrderModel({ E, A, B, C, D, inputNames, outputNames });
  }

  /**
   * The model for z, where x ≈ offset + V·z and the equations are tested with W, by default V. It
   * still evaluates g at the full size.
   */
  project(V: MatrixLike, W: MatrixLike = V, options: ProjectionOptions = {}): NonlinearModel {
    const bases = checkedBases(this.order, V, W, options), term = this.nonlinear;
    const full = (z: Float64Array) => addVectors(bases.offset, multiplyVector(bases.V, z));
    return new NonlinearModel({
      ...projectedParts(this, bases),
      parameters: this.parameters,
      nonlinear: {
        evaluate: (z, at) =>
          multiplyVector(bases.W, term.evaluate(full(z), at), { transposed: true }),
        jacobian: (z, at) => innerProduct(bases.W, multiply(term.jacobian(full(z), at), bases.V)),
      },
    });
  }
}

export function orderOf(parts: AffineParts): number {
  const { order, A, E, B, initialState } = parts ?? {}, matrix = A ?? E ?? B;
  const shown = order ?? (matrix ? toMatrix(matrix).rows : undefined) ??
    (typeof initialState === "object" ? initialState?.length : undefined);
  if (shown !== undefined) return checkInteger("order", shown, 1);
  throw new InputError("missing_variable", "The model needs an order, A, E, B or an initialState.");
}

function checkedParameters(given: Conditions["parameters"]): Conditions["parameters"] {
  if (typeof given !== "object" || Symbol.iterator in given) {
    throw new InputError("invalid_argument", "parameters must be an object of names and numbers.");
  }
  for (const [name, value] of Object.entries(given)) checkNumber(`The parameter ${name}`, value);
  return Object.freeze({ ...given });
}
