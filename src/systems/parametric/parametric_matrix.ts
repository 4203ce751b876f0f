import { checkNumber, InputError } from "../../core/mod.ts";
import {
  add,
  type AnyMatrix,
  checkSameShape,
  type Complex,
  complex,
  ComplexMatrix,
  complexMultiply,
  ComplexSparseMatrix,
  type Dense,
  DenseMatrix,
  type MatrixLike,
  multiply,
  type RealMatrix,
  type Scalar,
  scaleComplex,
  SparseMatrix,
  toDense,
} from "../../linalg/mod.ts";
import { UnionPattern } from "../affine/union_pattern.ts";
import { checkedMatrix } from "../models/checked_matrix.ts";
import {
  type CoefficientInput,
  type ParameterFunction,
  parameterFunction,
} from "./parameter_function.ts";
import type { ParameterSpace } from "./parameter_space.ts";

/** One term factor·θ(p)·matrix, as users write it. */
export interface ParametricTermInput {
  /** The constant matrix. Only a steady model's may be complex. */
  readonly matrix: AnyMatrix | ComplexSparseMatrix;
  /** The real function θ of the parameters. Default: 1. */
  readonly coefficient?: CoefficientInput;
  /** A constant. Only a steady model's may be complex. Default: 1. */
  readonly factor?: Scalar;
}

/** One term factor·θ(p)·matrix. A complex matrix has become two of them. */
export interface ParametricTerm {
  /** The constant matrix. */
  readonly matrix: RealMatrix;
  /** The real function θ of the parameters. */
  readonly coefficient: ParameterFunction;
  /** A constant, real or complex. */
  readonly factor: Scalar;
}

/** A constant matrix, or a list of terms in which a bare matrix has the coefficient 1. */
export type ParametricMatrixInput =
  | ParametricTermInput["matrix"]
  | ParametricTermInput
  | readonly (ParametricTermInput | ParametricTermInput["matrix"])[]
  | ParametricMatrix;

function listTerms(given: ParametricMatrixInput): readonly ParametricTermInput[] {
  if (given instanceof ParametricMatrix) return given.terms;
  const isRow = (item: unknown) =>
    ArrayBuffer.isView(item) || Array.isArray(item) && typeof item[0] !== "object";
  const items: readonly unknown[] = Array.isArray(given) && !isRow(given[0]) ? given : [given];
  return items.map((item) =>
    "matrix" in Object(item) ? item : { matrix: item }
  ) as ParametricTermInput[];
}

function checkedTerms(
  name: string,
  { matrix, coefficient: given = 1, factor = 1 }: ParametricTermInput,
  space: ParameterSpace,
): ParametricTerm[] {
  const coefficient = parameterFunction(given, space);
  checkNumber(`The factor of ${name}`, complex(factor ?? NaN).re + complex(factor ?? NaN).im);
  const term = (part: MatrixLike, weight: Complex) => ({
    matrix: checkedMatrix(name, part),
    coefficient,
    factor: weight.im === 0 ? weight.re : { re: weight.re, im: weight.im },
  });
  if (matrix instanceof ComplexMatrix || matrix instanceof ComplexSparseMatrix) {
    const turned = complexMultiply(factor, complex(0, 1));
    return [term(matrix.real(), complex(factor)), term(matrix.imaginary(), turned)];
  }
  return [term(matrix, complex(factor))];
}

/** Σ weightₖ·matrixₖ of dense matrices. It is complex only if a weight is. */
export function weightedSum(matrices: readonly DenseMatrix[], weights: readonly Complex[]): Dense {
  const { rows, columns } = matrices[0], real = weights.every(({ im }) => im === 0);
  const sum = new (real ? DenseMatrix : ComplexMatrix)(rows, columns);
  const total = sum.data, stride = real ? 1 : 2;
  const accumulate = (data: Float64Array, weight: number, first: number) => {
    if (weight === 0) return;
    for (let i = 0, k = first; i < data.length; i++, k += stride) total[k] += weight * data[i];
  };
  for (let k = 0; k < matrices.length; k++) {
    accumulate(matrices[k].data, weights[k].re, 0);
    accumulate(matrices[k].data, weights[k].im, 1);
  }
  return sum;
}

