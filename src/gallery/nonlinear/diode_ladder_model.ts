import { checkInteger } from "../../core/mod.ts";
import { add, scale, sparseDiagonal, transpose } from "../../linalg/mod.ts";
import { NonlinearModel } from "../../systems/mod.ts";
import { namedPorts } from "../ports.ts";
import { neighbours } from "./unit_interval.ts";

/** Options of {@link diodeLadderModel}. */
export interface DiodeLadderOptions {
  /** The number of nodes, which is the order. Default: 1000. */
  readonly nodes?: number;
}

/**
 * The nonlinear RC ladder (Chen, 1999). Each node has a unit capacitor to ground. A resistor and a
 * diode, together with the current exp(40v) + v − 1, join the first node to ground and each node to
 * the next. The input is a current into the first node, and the output is its voltage. Lifted, it
 * has twice as many states.
 */
export function diodeLadderModel({ nodes = 1000 }: DiodeLadderOptions = {}): NonlinearModel {
  const n = checkInteger("nodes", nodes, 2);
  const signs = new Float64Array(n).fill(-1, 1).fill(1, 0, 1);
  const v = add(neighbours(n, -1, false), sparseDiagonal(signs));
  const first = new Float64Array(n).fill(1, 0, 1);
  return new NonlinearModel({
    ...namedPorts({ current: first }, { voltage: first }),
    nonlinear: { formula: "exp(40*v) + v - 1", variables: { v }, F: scale(transpose(v), -1) },
  });
}
