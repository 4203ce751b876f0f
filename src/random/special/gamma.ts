// Written here because the accurate packages load some 200 modules, and the small ones lose the tails.

// B₂ₖ / (2k(2k − 1)), with the Bernoulli numbers B.
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const MOST_TERMS = 1e6;
export const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

/** The probabilities below and above a point. The smaller of them keeps its relative accuracy. */
export type Tails = readonly [below: number, above: number];

/** ln Γ(x), for x > 0. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < 10; x++) product *= x;
  const series = STIRLING.reduceRight((sum, term) => term + sum / (x * x), 0) / x;
  return (x - 0.5) * Math.log(x) - x + LOG_ROOT_TWO_PI + series - Math.log(product);
}

/** 1/(b₀ + a₁/(b₁ + a₂/(b₂ + …))), by the modified Lentz method. */
export function continuedFraction(a: (k: number) => number, b: (k: number) => number): number {
  const nonzero = (x: number) => x || 1e-300;
  let value = nonzero(b(0)), numerators = value, denominators = 0;
  for (let k = 1; k < MOST_TERMS; k++) {
    const top = a(k), bottom = b(k);
    denominators = 1 / nonzero(bottom + top * denominators);
    numerators = nonzero(bottom + top / numerators);
    const change = numerators * denominators;
    value *= change;
    if (!(Math.abs(change - 1) > Number.EPSILON)) break;
  }
  return 1 / value;
}

/** The regularized incomplete gamma functions P(a, x) and Q(a, x). */
export function gammaTails(a: number, x: number): Tails {
  if (x <= 0) return [0, 1];
  if (x === Infinity) return [1, 0];
  const front = Math.exp(a * Math.log(x) - x - logGamma(a));
  if (x >= a + 1) {
    const above = front * continuedFraction((k) => k * (a - k), (k) => x + 2 * k + 1 - a);
    return [1 - above, above];
  }
  let term = 1 / a, sum = term;
  for (let k = 1; term > Number.EPSILON * sum / 4; k++) sum += term *= x / (a + k);
  return [front * sum, 1 - front * sum];
}
