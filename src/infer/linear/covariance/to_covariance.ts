import { checkInteger, checkNumber, InputError } from "../../../core/mod.ts";
import {
  checkedVector,
  type DenseMatrix,
  dot,
  type Factorization,
  factorSparse,
  fromColumns,
  identity,
  lu,
  type MatrixLike,
  type RealMatrix,
  sparseDiagonal,
  SparseMatrix,
  symmetricPart,
  vectorNorm,
} from "../../../linalg/mod.ts";
import { randomStream } from "../../../random/mod.ts";
import { columnsOf, rowSquares } from "../blocks.ts";
import { finiteMatrix, isMatrixFree } from "../linear_map.ts";
import { matrixAction, matrixParts, precisionParts } from "./explicit.ts";
import { checkSemidefinite } from "./failures.ts";
import { CovarianceFromParts, covarianceOfFactor, SMALL_COVARIANCE } from "./from_parts.ts";
import { krylovPower } from "./matrix_function.ts";
import type {
  BlockAction,
  BlockFunction,
  Covariance,
  CovarianceInput,
  CovarianceOperator,
  CovarianceParts,
  FactorOperator,
  SymmetricInput,
} from "./types.ts";

/** Options of {@link toCovariance}. */
export interface CovarianceOptions {
  /** The size that it must have. A single variance needs it. */
  readonly size?: number;
  /** What messages call it. Default: "The covariance". */
  readonly name?: string;
}

const TOLERATED_MISMATCH = 1e-6;
const TEST_STEPS = 30;

/**
 * Checks a covariance, however it is stated, and factors it once. Numbers are variances, never
 * standard deviations. An indefinite one throws `not_positive_definite`; a large operator is tested
 * by 30 Lanczos steps, and again in every subspace that it is used on.
 *
 * @example
 * ```ts
 * import { toCovariance } from "@abridge/mor/infer";
 *
 * const covariance = toCovariance({ precision: [[2, -1], [-1, 2]] });
 * covariance.variances(); // 2/3, 2/3
 * ```
 */
export function toCovariance(input: CovarianceInput, options: CovarianceOptions = {}): Covariance {
  const { name = "The covariance", size } = options, covariance = build(name, input, size);
  if (size === undefined || covariance.size === size) return covariance;
  throw new InputError("shape_mismatch", `${name} has the size ${covariance.size}, not ${size}.`);
}

function build(name: string, input: CovarianceInput, size?: number): Covariance {
  if (input instanceof CovarianceFromParts) return input;
  const complete = (parts: CovarianceParts) => new CovarianceFromParts(name, parts);
  if (typeof input === "number" || has(input, "length") || has(input, "get")) {
    return complete(matrixParts(name, asMatrix(name, input as SymmetricInput, size)));
  }
  const { precision, factor, apply } = (input ?? {}) as Partial<
    CovarianceOperator & { precision: SymmetricInput; factor: MatrixLike | FactorOperator }
  >;
  if ([precision, factor, apply].filter((part) => part !== undefined).length !== 1) {
    throw new InputError(
      "invalid_argument",
      `${name} must be a variance, a list of variances, a matrix, or an object with one of ` +
        "precision, factor and apply.",
    );
  }
  if (factor !== undefined) return fromFactor(name, factor);
  if (precision === undefined) {
    return complete(operatorParts(name, input as CovarianceOperator, size));
  }
  const subject = `${name}'s precision`;
  return complete(precisionParts(subject, asMatrix(subject, precision, size)));
}

function has(input: unknown, key: string): boolean {
  return typeof input === "object" && input !== null && key in input;
}

function neededSize(name: string, size: number | undefined): number {
  if (size !== undefined) return checkInteger("size", size, 1);
  throw new InputError("invalid_argument", `${name} does not tell its size. Pass the option size.`);
}

