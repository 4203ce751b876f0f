// Multiplies out text such as "A1 + p * (A2 - A1)" into a coefficient for each matrix.
import { InputError } from "../../core/mod.ts";
import { parseExpression } from "./expression_parser.ts";

/** An expression, with how tightly its outermost operator binds. */
interface Text {
  readonly text: string;
  readonly level: number;
}

/** A scalar, or the coefficient of each matrix. */
type Value = Text | Map<string, Text>;

const SUM = 0, PRODUCT = 1, POWER = 2, ATOM = 3;
const ONE: Text = { text: "1", level: ATOM };

function atLeast(level: number, operand: Text): string {
  return operand.level < level ? `(${operand.text})` : operand.text;
}

function negated(a: Text): Text {
  return { text: `-${atLeast(PRODUCT, a)}`, level: SUM };
}

function joined(symbol: string, a: Text, b: Text): Text {
  if (symbol === "*" && (a === ONE || b === ONE)) return a === ONE ? b : a;
  const level = symbol === "^" ? POWER : "*/".includes(symbol) ? PRODUCT : SUM;
  const left = atLeast(symbol === "^" ? ATOM : level, a);
  return { text: `${left} ${symbol} ${atLeast(level + 1, b)}`, level };
}

function mapped(terms: Map<string, Text>, change: (a: Text) => Text): Map<string, Text> {
  return new Map([...terms].map(([matrix, coefficient]) => [matrix, change(coefficient)]));
}

function unary(symbol: string, a: Value): Value | undefined {
  if (a instanceof Map) return symbol === "negate" ? mapped(a, negated) : undefined;
  return symbol === "negate" ? negated(a) : { text: `${symbol}(${a.text})`, level: ATOM };
}

function binary(symbol: string, a: Value, b: Value): Value | undefined {
  if (!(b instanceof Map)) {
    if (!(a instanceof Map)) return joined(symbol, a, b);
    return "*/".includes(symbol) ? mapped(a, (x) => joined(symbol, x, b)) : undefined;
  }
  if (!(a instanceof Map)) return symbol === "*" ? mapped(b, (x) => joined("*", a, x)) : undefined;
  if (!"+-".includes(symbol)) return undefined;
  for (const [matrix, x] of b) {
    const earlier = a.get(matrix);
    a.set(matrix, earlier ? joined(symbol, earlier, x) : symbol === "-" ? negated(x) : x);
  }
  return a;
}

/**
 * The coefficient of each matrix in a formula that is linear in them. Every name in it that is not
 * a parameter, a function or `pi` stands for a matrix. `subject` begins error messages.
 */
export function linearCombination(
  formula: string,
  parameters: readonly string[],
  subject = `The formula ${formula}`,
): Map<string, string> {
  const names = [...parameters], stack: Value[] = [];
  const refuse = (): never => {
    throw new InputError(
      "invalid_argument",
      `${subject} must be a sum of matrices, each times a function of the parameters ` +
        `(${parameters.join(", ")}), such as A0-${parameters[0]}*A1.`,
    );
  };
  for (const step of parseExpression(formula, names, { subject, unknown: (x) => names.push(x) })) {
    if ("constant" in step) stack.push({ text: String(step.constant), level: ATOM });
    else if ("variable" in step) {
      const text = names[step.variable];
      stack.push(parameters.includes(text) ? { text, level: ATOM } : new Map([[text, ONE]]));
    } else {
      const { symbol, operation } = step, last = stack.pop()!;
      const result = operation.operands === 1
        ? unary(symbol, last)
        : binary(symbol, stack.pop()!, last);
      stack.push(result ?? refuse());
    }
  }
  const [terms] = stack;
  if (!(terms instanceof Map)) return refuse();
  return new Map([...terms].map(([matrix, { text }]) => [matrix, text]));
}
