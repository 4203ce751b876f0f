import { InputError } from "../../../core/mod.ts";

export const FUNCTIONS = ["exp", "log", "sqrt", "sin", "cos", "tanh"] as const;
export type FunctionName = typeof FUNCTIONS[number];
export type Operator = "+" | "-" | "*" | "/" | "^";

/** A number, a name, or an operation on other formulas. */
export type Formula =
  | number
  | string
  | { readonly operator: Operator; readonly left: Formula; readonly right: Formula }
  | { readonly call: FunctionName; readonly argument: Formula };

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|\S/gu;
// Formulas are walked recursively, and this keeps that within the stack.
const MOST_TOKENS = 1000;

/** Reads a formula in the given names. A power binds tighter than a sign, and groups to the right. */
export function parseFormula(text: string, names: readonly string[]): Formula {
  if (typeof text !== "string") throw new InputError("invalid_argument", "A formula is a string.");
  const tokens = [...text.replaceAll("−", "-").matchAll(TOKEN)];
  let next = 0;

  function refuse(problem: string): never {
    const where = next < tokens.length ? `character ${tokens[next].index + 1}` : "its end";
    throw new InputError("invalid_argument", `The formula "${text}" ${problem} at ${where}.`);
  }
  function take<T extends string>(...choices: readonly T[]): T | undefined {
    const found = choices.find((choice) => choice === tokens[next]?.[0]);
    if (found) next++;
    return found;
  }
  function chain(operand: () => Formula, ...operators: Operator[]): Formula {
    for (let left = operand();;) {
      const operator = take(...operators);
      if (!operator) return left;
      left = { operator, left, right: operand() };
    }
  }
  const sum = (): Formula => chain(() => chain(signed, "*", "/"), "+", "-");
  function signed(): Formula {
    const sign = take("+", "-");
    if (sign) return { operator: sign, left: 0, right: signed() };
    const left = primary();
    return take("^", "**") ? { operator: "^", left, right: signed() } : left;
  }
  function bracketed(): Formula {
    if (!take("(")) refuse('needs "("');
    const inner = sum();
    return take(")") ? inner : refuse('needs an operator or ")"');
  }
  function primary(): Formula {
    const token = tokens[next]?.[0] ?? "", call = take(...FUNCTIONS);
    if (call) return { call, argument: bracketed() };
    if (token === "(") return bracketed();
    if (/^\.?\d/.test(token) && Number.isFinite(Number(token)) && take(token)) return Number(token);
    if (!/^[\p{L}_]/u.test(token)) refuse('needs a finite number, a name or "("');
    return take(...names) ??
      refuse(`knows only ${[...names, ...FUNCTIONS].join(", ")}, but has "${token}"`);
  }

  if (tokens.length > MOST_TOKENS) {
    throw new InputError("invalid_argument", `A formula may have ${MOST_TOKENS} symbols at most.`);
  }
  const formula = sum();
  return next < tokens.length ? refuse("needs an operator") : formula;
}
