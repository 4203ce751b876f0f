import type { MultidisciplinaryProblem } from "../multifidelity/mod.ts";

/**
 * The two coupled disciplines of Sellar, Batill and Renaud (1996), in the order of variables of
 * March (2012). The minimum is 3.183394 at (0, 0, 1.977639), and there is a local one of 4.130759.
 */
export function sellarProblem(): MultidisciplinaryProblem {
  return {
    x0: [5, 2, 1],
    bounds: { lower: [0, 0, -10], upper: [10, 10, 10] },
    couplingBounds: { lower: [3.16, -Infinity], upper: [Infinity, 24] },
    disciplines: {
      first: { inputs: [1], outputs: [0], high: ([a, b, c], [y]) => a + b + c * c - 0.2 * y },
      second: {
        variables: [1, 2],
        inputs: [0],
        outputs: [1],
        high: ([b, c], [y]) => b + c + Math.sqrt(y),
      },
    },
    objective: ([a, b], [first, second]) => a * a + b + first + Math.exp(-second),
  };
}