function asMatrix(name: string, input: SymmetricInput, size?: number): RealMatrix {
  if (typeof input === "number") {
    return sparseDiagonal(new Float64Array(neededSize(name, size)).fill(checkNumber(name, input)));
  }
  return has(input, "length") && typeof (input as ArrayLike<unknown>)[0] !== "object"
    ? sparseDiagonal(checkedVector(name, input as ArrayLike<number>))
    : finiteMatrix(name, input as MatrixLike);
}

/** A synchronous function on vectors, as one on blocks. */
function onColumns(
  name: string,
  act: (x: Float64Array) => ArrayLike<number>,
  length: number,
): BlockFunction {
  function image(x: Float64Array): Float64Array {
    const y = act(x);
    if (!has(y, "then")) return checkedVector(`The result of ${name}`, y, length);
    throw new InputError("unsupported", `${name} must be synchronous, but returned a promise.`);
  }
  return (X) => fromColumns(columnsOf(X).map(image), length);
}

function areTransposes({ columns, apply, adjoint }: BlockAction, rows: number): boolean {
  const random = randomStream(), x = random.normals(columns), y = random.normals(rows);
  const image = apply(fromColumns([x])).data, preimage = adjoint(fromColumns([y])).data;
  return Math.abs(dot(y, image) - dot(preimage, x)) <= TOLERATED_MISMATCH * vectorNorm(image);
}

function fromFactor(name: string, factor: MatrixLike | FactorOperator): Covariance {
  const subject = `${name}'s factor`;
  if (!isMatrixFree(factor)) {
    const L = finiteMatrix(subject, factor as MatrixLike);
    const whitening = L.rows === L.columns ? inverseAction(L) : undefined;
    const known = { whitening, variances: () => rowSquares(L) };
    return covarianceOfFactor(name, L.rows, matrixAction(L), known);
  }
  const operator = factor as FactorOperator;
  const rows = checkInteger(`The number of rows of ${subject}`, operator.rows, 1);
  const columns = checkInteger(`The number of columns of ${subject}`, operator.columns, 1);
  const action = {
    columns,
    apply: onColumns(`${subject}.apply`, (z) => operator.apply(z), rows),
    adjoint: onColumns(`${subject}.adjoint`, (x) => operator.adjoint(x), columns),
  };
  if (typeof operator.adjoint === "function" && areTransposes(action, rows)) {
    return covarianceOfFactor(name, rows, action);
  }
  throw new InputError("invalid_argument", `${subject} needs an adjoint that transposes apply.`);
}

function inverseAction(L: RealMatrix): BlockAction {
  let factors: Factorization<DenseMatrix> | undefined;
  const solving = (operation: "plain" | "transpose"): BlockFunction => (X) =>
    (factors ??= L instanceof SparseMatrix ? factorSparse(L) : lu(L)).solve(X, { operation });
  return { columns: L.rows, apply: solving("plain"), adjoint: solving("transpose") };
}

function operatorParts(
  name: string,
  operator: CovarianceOperator,
  given?: number,
): CovarianceParts {
  const size = neededSize(name, operator.size ?? given);
  const multiply = onColumns(`${name}.apply`, (x) => operator.apply(x), size);
  if (!areTransposes({ columns: size, apply: multiply, adjoint: multiply }, size)) {
    throw new InputError("invalid_argument", `${name} must be symmetric, but xᵀΓy is not yᵀΓx.`);
  }
  if (size <= SMALL_COVARIANCE) return matrixParts(name, symmetricPart(multiply(identity(size))));
  krylovPower(name, multiply, 1, randomStream().normals(size), TEST_STEPS);
  const variances = operator.variances &&
    checkedVector(`${name}.variances`, operator.variances, size);
  if (variances) checkSemidefinite(name, variances.toSorted());
  const solve = operator.solve && onColumns(`${name}.solve`, (x) => operator.solve!(x), size);
  return { size, multiply, solve, variances: variances && (() => variances) };
}
