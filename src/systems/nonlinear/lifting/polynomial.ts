// Polynomials in numbered symbols.
import { LimitError } from "../../../core/mod.ts";

/** A product of symbols, in ascending order and with repeats. */
export type Monomial = readonly number[];

/** The coefficient of each monomial, by its key. */
export type Polynomial = ReadonlyMap<string, number>;

const MOST_PRODUCTS = 1e6;

export function keyOf(monomial: Monomial): string {
  return monomial.join();
}

export function monomialOf(key: string): Monomial {
  return key === "" ? [] : key.split(",").map(Number);
}

export function term(coefficient: number, ...symbols: number[]): Polynomial {
  return new Map(coefficient === 0 ? [] : [[keyOf(symbols.sort((a, b) => a - b)), coefficient]]);
}

/** Adds factor·p to `sum`, and returns that. */
export function accumulate(sum: Map<string, number>, p: Polynomial, factor = 1): Polynomial {
  for (const [key, coefficient] of p) {
    const total = (sum.get(key) ?? 0) + factor * coefficient;
    if (total === 0) sum.delete(key);
    else sum.set(key, total);
  }
  return sum;
}

/** p + factor·q. */
export function plus(p: Polynomial, q: Polynomial, factor = 1): Polynomial {
  return accumulate(new Map(p), q, factor);
}

export function product(...factors: readonly Polynomial[]): Polynomial {
  return factors.reduce((p, q) => {
    if (p.size * q.size > MOST_PRODUCTS) {
      throw new LimitError(
        "limit_exceeded",
        "Multiplied out, a formula has too many terms to lift.",
      );
    }
    const sum = new Map<string, number>();
    for (const [left, a] of p) {
      for (const [right, b] of q) {
        accumulate(sum, term(a * b, ...monomialOf(left), ...monomialOf(right)));
      }
    }
    return sum;
  }, term(1));
}

/** The value of a polynomial without symbols, and otherwise nothing. */
export function constantOf(p: Polynomial): number | undefined {
  return p.size === 0 ? 0 : p.size === 1 ? p.get("") : undefined;
}

export function symbolsOf(p: Polynomial): number[] {
  return [...p.keys()].flatMap(monomialOf);
}

export function valueOf(p: Polynomial, symbol: (index: number) => number): number {
  let sum = 0;
  for (const [key, coefficient] of p) {
    sum += monomialOf(key).reduce((value, index) => value * symbol(index), coefficient);
  }
  return sum;
}

/** The derivative in time, from that of each symbol. */
export function derivative(p: Polynomial, rateOf: (symbol: number) => Polynomial): Polynomial {
  const sum = new Map<string, number>();
  for (const [key, coefficient] of p) {
    monomialOf(key).forEach((symbol, k, all) =>
      accumulate(sum, product(term(coefficient, ...all.toSpliced(k, 1)), rateOf(symbol)))
    );
  }
  return sum;
}
