import { checkNumber, InputError } from "../../core/mod.ts";
import { DenseMatrix, fromColumns, symmetricPart } from "../../linalg/mod.ts";
import { differentiate, evaluator, variablesOf } from "./expression.ts";
import { parseExpression } from "./expression_parser.ts";
import type { ParameterSpace } from "./parameter_space.ts";

/** A real function of the parameters. It takes a value for each, in their order, unchecked. */
export interface ParameterFunction {
  /** The expression. A plain function has none, and so cannot be saved. */
  readonly text: string | undefined;
  /** The indices of the parameters that it may depend on. */
  readonly variables: readonly number[];
  /** Its value. */
  value(point: ArrayLike<number>): number;
  /** Its first derivatives: exact for an expression, and by differences for a plain function. */
  gradient(point: ArrayLike<number>): Float64Array;
  /** Its second derivatives, likewise. */
  hessian(point: ArrayLike<number>): DenseMatrix;
}

/** A number, an expression such as `"k1 * b2 / b3"`, or a function of the values by name. */
export type CoefficientInput =
  | number
  | string
  | ((values: Readonly<Record<string, number>>) => number)
  | ParameterFunction;

// Shares of a parameter's range that balance truncation against rounding.
const SLOPE_STEP = 1e-5;
const CURVATURE_STEP = 1e-4;

/**
 * Prepares a coefficient. An expression has `+ - * / ^`, brackets, `pi`, and `sqrt exp log log10 sin
 * cos tan atan sinh cosh tanh abs`. It is parsed here, and never run as code.
 */
export function parameterFunction(
  given: CoefficientInput,
  space: ParameterSpace,
): ParameterFunction {
  if (typeof given === "number") given = String(checkNumber("A coefficient", given));
  if (typeof given === "string") return fromExpression(given, space.names);
  if (typeof given === "function") return fromCallback((point) => given(space.named(point)), space);
  // Another model may number its parameters differently.
  if (typeof given?.text === "string") return fromExpression(given.text, space.names);
  if (typeof given?.value === "function") return given;
  throw new InputError(
    "invalid_argument",
    'A coefficient must be a number, an expression such as "2 * h", or a function.',
  );
}

function fromExpression(text: string, names: readonly string[]): ParameterFunction {
  const program = parseExpression(text, names), variables = variablesOf(program);
  return {
    text,
    variables,
    value: evaluator(program),
    gradient(point) {
      const { gradient } = differentiate(program, variables, point, false);
      const all = new Float64Array(names.length);
      variables.forEach((index, i) => all[index] = gradient[i]);
      return all;
    },
    hessian(point) {
      const { hessian } = differentiate(program, variables, point, true), m = variables.length;
      const all = new DenseMatrix(names.length, names.length);
      hessian.forEach((entry, k) => all.set(variables[k % m], variables[Math.floor(k / m)], entry));
      return all;
    },
  };
}

function fromCallback(value: ParameterFunction["value"], space: ParameterSpace): ParameterFunction {
  const variables = [...space.names.keys()];
  const slope = (f: typeof value, point: ArrayLike<number>, i: number, share: number) => {
    const { lower, upper, scale } = space.parameters[i], moved = Float64Array.from(point);
    const step = share * (scale === "log" ? Math.abs(point[i]) : upper - lower);
    return (f(moved.with(i, point[i] + step)) - f(moved.with(i, point[i] - step))) / (2 * step);
  };
  return {
    text: undefined,
    variables,
    value,
    gradient: (point) => Float64Array.from(variables, (i) => slope(value, point, i, SLOPE_STEP)),
    hessian: (point) =>
      symmetricPart(fromColumns(variables.map((j) => {
        const along = (x: ArrayLike<number>) => slope(value, x, j, CURVATURE_STEP);
        return variables.map((i) => slope(along, point, i, CURVATURE_STEP));
      }))),
  };
}
