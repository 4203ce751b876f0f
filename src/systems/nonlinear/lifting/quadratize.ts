// The second half of lifting: products of states become states, until no term has more than two
// factors. A product that the model's own equations need is differentiated, as that often closes
// the system. All others get an algebraic equation, which always does.
import { accumulate, derivative, keyOf, type Monomial, monomialOf, term } from "./polynomial.ts";
import type { PolynomialSystem } from "./polynomial_system.ts";

/** A term of an equation with at most two factors, of which only the first may be an input. */
export interface QuadraticEntry {
  readonly equation: number;
  readonly factors: readonly number[];
  readonly value: number;
}

export function quadratize(system: PolynomialSystem, originals: number): QuadraticEntry[] {
  const { equations } = system, products = new Map<string, number>();
  const entries: QuadraticEntry[] = [];
  const isKnown = (m: Monomial) => m.length === 1 && m[0] >= 0 || products.has(keyOf(m));

  function stateFor(m: Monomial, differentiate: boolean): number {
    if (isKnown(m)) return products.get(keyOf(m)) ?? m[0];
    const p = term(1, ...m), algebraic = !differentiate || !m.every((s) => system.isExplicit(s));
    const factors = algebraic ? split(m, false) : [];
    const state = system.addState(system.startOf(p), algebraic);
    products.set(keyOf(m), state);
    if (algebraic) {
      entries.push({ equation: state, factors, value: 1 });
      entries.push({ equation: state, factors: [state], value: -1 });
    } else accumulate(equations[state].rightSide, derivative(p, system.rateOf));
    return state;
  }

  function split(m: Monomial, differentiate: boolean): readonly number[] {
    if (m.length <= 1) return m;
    if (m[0] < 0) return [m[0], stateFor(m.slice(1), differentiate)];
    const cost = (parts: readonly Monomial[]) => {
      const missing = parts.filter((part) => !isKnown(part));
      return m.length * new Set(missing.map(keyOf)).size +
        Math.max(0, ...missing.map((x) => x.length));
    };
    return splits(m).reduce((best, parts) => cost(parts) < cost(best) ? parts : best)
      .map((part) => stateFor(part, differentiate));
  }

  const needed = equations.slice(0, originals).flatMap(({ rightSide }) => [...rightSide.keys()]);
  for (const m of needed.map(monomialOf).sort((a, b) => a.length - b.length)) {
    if (!isKnown(m)) split(m, true);
  }
  // The list grows on the way, but only by algebraic equations, whose entries are made at once.
  for (const [equation, { rightSide }] of equations.entries()) {
    for (const [key, value] of rightSide) {
      const known = products.get(key);
      const factors = known === undefined ? split(monomialOf(key), false) : [known];
      entries.push({ equation, factors, value });
    }
  }
  return entries;
}

const MOST_SPLITS = 500;

/** Ways to write a monomial as a product of two shorter ones. */
function splits(m: Monomial): [Monomial, Monomial][] {
  let all: [Monomial, Monomial][] = [[[], []]];
  for (const symbol of new Set(m)) {
    const run = m.filter((other) => other === symbol);
    all = all.slice(0, MOST_SPLITS).flatMap(([left, right]) =>
      Array.from({ length: run.length + 1 }, (_, k): [Monomial, Monomial] => [
        [...left, ...run.slice(0, k)],
        [...right, ...run.slice(k)],
      ])
    );
  }
  return all.filter(([left, right]) => left.length > 0 && right.length > 0);
}
