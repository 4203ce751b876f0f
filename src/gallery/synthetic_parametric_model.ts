import { checkInteger } from "../core/mod.ts";
import { tabulate } from "../linalg/mod.ts";
import { ParametricModel } from "../systems/mod.ts";
import { BranchMatrix } from "./branches.ts";

/** Options of {@link syntheticParametricModel}. */
export interface SyntheticParametricOptions {
  /** The number of conjugate pairs of poles. The order is twice that. Default: 500. */
  readonly pairs?: number;
}

const LOWEST = 10, HIGHEST = 1000;

/**
 * The synthetic benchmark of the MOR Wiki (Baur et al., 2015), whose parameter p, from 0.1 to 1, sets
 * the damping. Its poles are b·(−p ± i) for equally spaced b from 10 to 1000, and
 * H = Σ 2(s + p·b) / ((s + p·b)² + b²).
 */
export function syntheticParametricModel(
  { pairs = 500 }: SyntheticParametricOptions = {},
): ParametricModel<"first-order"> {
  const order = 2 * checkInteger("pairs", pairs, 2);
  const rotation = new BranchMatrix(), decay = new BranchMatrix();
  for (let k = 0; k < pairs; k++) {
    const b = LOWEST + (HIGHEST - LOWEST) * k / (pairs - 1);
    rotation.add(2 * k, 2 * k + 1, b);
    rotation.add(2 * k + 1, 2 * k, -b);
    for (const i of [2 * k, 2 * k + 1]) decay.add(i, i, -b);
  }
  return new ParametricModel({
    kind: "first-order",
    parameters: [{ name: "p", lower: 0.1, upper: 1 }],
    A: [rotation.toMatrix(order), { matrix: decay.toMatrix(order), coefficient: "p" }],
    B: tabulate(order, 1, (i) => i % 2 === 0 ? 2 : 0),
    C: tabulate(1, order, (_, j) => j % 2 === 0 ? 1 : 0),
    inputNames: ["u"],
    outputNames: ["y"],
  });
}
