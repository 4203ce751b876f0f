import type { Tails } from "./gamma.ts";

const LARGEST_EXPONENT = 745;

/**
 * The x > 0 with the given probabilities on either side. It bisects ln x, which needs no start and
 * is as accurate for x = 1e-200 as for x = 1.
 */
export function invertTails(tailsAt: (x: number) => Tails, [below, above]: Tails): number {
  if (below === 0) return 0;
  if (above === 0) return Infinity;
  let low = -LARGEST_EXPONENT, high = LARGEST_EXPONENT;
  for (let k = 0; k < 64; k++) {
    const middle = (low + high) / 2, tails = tailsAt(Math.exp(middle));
    if (below <= above ? tails[0] < below : tails[1] > above) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}
