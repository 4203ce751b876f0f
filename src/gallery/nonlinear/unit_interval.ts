// Finite differences on (0, 1), with an insulated right end.
import { checkInteger } from "../../core/mod.ts";
import {
  add,
  indexRange,
  scale,
  sparseIdentity,
  SparseMatrix,
  tabulate,
} from "../../linalg/mod.ts";
import type { AffineParts } from "../../systems/mod.ts";
import { namedPorts } from "../ports.ts";

/** The grid and the two settings of a model on the unit interval. */
export interface UnitIntervalOptions {
  /** The number of inner nodes, which is the order. */
  readonly nodes?: number;
  /**
   * By default the input is the value at x = 0, the output is that at x = 1, and the start is zero.
   * With `false`, x = 0 is insulated too, the output is the mean, and the start is a wave.
   */
  readonly controlled?: boolean;
}

/** The matrix with 1 at (i, i + step). At an insulated end, the missing neighbour is the node. */
export function neighbours(n: number, step: 1 | -1, insulated = true): SparseMatrix {
  const rows = indexRange(0, n).filter((i) => insulated || i + step >= 0 && i + step < n);
  const columns = rows.map((i) => Math.min(Math.max(i + step, 0), n - 1));
  return SparseMatrix.fromTriplets(n, n, rows, columns, new Float64Array(rows.length).fill(1));
}

export interface UnitInterval {
  readonly n: number;
  readonly h: number;
  readonly controlled: boolean;
  readonly left: SparseMatrix;
  readonly right: SparseMatrix;
  /** A, B, C and the rest for v′ = diffusivity·v″, which starts from `wave` if uncontrolled. */
  diffusion(diffusivity: number, wave: (x: number) => number): AffineParts & { A: SparseMatrix };
}

export function unitInterval(options: UnitIntervalOptions, defaultNodes: number): UnitInterval {
  const n = checkInteger("nodes", options.nodes ?? defaultNodes, 2), h = 1 / (n + 1);
  const { controlled = true } = options;
  const left = neighbours(n, -1, !controlled), right = neighbours(n, 1);
  const diffusion: UnitInterval["diffusion"] = (diffusivity, wave) => {
    const A = scale(add(add(left, right), sparseIdentity(n), -2), diffusivity / h ** 2);
    if (!controlled) {
      const initialState = Float64Array.from({ length: n }, (_, i) => wave((i + 1) * h));
      return { A, C: tabulate(1, n, () => 1 / n), outputNames: ["mean"], initialState };
    }
    const unit = (node: number, value: number) => new Float64Array(n).fill(value, node, node + 1);
    const inputs = { "left value": unit(0, diffusivity / h ** 2) };
    return { A, ...namedPorts(inputs, { "right value": unit(n - 1, 1) }) };
  };
  return { n, h, controlled, left, right, diffusion };
}
