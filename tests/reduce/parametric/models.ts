// Parametric models that differ in what makes them hard, and a meter that uses only full solves.
import {
  complex,
  scale,
  sparseDiagonal,
  sparseIdentity,
  SparseMatrix,
  spectralNorm,
  subtract,
  tabulate,
} from "../../../src/linalg/mod.ts";
import { ParametricModel } from "../../../src/systems/mod.ts";

/** The sum of `block` over pairs of neighbours, in which −1 is the ground. */
export function assemble(n: number, pairs: number[][], block = [[1, -1], [-1, 1]]) {
  const entries = pairs.flatMap((pair) =>
    pair.flatMap((i, a) => pair.map((j, b) => [i, j, block[a][b]]))
  ).filter(([i, j]) => i >= 0 && j >= 0);
  const [rows, columns, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return SparseMatrix.fromTriplets(n, n, rows, columns, values);
}

const links = (n: number) => Array.from({ length: n }, (_, i) => [i - 1, i]);
export const unit = (n: number, ...at: number[]) =>
  tabulate(n, at.length, (i, j) => i === at[j] ? 1 : 0);

/** The links of a square grid whose left edge is grounded. */
function gridLinks(side: number) {
  const nodes = Array.from({ length: side * side }, (_, k) => k);
  const across = nodes.map((k) => [k % side === 0 ? -1 : k - 1, k]);
  return { across, all: [...across, ...nodes.slice(side).map((k) => [k - side, k])] };
}

/** A plate in `count` patches, each with a conductivity from 0.1 to 10. */
export function patchedPlate(side: number, count: number, kind = "steady") {
  const n = side * side, { all } = gridLinks(side), columns = Math.ceil(count / 2);
  const patchOf = ([, k]: number[]) =>
    (Math.floor(k % side / side * columns) + (k < n / 2 ? 0 : columns)) % count;
  const parameters = Array.from(
    { length: count },
    (_, q) => ({ name: `k${q + 1}`, lower: 0.1, upper: 10, scale: "log" }),
  );
  const terms = (factor: number) =>
    parameters.map(({ name }, q) => ({
      matrix: assemble(n, all.filter((link) => patchOf(link) === q)),
      coefficient: name,
      factor,
    }));
  const state = kind === "steady" ? { K: terms(1) } : { A: terms(-1) };
  const ports = { B: tabulate(n, 1, () => 1 / n), C: unit(n, n - 1).transpose() };
  return new ParametricModel({ kind, parameters, ...state, ...ports });
}

/** Diffusion and upwind convection on a square. The wind may carry a cell Péclet number of 2. */
export function channel(side: number, kind = "first-order") {
  const n = side * side, { across, all } = gridLinks(side), factor = kind === "steady" ? 1 : -1;
  const terms = [
    { matrix: assemble(n, all), coefficient: "d", factor },
    { matrix: assemble(n, across, [[0, 0], [-1, 1]]), coefficient: "v", factor },
  ];
  return new ParametricModel({
    kind,
    parameters: [{ name: "v", lower: 0, upper: 1 }, { name: "d", lower: 0.5, upper: 2 }],
    [kind === "steady" ? "K" : "A"]: terms,
    B: unit(n, side * (side >> 1) + (side >> 2)),
    C: unit(n, side * (side >> 1) + side - 2, n - 1).transpose(),
  });
}

/** A lightly damped chain of masses, whose outer half has a stiffness of its own, and a tip damper. */
export function chain(n: number, damping = 1e-3) {
  const [inner, outer] = [links(n).slice(0, n / 2), links(n).slice(n / 2)]
    .map((some) => scale(assemble(n, some), n * n));
  return new ParametricModel({
    kind: "second-order",
    parameters: [{ name: "k", lower: 0.5, upper: 2 }, { name: "c", lower: 0, upper: 0.01 }],
    M: sparseIdentity(n),
    K: [inner, { matrix: outer, coefficient: "k" }],
    D: [
      { matrix: sparseIdentity(n), coefficient: 10 * damping },
      { matrix: inner, coefficient: damping / 10 },
      { matrix: scale(assemble(n, [[-1, n - 1]]), n), coefficient: "c" },
    ],
    B: unit(n, n - 1),
    C: unit(n, n >> 2).transpose(),
  });
}

/** A duct with an absorbing end: K − k²M + i·(k/z)·R, with a source of strength 2ik. */
export function duct(n: number) {
  const i = complex(0, 1), inlet = assemble(n, [[-1, 0]]), outlet = assemble(n, [[-1, n - 1]]);
  return new ParametricModel({
    kind: "steady",
    parameters: [{ name: "k", lower: 5, upper: 20 }, { name: "z", lower: 1, upper: 5 }],
    K: [
      scale(assemble(n, links(n).slice(1)), n),
      { matrix: sparseDiagonal(new Float64Array(n).fill(1 / n)), coefficient: "-k^2" },
      { matrix: inlet, coefficient: "k", factor: i },
      { matrix: outlet, coefficient: "k / z", factor: i },
    ],
    B: { matrix: unit(n, 0), coefficient: "2 * k", factor: i },
    C: unit(n, n - 1).transpose(),
  });
}

/** The largest error at fresh points and corners, each relative to its own peak. */
export function trueError(full, reduced, frequencies = [0], count = 10) {
  const points = [...full.space.sample(count, { seed: 99 }), ...full.space.corners(4, { seed: 9 })];
  return Math.max(...points.map((point) => {
    let peak = 0, error = 0;
    for (const omega of frequencies) {
      const [H, Hr] = [full, reduced].map((model) => model.response(point, complex(0, omega)));
      peak = Math.max(peak, spectralNorm(H));
      error = Math.max(error, spectralNorm(subtract(H, Hr)));
    }
    return error / peak;
  }));
}

export const logSpaced = (low: number, high: number, count: number) =>
  Array.from({ length: count }, (_, k) => low * (high / low) ** (k / (count - 1)));
