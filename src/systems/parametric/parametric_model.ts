import { checkChoice, checkNumber, InputError } from "../../core/mod.ts";
import {
  add,
  type AnyMatrix,
  checkSameRows,
  checkSameShape,
  type Complex,
  complex,
  ComplexMatrix,
  complexMultiply,
  type Dense,
  DenseMatrix,
  type Factorization,
  innerProduct,
  largestEntry,
  lu,
  multiply,
  type Scalar,
  scaleComplex,
  symmetricPart,
  toComplex,
  toDense,
  transpose,
} from "../../linalg/mod.ts";
import { AffineSum } from "../affine/mod.ts";
import { checkedNames, type ModelLabels, type ReductionRecord } from "../models/labels.ts";
import { FirstOrderModel, type LinearModel, SecondOrderModel } from "../models/mod.ts";
import { parametricRefusal } from "../models/parametric_refusal.ts";
import { transferSampler } from "../response/mod.ts";
import { resolvent } from "../spectrum/mod.ts";
import { type Certificate, checkedCertificate } from "./certificate.ts";
import { DenseSum } from "./dense_sum.ts";
import type { ParameterFunction } from "./parameter_function.ts";
import {
  type Parameter,
  ParameterSpace,
  type ParameterValues,
  type RangeOptions,
} from "./parameter_space.ts";
import { type ParametricMatrix, weightedSum } from "./parametric_matrix.ts";
import { checkedMatrices, LAYOUTS } from "./roles.ts";
import type {
  ModelAtPoint,
  ParametricInput,
  ParametricKind,
  ParametricMatrices,
  ParametricMatrixInputs,
  PointSolveOptions,
} from "./types.ts";

const SOLVES_PER_DECOMPOSITION = 16;

/**
 * A model whose matrices are affine in functions of named parameters, so that
 * H = (C + s·Cv)·K⁻¹·B + feedthrough with K(s, p) = Σ θₖ(p)·fₖ(s)·Kₖ. One symbolic analysis serves
 * all p. A projection has the same type, and nothing in it has the full size. It is immutable.
 *
 * @example
 * ```ts
 * import { ParametricModel } from "@abridge/mor";
 *
 * const model = new ParametricModel({
 *   kind: "first-order",
 *   parameters: [{ name: "h", lower: 1, upper: 100, scale: "log" }],
 *   A: [{ matrix: [[-1]] }, { matrix: [[1]], coefficient: "-h" }],
 *   B: [[1]],
 *   C: [[1]],
 * });
 * model.at({ h: 3 }).A.get(0, 0); // −4
 * ```
 */
export class ParametricModel<Kind extends ParametricKind = ParametricKind> {
  /** The equation, which reduction keeps. */
  readonly kind: Kind;
  /** The box of the parameters. */
  readonly space: ParameterSpace;
  /** The matrices, by their names in the equation. */
  readonly matrices: ParametricMatrices<Kind>;
  /** The direct path from input to output, which a first-order model also calls D. */
  readonly feedthrough: ParametricMatrix;
  /** The terms fₖ(s)·Kₖ of K(s, p): those of K; of A and E; or of K, D and M. */
  readonly operator: AffineSum;
  /** The θₖ, one for each term of `operator`. */
  readonly coefficients: readonly ParameterFunction[];
  /** A name for each input, if they have names. */
  readonly inputNames: readonly string[] | undefined;
  /** A name for each output, if they have names. */
  readonly outputNames: readonly string[] | undefined;
  /** Where the model came from, if `reduce` made it. */
  readonly reduction: ReductionRecord | undefined;
  /** What had to be assumed or put right when the model was read from a file. */
  readonly warnings: readonly string[];
  /** What `errorBounds` needs, if `certifiedReducedBasis` made the model. */
  readonly certificate: Certificate | undefined;
  readonly #pencilParts: readonly ParametricMatrix[];
  readonly #denseTerms: readonly DenseMatrix[] | undefined;
  readonly #direct: boolean;
  #denseSum: DenseSum | undefined;

