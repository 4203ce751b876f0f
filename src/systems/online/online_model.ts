import {
  checkNonNegative,
  checkNumber,
  checkPositive,
  InputError,
  NumericalError,
} from "../../core/mod.ts";
import { complex, complexExp, type ComplexMatrix, complexMultiply } from "../../linalg/mod.ts";
import { checkedNames, type ReductionRecord } from "../models/labels.ts";
import { type ParameterFunction, parameterFunction } from "../parametric/parameter_function.ts";
import {
  type Parameter,
  ParameterSpace,
  type ParameterValues,
  type RangeOptions,
} from "../parametric/parameter_space.ts";
import { checkOwnSampleTime, DenseStepper, type Stepper } from "../simulation/stepper.ts";
import { plainProduct, plainSolve } from "./arithmetic.ts";
import { stepMap } from "./step_map.ts";
import { denseTerm, type OnlineInput, TermList } from "./terms.ts";

/** Values of H, indexed by frequency, output and input. */
export interface OnlineResponse {
  /** The real parts. */
  readonly real: number[][][];
  /** The imaginary parts. */
  readonly imaginary: number[][][];
}

/**
 * A small linear model, ordinary or parametric, that is evaluated without WebAssembly. Its answers
 * are plain arrays. `parseOnlineModel` makes one from a saved model. It is immutable.
 */
export class OnlineModel {
  /** The model's equation. */
  readonly kind: OnlineInput["kind"];
  /** The number of states; for a second-order model, of degrees of freedom. */
  readonly order: number;
  /** The number of inputs. */
  readonly inputs: number;
  /** The number of outputs. */
  readonly outputs: number;
  /** The time between samples of a discrete-time model, or 0 in continuous time. */
  readonly sampleTime: number;
  /** The parameters, if it has any. It is then evaluated through {@link OnlineModel.at}. */
  readonly parameters: readonly Required<Parameter>[];
  /** A name for each input, if they have names. */
  readonly inputNames: readonly string[] | undefined;
  /** A name for each output, if they have names. */
  readonly outputNames: readonly string[] | undefined;
  /** Where the model came from, if `reduce` made it. */
  readonly reduction: ReductionRecord | undefined;
  readonly #list: TermList;
  readonly #space: ParameterSpace | undefined;
  readonly #coefficients: readonly ParameterFunction[];

  /** Copies the matrices, and checks them, the parameters and the coefficients. */
  constructor(input: OnlineInput) {
    const list = this.#list = new TermList(input.terms.map(denseTerm));
    const space = this.#space = input.parameters && new ParameterSpace(input.parameters);
    this.#coefficients = space
      ? list.terms.map(({ coefficient = 1 }) => parameterFunction(coefficient, space))
      : [];
    this.kind = input.kind;
    this.order = list.order;
    this.inputs = list.inputs;
    this.outputs = list.outputs;
    this.sampleTime = checkNonNegative("sampleTime", input.sampleTime ?? 0);
    this.parameters = space?.parameters ?? [];
    this.inputNames = checkedNames("inputNames", input.inputNames, this.inputs);
    this.outputNames = checkedNames("outputNames", input.outputNames, this.outputs);
    this.reduction = input.reduction;
  }

  /** The model at one point of its parameters. */
  at(values: ParameterValues, options?: RangeOptions): OnlineModel {
    if (!this.#space) throw new InputError("invalid_argument", "The model has no parameters.");
    const point = this.#space.point(values, options);
    const terms = this.#list.terms.map((term, k) => {
      const { text, value } = this.#coefficients[k];
      const weight = checkNumber(`The coefficient ${text}`, value(point));
      return { ...term, factor: complexMultiply(term.factor, weight) };
    });
    return new OnlineModel({ ...this, terms, parameters: undefined });
  }

  /** H(iω) at each ω in rad/s; H(e^(iωT)) in discrete time. Each takes a dense factorization. */
  frequencyResponse(frequencies: ArrayLike<number>): OnlineResponse {
    if (typeof frequencies?.length !== "number") {
      throw new InputError("invalid_argument", "The frequencies must be a list of numbers.");
    }
    const values = Array.from(frequencies, (omega) => this.#transfer(omega));
    return {
      real: values.map((H) => H.real().to2DArray()),
      imaginary: values.map((H) => H.imaginary().to2DArray()),
    };
  }

  /** The steady output of a real model, with a row for each output and a column for each input. */
  output(): number[][] {
    const H = this.#transfer(0);
    if (H.imaginary().data.every((entry) => entry === 0)) return H.real().to2DArray();
    throw new InputError(
      "unsupported",
      "This model's output is complex: ask for frequencyResponse([0]).",
    );
  }

  /**
   * A stepper that is exact for inputs that are constant between samples. The model must be of first
   * or second order, with E or M regular. A discrete-time model brings its own sample time.
   */
  createStepper(sampleTime?: number): Stepper {
    const list = this.#ordinary(), degree = ["first-order", "second-order"].indexOf(this.kind) + 1;
    if (degree === 0) {
      throw new InputError("unsupported", `A model of the kind ${this.kind} cannot be stepped.`);
    }
    if (this.sampleTime > 0) checkOwnSampleTime(this.sampleTime, sampleTime);
    const hold = this.sampleTime > 0 ? undefined : checkPositive("sampleTime", sampleTime!);
    const map = stepMap(list, degree, hold);
    return new DenseStepper(map, degree * this.order, hold ?? this.sampleTime);
  }

  #ordinary(): TermList {
    if (!this.#space) return this.#list;
    throw new InputError(
      "missing_variable",
      `The model has the parameters ${this.#space.names.join(", ")}. Choose a point with at(…).`,
    );
  }

  #transfer(omega: number): ComplexMatrix {
    const list = this.#ordinary(), { sampleTime } = this;
    checkNumber("A frequency", omega);
    const s = sampleTime > 0 ? complexExp(complex(0, omega * sampleTime)) : complex(0, omega);
    const X = plainSolve(list.at("K", s), list.at("B", s));
    const H = X && plainProduct(list.at("C", s), X, list.at("D", s));
    if (H?.data.every(Number.isFinite)) return H;
    throw new NumericalError("singular", `The model's matrix is singular at ${omega} rad/s.`);
  }
}
