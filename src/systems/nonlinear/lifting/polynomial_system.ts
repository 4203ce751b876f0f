import { unlessSingular } from "../../../core/mod.ts";
import { columnVector, factorSparse, toSparse } from "../../../linalg/mod.ts";
import type { NonlinearModel } from "../nonlinear_model.ts";
import type { Conditions } from "../terms/types.ts";
import { accumulate, type Polynomial, product, term, valueOf } from "./polynomial.ts";

/** A state with its equation: Σ mass[j]·x[j]′ = rightSide. */
export interface Equation {
  readonly mass: Map<number, number>;
  readonly rightSide: Map<string, number>;
  /** The state's value at time 0. */
  readonly start: number;
}

/** States are the symbols from 0 upwards, and inputs those from −1 downwards. */
export const inputSymbol = (index: number): number => -1 - index;

/** A model's equations as polynomials, to which states can be added. */
export class PolynomialSystem {
  readonly equations: Equation[];
  readonly #model: NonlinearModel;
  readonly #conditions: Conditions;
  readonly #rates = new Map<number, Polynomial>();
  #initialRates: Float64Array | undefined;

  /** Starts with all but the nonlinear term. */
  constructor(model: NonlinearModel, conditions: Conditions) {
    this.#model = model;
    this.#conditions = conditions;
    const equations = this.equations = Array.from(model.initialState, (start, i) => ({
      mass: new Map<number, number>(),
      rightSide: new Map(term(model.constant[i])),
      start,
    }));
    toSparse(model.E).forEach((i, j, value) => value !== 0 && equations[i].mass.set(j, value));
    toSparse(model.A).forEach((i, j, value) => accumulate(equations[i].rightSide, term(value, j)));
    toSparse(model.B).forEach((i, k, value) =>
      accumulate(equations[i].rightSide, term(value, inputSymbol(k)))
    );
  }

  /** Adds a state with an empty right side. It has a derivative unless it is `algebraic`. */
  addState(start: number, algebraic = false): number {
    const state = this.equations.length, mass = new Map(algebraic ? [] : [[state, 1]]);
    this.equations.push({ mass, rightSide: new Map(), start });
    return state;
  }

  /** The value at time 0, with the inputs at zero. */
  startOf(p: Polynomial): number {
    return valueOf(p, (symbol) => symbol < 0 ? 0 : this.equations[symbol].start);
  }

  /** Whether the symbol is a state whose own equation gives its derivative. */
  isExplicit(symbol: number): boolean {
    const mass = this.equations[symbol]?.mass;
    return mass?.size === 1 && mass.has(symbol);
  }

  /** A state's derivative, once its equation is complete. If E hides it, it becomes a state too. */
  readonly rateOf = (state: number): Polynomial => {
    const rate = this.#rates.get(state) ?? this.#rate(state);
    this.#rates.set(state, rate);
    return rate;
  };

  #rate(state: number): Polynomial {
    const { mass, rightSide } = this.equations[state];
    if (this.isExplicit(state)) return product(rightSide, term(1 / mass.get(state)!));
    const rate = this.addState(this.#initialRate(state), true);
    this.equations[rate].mass.set(state, 1);
    return accumulate(this.equations[rate].rightSide, term(1, rate));
  }

  /** With a singular E it is unknown, and a simulation finds it. */
  #initialRate(state: number): number {
    const model = this.#model;
    this.#initialRates ??= unlessSingular(() =>
      factorSparse(model.E)
        .solve(columnVector(model.rightHandSide(model.initialState, this.#conditions))).data
    ) ?? new Float64Array(model.order);
    return this.#initialRates[state];
  }
}
