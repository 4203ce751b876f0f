// Arithmetic text to a postfix program. The text comes from files, so it is never run as code.
import { InputError } from "../../core/mod.ts";
import { CONSTANTS, FUNCTIONS, type Operation, OPERATORS } from "./operations.ts";

/** Pushes a constant or a variable, or replaces the top of the stack by an operation's result. */
export type Instruction =
  | { readonly constant: number }
  | { readonly variable: number }
  | { readonly symbol: string; readonly operation: Operation };

/** What may name a parameter. */
export const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|\S/gu;
const SPELLINGS = new Map([["**", "^"], ["−", "-"], ["·", "*"], ["×", "*"]]);
const DEEPEST = 100;
const LONGEST_QUOTE = 60;

function expressionTokens(text: string): string[] {
  return (text.match(TOKEN) ?? []).map((token) => SPELLINGS.get(token) ?? token);
}

function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

interface ParseOptions {
  /** What error messages call the text. */
  readonly subject?: string;
  /** Told of each name that is not among the variables, so that it can add it. */
  readonly unknown?: (name: string) => void;
}

/** The program of an expression in the given variables. */
export function parseExpression(
  text: string,
  names: readonly string[],
  { subject = `The coefficient ${quoted(text)}`, unknown }: ParseOptions = {},
): Instruction[] {
  const tokens = expressionTokens(text), program: Instruction[] = [];
  let next = 0, depth = 0;

  function refuse(problem: string): never {
    throw new InputError("invalid_argument", `${subject} ${problem}`);
  }
  function expected(what: string): never {
    const found = next < tokens.length ? `has ${quoted(tokens[next])}` : "ends";
    refuse(`${found} where ${what} is expected.`);
  }
  function take(...choices: string[]): string | undefined {
    return choices.includes(tokens[next]) ? tokens[next++] : undefined;
  }
  function chain(operand: () => void, ...signs: string[]): void {
    operand();
    for (let sign = take(...signs); sign; sign = take(...signs)) {
      operand();
      program.push({ symbol: sign, operation: OPERATORS[sign] });
    }
  }
  function sum(): void {
    chain(() => chain(signed, "*", "/"), "+", "-");
  }
  // A power binds tighter than the sign before it, and groups to the right.
  function signed(): void {
    if (++depth > DEEPEST) refuse(`is nested more than ${DEEPEST} deep.`);
    const sign = take("-", "+");
    if (sign) signed();
    else atom();
    if (sign === "-") program.push({ symbol: "negate", operation: OPERATORS.negate });
    if (!sign && take("^")) {
      signed();
      program.push({ symbol: "^", operation: OPERATORS["^"] });
    }
    depth--;
  }
  function bracketed(): void {
    sum();
    if (!take(")")) expected('")"');
  }
  function atom(): void {
    if (take("(")) return bracketed();
    const token = tokens[next] ?? "", isNumber = /^\.?\d/.test(token);
    if (!isNumber && !NAME.test(token)) expected("a number or a name");
    next++;
    if (isNumber) program.push({ constant: Number(token) });
    else if (take("(")) call(token);
    else program.push(lookUp(token));
  }
  function lookUp(name: string): Instruction {
    if (!names.includes(name)) {
      if (CONSTANTS.has(name)) return { constant: CONSTANTS.get(name)! };
      if (!unknown) refuse(`uses ${quoted(name)}, but the parameters are ${names.join(", ")}.`);
      unknown(name);
    }
    return { variable: names.indexOf(name) };
  }
  function call(name: string): void {
    const operation = FUNCTIONS.get(name) ??
      refuse(`calls ${quoted(name)}, but the functions are ${[...FUNCTIONS.keys()].join(", ")}.`);
    bracketed();
    program.push({ symbol: name, operation });
  }

  sum();
  if (next < tokens.length) expected("an operator");
  return program;
}
