// The first half of lifting: each function of the states becomes a state, whose derivative is a
// polynomial in those before it.
import { InputError } from "../../../core/mod.ts";
import { transpose } from "../../../linalg/mod.ts";
import { FUNCTIONS, OPERATORS } from "../../parametric/operations.ts";
import type { CheckedFormula } from "../terms/entrywise_terms.ts";
import type { Formula } from "../terms/formula.ts";
import type { Conditions } from "../terms/types.ts";
import {
  accumulate,
  constantOf,
  derivative,
  plus,
  type Polynomial,
  product,
  symbolsOf,
  term,
} from "./polynomial.ts";
import { inputSymbol, type PolynomialSystem } from "./polynomial_system.ts";

const HIGHEST_EXPANDED_POWER = 32;

export function polynomialize(
  system: PolynomialSystem,
  formulas: readonly CheckedFormula[],
  parameters: Conditions["parameters"],
): void {
  const rewriter = new Rewriter(system, parameters);
  for (const { text, formula, variables, F } of formulas) {
    const rows = variables.map((matrix) => {
      const forms = Array.from({ length: F.columns }, () => new Map<string, number>());
      transpose(matrix).forEach((state, entry, value) =>
        accumulate(forms[entry], term(value, state))
      );
      return forms;
    });
    const entries: Polynomial[] = [];
    F.forEach((equation, entry, weight) => {
      entries[entry] ??= rewriter.entry(text, formula, rows.map((forms) => forms[entry]));
      accumulate(system.equations[equation].rightSide, entries[entry], weight);
    });
  }
  rewriter.finish();
}

class Rewriter {
  readonly #system: PolynomialSystem;
  readonly #parameters: Conditions["parameters"];
  readonly #names = new Map([...Object.entries(OPERATORS), ...FUNCTIONS].map(([a, b]) => [b, a]));
  readonly #known = new Map<string, Polynomial>();
  /** Derivatives wait until the original equations are complete, and come innermost first. */
  readonly #pending: (() => void)[] = [];
  #text = "";
  #time: Polynomial | undefined;

  constructor(system: PolynomialSystem, parameters: Conditions["parameters"]) {
    this.#system = system;
    this.#parameters = parameters;
  }

  entry(text: string, formula: Formula, variables: readonly Polynomial[]): Polynomial {
    this.#text = text;
    const result = this.#rewrite(formula, variables);
    if ([...result.values()].every(Number.isFinite)) return result;
    throw this.#refusal("a constant in it is not finite");
  }

  finish(): void {
    for (const differentiate of this.#pending) differentiate();
  }

  #rewrite(formula: Formula, variables: readonly Polynomial[]): Polynomial {
    switch (formula.kind) {
      case "constant":
        return term(formula.value);
      case "parameter":
        return term(this.#parameters[formula.name]);
      case "variable":
        return variables[formula.index];
      case "input":
        return term(1, inputSymbol(formula.index));
      case "time":
        return this.#time ??= this.#clock();
    }
    const [p, q = term(0)] = formula.operands.map((operand) => this.#rewrite(operand, variables));
    const [a, b] = [p, q].map(constantOf);
    if (a !== undefined && b !== undefined) return term(formula.operation.value(a, b));
    return this.#apply(this.#names.get(formula.operation) ?? "", p, q);
  }

  #apply(name: string, p: Polynomial, q: Polynomial = term(0)): Polynomial {
    const value = FUNCTIONS.get(name)?.value, constant = constantOf(p);
    if (value && constant !== undefined) return term(value(constant, 0));
    const state = (slope: (z: Polynomial) => Polynomial) =>
      this.#state(name, p, (x) => value!(x, 0), slope);
    switch (name) {
      case "+":
      case "-":
        return plus(p, q, name === "+" ? 1 : -1);
      case "negate":
        return product(term(-1), p);
      case "*":
        return product(p, q);
      case "/":
        return product(p, this.#power(q, -1));
      case "^": {
        const exponent = constantOf(q);
        if (exponent !== undefined) return this.#power(p, exponent);
        return this.#apply("exp", product(q, this.#apply("log", p)));
      }
      case "sqrt":
        return this.#power(p, 0.5);
      case "exp":
        return state((z) => z);
      case "log":
        return state(() => this.#power(p, -1));
      case "log10":
        return product(term(Math.LOG10E), this.#apply("log", p));
      case "sin":
      case "sinh":
        return state(() => this.#apply(name.replace("sin", "cos"), p));
      case "cos":
        return state(() => product(term(-1), this.#apply("sin", p)));
      case "cosh":
        return state(() => this.#apply("sinh", p));
      case "tan":
      case "tanh":
        return state((z) => plus(term(1), product(z, z), name === "tan" ? 1 : -1));
      case "atan":
        return state(() => this.#power(plus(term(1), product(p, p)), -1));
      default:
        throw this.#refusal(`${name} is not smooth`);
    }
  }

  #power(p: Polynomial, exponent: number): Polynomial {
    const base = constantOf(p), count = Math.abs(exponent);
    if (base !== undefined) return term(base ** exponent);
    if (Number.isInteger(exponent) && count <= HIGHEST_EXPANDED_POWER) {
      const factor = exponent >= 0
        ? p
        : this.#state("1/", p, (x) => 1 / x, (z) => product(term(-1), z, z));
      return product(...Array<Polynomial>(count).fill(factor));
    }
    const slope = (z: Polynomial) => product(term(exponent), z, this.#power(p, -1));
    return this.#state(`^${exponent}`, p, (x) => x ** exponent, slope);
  }

  /** The state z = φ(p), with z′ = φ′(p)·p′. */
  #state(
    name: string,
    p: Polynomial,
    value: (x: number) => number,
    slope: (z: Polynomial) => Polynomial,
  ): Polynomial {
    const key = `${name} ${[...p].map(String).sort().join(" ")}`, known = this.#known.get(key);
    if (known) return known;
    if (symbolsOf(p).some((symbol) => symbol < 0)) {
      throw this.#refusal("an input may only be added and multiplied");
    }
    const system = this.#system, start = value(system.startOf(p));
    if (!Number.isFinite(start)) {
      throw this.#refusal("it or its derivative is not finite at the initial state");
    }
    const state = system.addState(start), z = term(1, state);
    this.#known.set(key, z);
    const outer = slope(z);
    this.#pending.push(() =>
      accumulate(system.equations[state].rightSide, product(outer, derivative(p, system.rateOf)))
    );
    return z;
  }

  #clock(): Polynomial {
    const state = this.#system.addState(0);
    accumulate(this.#system.equations[state].rightSide, term(1));
    return term(1, state);
  }

  #refusal(reason: string): InputError {
    return new InputError(
      "unsupported",
      `The formula "${this.#text}" cannot be lifted: ${reason}.`,
    );
  }
}
