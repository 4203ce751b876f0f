// Formulas as closures, which run several times faster than their programs would, entry after entry.
import { InputError } from "../../../core/mod.ts";
import { type Instruction, parseExpression } from "../../parametric/expression_parser.ts";
import { type Operation, OPERATORS, times } from "../../parametric/operations.ts";
import type { Conditions } from "./types.ts";

/** What a name in a formula stands for. */
export type Meaning =
  | { readonly kind: "variable" | "input"; readonly index: number }
  | { readonly kind: "parameter"; readonly name: string }
  | { readonly kind: "time" };

export type Formula =
  | Meaning
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "operation"; readonly operation: Operation; readonly operands: Formula[] };

export type Compiled = (values: Float64Array, conditions: Conditions) => number;

/** A variable hides a parameter of the same name, and a parameter the time or an input. */
export function parseFormula(
  text: string,
  variables: readonly string[],
  parameters: readonly string[],
  inputs: number,
): Formula {
  const meanings: [string, Meaning][] = [];
  variables.forEach((name, index) => meanings.push([name, { kind: "variable", index }]));
  parameters.forEach((name) => meanings.push([name, { kind: "parameter", name }]));
  meanings.push(["t", { kind: "time" }]);
  for (let index = 0; index < inputs; index++) {
    if (index === 0) meanings.push(["u", { kind: "input", index }]);
    meanings.push([`u${index + 1}`, { kind: "input", index }]);
  }
  const stack: Formula[] = [];
  const nodeOf = (step: Instruction): Formula => {
    if ("constant" in step) return { kind: "constant", value: step.constant };
    if ("variable" in step) return meanings[step.variable][1];
    const { operation } = step;
    return { kind: "operation", operation, operands: stack.splice(-operation.operands) };
  };
  const names = meanings.map(([name]) => name), subject = `The formula ${JSON.stringify(text)}`;
  const unknown = (name: string) => {
    const message = `${subject} uses "${name}", but it may use only ${names.join(", ")}.`;
    throw new InputError("invalid_argument", message);
  };
  for (const step of parseExpression(text, names, { subject, unknown })) stack.push(nodeOf(step));
  return stack[0];
}

export function compile(formula: Formula): Compiled {
  switch (formula.kind) {
    case "constant":
      return () => formula.value;
    case "variable":
      return (values) => values[formula.index];
    case "input":
      return (_, at) => at.input[formula.index];
    case "parameter":
      return (_, at) => at.parameters[formula.name];
    case "time":
      return (_, at) => at.time;
  }
  const [a, b] = formula.operands.map(compile);
  const value = formula.operation === OPERATORS["^"] ? power : formula.operation.value;
  return b
    ? (values, at) => value(a(values, at), b(values, at))
    : (values, at) => value(a(values, at), 0);
}

// The general power takes many times as long as these.
function power(base: number, exponent: number): number {
  if (exponent === 1 || exponent === 2) return exponent === 1 ? base : base * base;
  return exponent === 3 ? base * base * base : base ** exponent;
}

/** The derivative by a variable, or nothing if the formula does not use it. */
export function compileSlope(formula: Formula, variable: number): Compiled | undefined {
  if (formula.kind === "variable" && formula.index === variable) return () => 1;
  if (formula.kind !== "operation") return undefined;
  const { operation, operands } = formula, [a, b = () => 0] = operands.map(compile);
  const [byA, byB] = operands.map((operand) => compileSlope(operand, variable));
  if (!byA && !byB) return undefined;
  if (operation === OPERATORS["^"] && byA && !byB) {
    return (values, at) => {
      const exponent = b(values, at);
      return times(exponent * byA(values, at), power(a(values, at), exponent - 1));
    };
  }
  return (values, at) => {
    const partials = operation.partials(a(values, at), b(values, at));
    return times(partials[0], byA?.(values, at) ?? 0) + times(partials[1], byB?.(values, at) ?? 0);
  };
}
