// Differentiates formulas, and turns them into closures, since some runtimes forbid `eval`.
import type { Formula, FunctionName, Operator } from "./parse_formula.ts";
import type { Conditions } from "./types.ts";

export type Compiled = (values: Float64Array, conditions: Conditions) => number;

/** The names that stand for the time, the inputs and the parameters. */
export function conditionNames(inputs: number, parameters: Conditions["parameters"]): string[] {
  const numbered = Array.from({ length: inputs }, (_, k) => `u${k + 1}`);
  return [...Object.keys(parameters), "t", ...inputs > 0 ? ["u"] : [], ...numbered];
}

/** The input that `u`, `u1`, `u2`, … stands for, counted from 0. */
export function inputIndex(name: string): number {
  return Number(name.slice(1) || 1) - 1;
}

/** A variable hides a parameter of the same name, and a parameter the time or an input. */
export function compile(
  formula: Formula,
  variables: readonly string[],
  parameters: Conditions["parameters"],
): Compiled {
  if (typeof formula === "number") return () => formula;
  if (typeof formula === "string") {
    const place = variables.indexOf(formula), input = inputIndex(formula);
    if (place >= 0) return (values) => values[place];
    if (Object.hasOwn(parameters, formula)) return (_, at) => at.parameters[formula];
    return formula === "t" ? (_, at) => at.time : (_, at) => at.input[input];
  }
  if ("call" in formula) {
    const outer = Math[formula.call], inner = compile(formula.argument, variables, parameters);
    return (values, at) => outer(inner(values, at));
  }
  const [a, b] = [formula.left, formula.right].map((part) => compile(part, variables, parameters));
  switch (formula.operator) {
    case "+":
      return (values, at) => a(values, at) + b(values, at);
    case "-":
      return (values, at) => a(values, at) - b(values, at);
    case "*":
      return (values, at) => a(values, at) * b(values, at);
    case "/":
      return (values, at) => a(values, at) / b(values, at);
    case "^":
      return (values, at) => power(a(values, at), b(values, at));
  }
}

// The general power takes ten times as long as these.
function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  return exponent === 3 ? base * base * base : base ** exponent;
}

/** Drops the zeros and ones that differentiation leaves, and with them products like 0·log(0). */
function combine(left: Formula, operator: Operator, right: Formula): Formula {
  const additive = operator === "+" || operator === "-";
  if (right === (additive ? 0 : 1)) return left;
  if (operator === "*" && right === 0) return 0;
  if (left === 0 && operator !== "-") return operator === "+" ? right : 0;
  if (operator === "-" && typeof left === "number" && typeof right === "number") {
    return left - right;
  }
  return { operator, left, right };
}

const SLOPES: Record<FunctionName, (argument: Formula) => Formula> = {
  exp: (argument) => ({ call: "exp", argument }),
  log: (argument) => combine(1, "/", argument),
  sqrt: (argument) => combine(0.5, "/", { call: "sqrt", argument }),
  sin: (argument) => ({ call: "cos", argument }),
  cos: (argument) => combine(0, "-", { call: "sin", argument }),
  tanh: (argument) => combine(1, "-", combine({ call: "tanh", argument }, "^", 2)),
};

export function differentiate(formula: Formula, name: string): Formula {
  if (typeof formula !== "object") return Number(formula === name);
  if ("call" in formula) {
    const { call, argument } = formula;
    return combine(SLOPES[call](argument), "*", differentiate(argument, name));
  }
  const { operator, left, right } = formula;
  const byLeft = differentiate(left, name), byRight = differentiate(right, name);
  switch (operator) {
    case "*":
      return combine(combine(byLeft, "*", right), "+", combine(left, "*", byRight));
    case "/":
      return combine(combine(byLeft, "-", combine(formula, "*", byRight)), "/", right);
    case "^": {
      const lowered = combine(right, "*", combine(left, "^", combine(right, "-", 1)));
      const growth = combine(formula, "*", { call: "log", argument: left });
      return combine(combine(lowered, "*", byLeft), "+", combine(growth, "*", byRight));
    }
    default:
      return combine(byLeft, operator, byRight);
  }
}
