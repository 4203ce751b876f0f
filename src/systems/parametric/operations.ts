// What an expression can do, with the derivatives of each.

/** ∂a, ∂b, ∂aa, ∂ab and ∂bb of a function of a and b. */
export type Partials = readonly [number, number, number, number, number];

export interface Operation {
  readonly operands: 1 | 2;
  value(a: number, b: number): number;
  partials(a: number, b: number): Partials;
}

type Curve = (x: number) => number;

function unary(value: Curve, slope: Curve, curvature: Curve): Operation {
  return { operands: 1, value, partials: (a) => [slope(a), 0, curvature(a), 0, 0] };
}

function binary(value: Operation["value"], partials: Operation["partials"]): Operation {
  return { operands: 2, value, partials };
}

/** A product in which zero wins over infinity, as it does in the derivatives of x² at 0. */
export function times(x: number, y: number): number {
  return x === 0 || y === 0 ? 0 : x * y;
}

function powerPartials(a: number, b: number): Partials {
  const logarithm = Math.log(a);
  return [
    times(b, a ** (b - 1)),
    times(a ** b, logarithm),
    times(b * (b - 1), a ** (b - 2)),
    times(a ** (b - 1), 1 + b * logarithm),
    times(a ** b, logarithm ** 2),
  ];
}

export const OPERATORS: Readonly<Record<string, Operation>> = {
  "+": binary((a, b) => a + b, () => [1, 1, 0, 0, 0]),
  "-": binary((a, b) => a - b, () => [1, -1, 0, 0, 0]),
  "*": binary((a, b) => a * b, (a, b) => [b, a, 0, 1, 0]),
  "/": binary((a, b) => a / b, (a, b) => [1 / b, -a / b ** 2, 0, -1 / b ** 2, 2 * a / b ** 3]),
  "^": binary((a, b) => a ** b, powerPartials),
  negate: unary((x) => -x, () => -1, () => 0),
};

const { abs, atan, cos, cosh, exp, LN10, log, log10, sign, sin, sinh, sqrt, tan, tanh } = Math;

export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map([
  ["sqrt", unary(sqrt, (x) => 0.5 / sqrt(x), (x) => -0.25 / x ** 1.5)],
  ["exp", unary(exp, exp, exp)],
  ["log", unary(log, (x) => 1 / x, (x) => -1 / x ** 2)],
  ["log10", unary(log10, (x) => 1 / (LN10 * x), (x) => -1 / (LN10 * x ** 2))],
  ["sin", unary(sin, cos, (x) => -sin(x))],
  ["cos", unary(cos, (x) => -sin(x), (x) => -cos(x))],
  ["tan", unary(tan, (x) => 1 / cos(x) ** 2, (x) => 2 * tan(x) / cos(x) ** 2)],
  ["atan", unary(atan, (x) => 1 / (1 + x * x), (x) => -2 * x / (1 + x * x) ** 2)],
  ["sinh", unary(sinh, cosh, sinh)],
  ["cosh", unary(cosh, sinh, cosh)],
  ["tanh", unary(tanh, (x) => 1 / cosh(x) ** 2, (x) => -2 * tanh(x) / cosh(x) ** 2)],
  ["abs", unary(abs, sign, () => 0)],
]);

export const CONSTANTS: ReadonlyMap<string, number> = new Map([["pi", Math.PI]]);
