import { checkInteger } from "../../core/mod.ts";
import {
  add,
  scale,
  sparseBlockMatrix,
  sparseIdentity,
  SparseMatrix,
  transpose,
} from "../../linalg/mod.ts";
import { NonlinearModel } from "../../systems/mod.ts";
import { namedPorts } from "../ports.ts";
import { neighbours } from "./unit_interval.ts";

/** Options of {@link fitzHughNagumoModel}. */
export interface FitzHughNagumoOptions {
  /** The number of nodes, each with two states. Default: 1000. */
  readonly nodes?: number;
}

const [EPSILON, COUPLING, DECAY, SOURCE] = [0.015, 0.5, 2, 0.05];

/**
 * The FitzHugh–Nagumo nerve fibre on (0, 1), with ε = 0.015 (Chaturantabut and Sorensen, 2010):
 * ε·∂v/∂t = ε²·∂²v/∂x² + v(v − 0.1)(1 − v) − w + 0.05 and ∂w/∂t = 0.5v − 2w + 0.05. The input is the
 * stimulus −∂v/∂x at x = 0, usually 5·10⁴·t³·exp(−15t), and the outputs are v and w there. The states
 * are all v, then all w. Lifted, it has three states for each node.
 */
export function fitzHughNagumoModel({ nodes = 1000 }: FitzHughNagumoOptions = {}): NonlinearModel {
  const n = checkInteger("nodes", nodes, 2), I = sparseIdentity(n);
  const second = scale(add(add(neighbours(n, -1), neighbours(n, 1)), I, -2), n ** 2);
  const v = sparseBlockMatrix([[I, new SparseMatrix(n, n)]]);
  const unit = (state: number, value = 1) => new Float64Array(2 * n).fill(value, state, state + 1);
  return new NonlinearModel({
    ...namedPorts({ stimulus: unit(0, EPSILON * n) }, { voltage: unit(0), recovery: unit(n) }),
    A: sparseBlockMatrix([
      [scale(second, EPSILON), scale(I, -1 / EPSILON)],
      [scale(I, COUPLING), scale(I, -DECAY)],
    ]),
    constant: new Float64Array(2 * n).fill(SOURCE / EPSILON, 0, n).fill(SOURCE, n),
    nonlinear: {
      formula: "v*(v - 0.1)*(1 - v)",
      variables: { v },
      F: scale(transpose(v), 1 / EPSILON),
    },
  });
}