/**
 * A matrix that is affine in functions of the parameters: Σ factorₖ·θₖ(p)·Mₖ. Its methods take a
 * point as `ParameterSpace.point` gives it, or the values of the θₖ. Their derivatives in place of
 * those values give the matrix's derivatives.
 */
export class ParametricMatrix {
  /** The terms, of which there is at least one. */
  readonly terms: readonly ParametricTerm[];
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** Whether every factor is real. */
  readonly real: boolean;
  readonly #name: string;
  #dense: readonly DenseMatrix[] | undefined;
  #union: UnionPattern | undefined;

  /** Copies the matrices, and checks them and the coefficients. `name` is for error messages. */
  constructor(given: ParametricMatrixInput, space: ParameterSpace, name = "The matrix") {
    const list = listTerms(given);
    if (list.length === 0) throw new InputError("invalid_argument", `${name} needs a term.`);
    const termName = (k: number) => list.length > 1 ? `Term ${k + 1} of ${name}` : name;
    const parts = list.map((term, k) => checkedTerms(termName(k), term, space));
    const first = parts[0][0].matrix;
    parts.forEach(([{ matrix }], k) => checkSameShape(termName(k), matrix, "term 1", first));
    this.terms = parts.flat();
    this.rows = first.rows;
    this.columns = first.columns;
    this.real = this.terms.every(({ factor }) => typeof factor === "number");
    this.#name = name;
  }

  /** The values θₖ(p). One that is not finite is refused. */
  coefficients(point: ArrayLike<number>): number[] {
    return this.terms.map(({ coefficient }) => {
      const value = coefficient.value(point);
      if (Number.isFinite(value)) return value;
      throw new InputError(
        "not_finite",
        `The coefficient ${coefficient.text ?? "function"} of ${this.#name} is ${value} at ` +
          `(${Array.from(point).join(", ")}).`,
      );
    });
  }

  /** The matrix at a point. It is sparse if a term is, and complex only if a weight is. */
  at(point: ArrayLike<number>): Dense | SparseMatrix | ComplexSparseMatrix {
    const values = this.coefficients(point), matrices = this.terms.map(({ matrix }) => matrix);
    if (matrices.every((matrix) => matrix instanceof DenseMatrix)) return this.combine(values);
    return (this.#union ??= new UnionPattern(matrices, false)).combine(this.#weights(values));
  }

  /** The dense matrix at a point. */
  denseAt(point: ArrayLike<number>): Dense {
    return this.combine(this.coefficients(point));
  }

  /** The dense matrix Σ factorₖ·valuesₖ·Mₖ. */
  combine(values: ArrayLike<number>): Dense {
    this.#dense ??= this.terms.map(({ matrix }) => toDense(matrix));
    return weightedSum(this.#dense, this.#weights(values));
  }

  /** Σ factorₖ·valuesₖ·Mₖ·X, or the same with each Mₖ transposed. */
  apply(values: ArrayLike<number>, X: Dense, { transposed = false } = {}): Dense {
    const left = transposed ? "transpose" : "plain";
    return this.#weights(values).reduce<Dense>((sum, weight, k) => {
      if (weight.re === 0 && weight.im === 0) return sum;
      const product = multiply<RealMatrix, Dense>(this.terms[k].matrix, X, { left });
      if (weight.im === 0) return add(sum, product, weight.re);
      return add(sum, scaleComplex(product, weight));
    }, new DenseMatrix(transposed ? this.columns : this.rows, X.columns));
  }

  /** The terms with each matrix replaced, ready for a new model. */
  map(change: (matrix: RealMatrix, index: number) => AnyMatrix): ParametricTermInput[] {
    return this.terms.map((term, k) => ({ ...term, matrix: change(term.matrix, k) }));
  }

  #weights(values: ArrayLike<number>): Complex[] {
    return this.terms.map(({ factor }, k) => complexMultiply(factor, values[k]));
  }
}
