import { continuedFraction, logGamma, type Tails } from "./gamma.ts";

/** ln B(a, b). */
export function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

/** The regularized incomplete beta function Iₓ(a, b) and its complement. `rest` is 1 − x. */
export function betaTails(a: number, b: number, x: number, rest: number = 1 - x): Tails {
  if (x <= 0) return [0, 1];
  if (rest <= 0) return [1, 0];
  // The fraction converges quickly only on the near side of the mean.
  if (x * (b + 1) > rest * (a + 1)) {
    const above = nearTail(b, a, rest, x);
    return [1 - above, above];
  }
  const below = nearTail(a, b, x, rest);
  return [below, 1 - below];
}

function nearTail(a: number, b: number, x: number, rest: number): number {
  const numerator = (k: number) => {
    const m = k >> 1;
    return x * (k & 1 ? -(a + m) * (a + b + m) : m * (b - m)) / ((a + k - 1) * (a + k));
  };
  const front = Math.exp(a * Math.log(x) + b * Math.log(rest) - logBeta(a, b)) / a;
  return front * continuedFraction(numerator, () => 1);
}