  /** Copies the matrices, and checks them, the parameters and the coefficients. */
  constructor(input: ParametricInput<Kind>) {
    this.kind = checkChoice("kind", input?.kind, Object.keys(LAYOUTS)) as Kind;
    this.space = new ParameterSpace(input.parameters);
    const matrices = checkedMatrices(input, this.space), layout = LAYOUTS[this.kind];
    this.matrices = matrices as ParametricMatrices<Kind>;
    this.feedthrough = matrices[layout.feedthrough]!;
    this.#direct = this.feedthrough.terms.some(({ matrix }) => largestEntry(matrix) > 0);
    this.#pencilParts = layout.pencil.map((role) => matrices[role]!);
    const terms = this.#pencilParts.flatMap(({ terms }, power) => {
      const sign = layout.pencil[power] === "A" ? -1 : 1;
      return terms.map((term) => ({ ...term, power, factor: complexMultiply(term.factor, sign) }));
    });
    this.operator = new AffineSum(terms);
    this.coefficients = terms.map(({ coefficient }) => coefficient);
    const stored = terms.map(({ matrix }) => matrix);
    this.#denseTerms = stored.every((matrix) => matrix instanceof DenseMatrix) ? stored : undefined;
    this.inputNames = checkedNames("inputNames", input.inputNames, this.inputs);
    this.outputNames = checkedNames("outputNames", input.outputNames, this.outputs);
    this.reduction = input.reduction;
    this.warnings = [...input.warnings ?? []];
    this.certificate = input.certificate && checkedCertificate(input.certificate, this);
  }

  /** The parameters, in the order that arrays of values follow. */
  get parameters(): readonly Required<Parameter>[] {
    return this.space.parameters;
  }

  /** The number of states; for a second-order model, of degrees of freedom. */
  get order(): number {
    return this.operator.size;
  }

  /** The number of inputs. */
  get inputs(): number {
    return this.matrices.B.columns;
  }

  /** The number of outputs. */
  get outputs(): number {
    return this.matrices.C.rows;
  }

  /** Whether no term is complex. */
  get real(): boolean {
    return Object.values(this.matrices).every(({ real }) => real);
  }

  /** Functions for ordinary models all ask for this, which makes them refuse a parametric one. */
  protected get pencil(): never {
    throw parametricRefusal(this);
  }

  /** The ordinary model at one point; of a steady model, its matrices. */
  at(values: ParameterValues, options?: RangeOptions): ModelAtPoint[Kind] {
    const point = this.space.point(values, options), { pencil } = LAYOUTS[this.kind];
    const matrices = Object.fromEntries(
      Object.entries(this.matrices).map((
        [role, matrix],
      ) => [role, pencil.some((name) => name === role) ? matrix.at(point) : matrix.denseAt(point)]),
    );
    if (this.kind === "steady") return matrices as never;
    const { inputNames, outputNames, reduction } = this;
    const input = { ...matrices, inputNames, outputNames, reduction } as never;
    return new (this.kind === "first-order" ? FirstOrderModel : SecondOrderModel)(input) as never;
  }

  /** K(s) at one point. It shares its symbolic analysis with those at all others. */
  pencilAt(values: ParameterValues, options?: RangeOptions): AffineSum {
    return this.operator.scaled(this.#coefficientsAt(this.space.point(values, options)));
  }

  /** Factors K(s, p), densely if every term is dense. */
  factor(values: ParameterValues, options: PointSolveOptions = {}): Factorization {
    const point = this.space.point(values, options), s = options.s ?? 0;
    if (this.#denseTerms) return lu(weightedSum(this.#denseTerms, this.#weights(point, s)));
    return this.operator.scaled(this.#coefficientsAt(point)).factor(s);
  }

  /** C + s·Cv at one point. */
  outputMatrix(values: ParameterValues, options: PointSolveOptions = {}): Dense {
    return this.#outputMatrix(this.space.point(values, options), options.s ?? 0);
  }

  /** The state K⁻¹B, with a column for each input. It is complex only if it must be. */
  solve(values: ParameterValues, options: PointSolveOptions = {}): Dense {
    return this.#solve(this.space.point(values, options), options.s ?? 0, options.dual ?? false);
  }

  /** The transfer matrix H(s, p), outputs × inputs. For a steady model, s plays no part. */
  response(values: ParameterValues, s: Scalar = 0, options?: RangeOptions): ComplexMatrix {
    return toComplex(this.#transfer(this.space.point(values, options), s));
  }

  /**
   * H(iω, p) at each angular frequency. A result of `reduce` is decomposed once for all of them; any
   * other model is factored at each.
   */
  responses(
    values: ParameterValues,
    frequencies: ArrayLike<number>,
    options?: RangeOptions,
  ): ComplexMatrix[] {
    const points = Array.from(
      frequencies,
      (omega) => complex(0, checkNumber("A frequency", omega)),
    );
    const [low, high] = this.reduction?.band ?? [0, 0];
    if (
      !this.#denseTerms || this.kind === "steady" || points.length < SOLVES_PER_DECOMPOSITION ||
      !(high > 0 && high < Infinity)
    ) {
      return points.map((s) => this.response(values, s, options));
    }
    // Its units and its band are settled already, which spares most of `frequencyResponse`'s work.
    const model = this.at(values, options) as LinearModel;
    const frequency = Math.sqrt(low || 1e-6 * high) * Math.sqrt(high);
    return transferSampler(model, resolvent(model, { frequency }))(points);
  }

  /** The steady output of a real model, outputs × inputs. */
  output(values: ParameterValues, options?: RangeOptions): DenseMatrix {
    const H = this.#transfer(this.space.point(values, options), 0);
    if (H instanceof DenseMatrix) return H;
    throw new InputError("unsupported", "This model's output is complex: ask for response(…).");
  }

  /**
   * The model of the same kind with the terms WᴴKₖV, WᴴBₖ and Cₖ·V. W defaults to V, and symmetric
   * terms then stay exactly symmetric. Only a steady model takes complex bases.
   */
  project(V: AnyMatrix, W: AnyMatrix = V): ParametricModel<Kind> {
    const right = toDense(V, "V"), left = W === V ? right : toDense(W, "W");
    checkSameRows("V", right, "K", { rows: this.order, columns: this.order });
    checkSameShape("W", left, "V", right);
    const { B, C, Cv } = this.matrices, symmetric = [...this.operator.symmetricTerms];
    const pencil = this.#pencilParts.map((part, power) => [
      LAYOUTS[this.kind].pencil[power],
      part.map((matrix) => {
        const projected = innerProduct(left, multiply(matrix, right));
        return symmetric.shift() && W === V ? symmetricPart(projected) : projected;
      }),
    ]);
    return this.withMatrices({
      ...Object.fromEntries(pencil),
      B: B.map((matrix) => innerProduct(left, matrix)),
      C: C.map((matrix) => multiply(matrix, right)),
      Cv: Cv?.map((matrix) => multiply(matrix, right)),
    });
  }

  /** A model of the same kind, with the same port names and some matrices replaced. */
  withMatrices(changes: ParametricMatrixInputs): ParametricModel<Kind> {
    const { kind, parameters, matrices, inputNames, outputNames } = this;
    const labels = { inputNames, outputNames };
    return new ParametricModel({ kind, parameters, ...matrices, ...changes, ...labels });
  }

  /** The same model, with some labels replaced. */
  withLabels(changes: ModelLabels & Pick<ParametricInput, "certificate">): ParametricModel<Kind> {
    const { kind, parameters, matrices, inputNames, outputNames, reduction, warnings } = this;
    const { certificate } = this;
    const labels = { inputNames, outputNames, reduction, warnings, certificate, ...changes };
    return new ParametricModel({ ...labels, kind, parameters, ...matrices });
  }

  #coefficientsAt(point: Float64Array): number[] {
    return ([] as number[]).concat(...this.#pencilParts.map((part) => part.coefficients(point)));
  }

  #weights(point: Float64Array, s: Scalar): Complex[] {
    const values = this.#coefficientsAt(point);
    return this.operator.weights(s).map((weight, k) => complexMultiply(weight, values[k]));
  }

  #outputMatrix(point: Float64Array, s: Scalar): Dense {
    const { C, Cv } = this.matrices, positions = C.denseAt(point), { re, im } = complex(s);
    if (!Cv) return positions;
    const rates = Cv.denseAt(point);
    return im === 0 ? add(positions, rates, re) : add(positions, scaleComplex(rates, { re, im }));
  }

  #solve(point: Float64Array, s: Scalar, dual: boolean): Dense {
    const given = dual ? transpose(this.#outputMatrix(point, s)) : this.matrices.B.denseAt(point);
    if (this.#denseTerms) {
      this.#denseSum ??= new DenseSum(this.#denseTerms);
      return this.#denseSum.solve(this.#weights(point, s), given, dual);
    }
    using factors = this.factor(point, { s, extrapolate: true });
    return factors.solve(given, { operation: dual ? "transpose" : "plain" });
  }

  #transfer(point: Float64Array, s: Scalar): Dense {
    const Y = multiply(this.#outputMatrix(point, s), this.#solve(point, s, false));
    return this.#direct ? add(Y, this.feedthrough.denseAt(point)) : Y;
  }
}

/** An ordinary model or a parametric one. `instanceof ParametricModel` tells which. */
export type AnyModel = LinearModel | ParametricModel;
